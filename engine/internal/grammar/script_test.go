package grammar

import (
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/choosedb/choosedb/internal/spec"
)

var wholeStatements = []string{
	"SELECT ';', \"\\\";\", `;\\`, 'it''s;' /* ; */ , 1e+5 -- ;\n, 2 # ;\n, 3",
	"BEGIN",
	"/*!40101 SET NAMES utf8 */",
	"SELECT (1",
	"CREATE TABLE event (begin INT, end INT)",
	"create or replace specification s (CHECK (1); CHECK (2);)",
	"CREATE PROCEDURE IF NOT EXISTS p(begin INT) SELECT begin, IF(a, 1, 2), REPEAT('a', 2)",
	"CREATE PROCEDURE p() BEGIN END",
	"CREATE DEFINER = CURRENT_USER() PROCEDURE p(n DECIMAL(4, 2)) COMMENT 'x' l: BEGIN SELECT end FROM t; END l",
	`CREATE DEFINER = root@localhost PROCEDURE p() BEGIN
		DECLARE CONTINUE HANDLER FOR NOT FOUND BEGIN SET a = 1; END;
		DECLARE EXIT HANDLER FOR SQLEXCEPTION SET a = IF(a, 1, 2);
		DROP TABLE IF EXISTS t;
		IF (a) THEN SELECT CASE WHEN a THEN IF(b, 1, 2) ELSE CASE b WHEN 1 THEN 2 END END; ELSE IF b THEN SELECT 1; END IF; END IF;
		CASE a WHEN 1 THEN BEGIN END; ELSE SELECT 2; END CASE;
		l: LOOP LEAVE l; END LOOP l;
		WHILE a DO REPEAT SET a := 1; UNTIL a END REPEAT; END WHILE;
	END`,
	"CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW IF NEW.end THEN SET NEW.begin = 1; END IF",
	"CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET NEW.a = IF(begin, 1, 2)",
	"CREATE EVENT e ON SCHEDULE EVERY 1 DAY DO BEGIN SELECT 1; END",
	"SELECT 'é'",
}

func readAll(t *testing.T, r io.Reader) (all []spec.Text) {
	for script := NewScript(r); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return all
		}
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, statement)
	}
}

func TestScript(t *testing.T) {
	var text string
	var want []spec.Text
	for _, statement := range append(wholeStatements, "SELECT '"+strings.Repeat(";\n", 3*chunkBytes)+"'", "SELECT 1") {
		text += ";\r\n -- a comment;\n; /* é */ "
		want = append(want, spec.Text{SQL: statement, At: origin.After(text)})
		text += statement + " "
	}
	got := readAll(t, strings.NewReader(byteOrderMark+text))
	for i := range want {
		if i >= len(got) || got[i] != want[i] {
			t.Fatalf("statement %d: got %.300v, want %.300v", i, got[i:min(i+1, len(got))], want[i])
		}
	}
	if len(got) != len(want) {
		t.Errorf("got %d statements, want %d", len(got), len(want))
	}
}

func TestScriptDoesNotReadAhead(t *testing.T) {
	broken := errors.New("read too far")
	script := NewScript(io.MultiReader(strings.NewReader("SELECT 1;"), iotest.ErrReader(broken)))
	if got, err := script.Next(); err != nil || got.SQL != "SELECT 1" {
		t.Fatalf("got %v, %v", got, err)
	}
	if _, err := script.Next(); !errors.Is(err, broken) {
		t.Fatalf("got %v, want the reader's error", err)
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestScriptRefusesAnEndlessStatement(t *testing.T) {
	_, err := NewScript(io.MultiReader(strings.NewReader("\nSELECT '"), endless('x'))).Next()
	if err == nil || !strings.HasPrefix(err.Error(), "line 2, column 1: the statement is longer") {
		t.Fatalf("got %v", err)
	}
}

// FuzzScript compares streaming, a byte at a time, with cutting the whole text.
func FuzzScript(f *testing.F) {
	for _, statement := range wholeStatements {
		f.Add(statement + ";SELECT 1")
	}
	for text := range scriptsAsSaved {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		whole, wholeErr := load(strings.NewReader(text))
		if got, err := load(iotest.OneByteReader(strings.NewReader(text))); !reflect.DeepEqual(got, whole) || !reflect.DeepEqual(err, wholeErr) {
			t.Fatalf("got %+v, %v; want %+v, %v", got, err, whole, wholeErr)
		}
		if strings.ContainsAny(text, byteOrderMark+"\r\x1a") || strings.Contains(strings.ToUpper(text), "DELIMITER") {
			return // Cut is for a client's text, which has none of these
		}
		_ = CheckLimits(text) // must not panic
		var want []spec.Text
		for offset := 0; offset < len(text); {
			length, next := Cut(text[offset:])
			s := scanner{text: text[:offset+length], offset: offset}
			if first := s.next(); first.kind != endOfText {
				last := first
				for t := s.next(); t.kind != endOfText; t = s.next() {
					last = t
				}
				want = append(want, spec.Text{SQL: text[first.start:last.end()], At: origin.After(text[:first.start])})
			}
			offset += next
		}
		if got := readAll(t, iotest.OneByteReader(strings.NewReader(text))); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func BenchmarkScript(b *testing.B) {
	text := strings.Repeat("INSERT INTO t VALUES (0, '')"+strings.Repeat(", (12345, 'some text')", 1000)+";\n", 100)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		script := NewScript(strings.NewReader(text))
		for statement, err := script.Next(); err == nil; statement, err = script.Next() {
			if err := CheckLimits(statement.SQL); err != nil {
				b.Fatal(err)
			}
		}
	}
}
