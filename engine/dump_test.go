package engine_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/engine"
)

// onFolder runs a script on a folder, or in memory, and returns all that it selects.
func onFolder(t rapid.TB, dir, text string, args ...any) string {
	t.Helper()
	e, err := engine.Open(engine.Options{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = e.Close() }()
	session, err := e.NewSession()
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	for script := engine.NewScript(strings.NewReader(text)); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return out.String()
		}
		var own []any
		if strings.HasSuffix(statement.SQL, "?)") {
			own = args
		}
		rows, err := session.Execute(context.Background(), statement, own...)
		for err == nil && rows.Next() {
			fmt.Fprintf(&out, "%+v\n", rows.Row())
		}
		if err == nil {
			err = rows.Close()
		}
		if err != nil {
			t.Fatalf("%s: %v\nin %.2000s", filepath.Base(dir), err, statement.SQL)
		}
	}
}

func dumpOf(t rapid.TB, dir string) string {
	t.Helper()
	var out strings.Builder
	if err := engine.Dump(context.Background(), &out, engine.Options{Dir: dir}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// roundTrip restores a folder's dump beside it, and compares their dumps and what the probe gives in each.
func roundTrip(t rapid.TB, dir, probe string) (restored string) {
	t.Helper()
	first, restored := dumpOf(t, dir), dir+"-restored"
	onFolder(t, restored, first)
	same := func(what, want, got string) {
		t.Helper()
		wanted, lines := strings.Split(want, "\n"), append(strings.Split(got, "\n"), make([]string, len(want)+1)...)
		for i := range wanted {
			if wanted[i] != lines[i] {
				t.Errorf("%s differs in line %d:\n%q\n%q", what, i+1, wanted[i], lines[i])
				return
			}
		}
		if got != want {
			t.Errorf("%s has grown: %s", what, got[len(want):])
		}
	}
	same("the second dump", first, dumpOf(t, restored))
	same("the probe", onFolder(t, dir, probe), onFolder(t, restored, probe))
	return restored
}

func TestDumpRestoresEverything(t *testing.T) {
	for _, name := range []string{"tables", "specifications"} {
		t.Run(name, func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join("testdata", "dump", name+".sql"))
			if err != nil {
				t.Fatal(err)
			}
			setUp, probe, _ := strings.Cut(string(text), "-- The probe")
			dir := filepath.Join(t.TempDir(), "data")
			onFolder(t, dir, setUp)
			roundTrip(t, dir, "--"+probe)
		})
	}
}

func TestDumpKeepsValues(t *testing.T) {
	digits := func(most int) *rapid.Generator[string] { return rapid.StringMatching(fmt.Sprintf("[0-9]{1,%d}", most)) }
	row := rapid.Custom(func(t *rapid.T) []any {
		instant := time.UnixMicro(rapid.Int64Range(-62135596800e6, 253402300799e6).Draw(t, "instant"))
		text := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune("'\"\\`;\x00\r\n\x1a%_-/* é")))).Draw(t, "text")
		return []any{
			rapid.Int64().Draw(t, "signed"), rapid.Uint64().Draw(t, "unsigned"),
			float64(rapid.Float32Range(-math.MaxFloat32, math.MaxFloat32).Draw(t, "float")),
			rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64).Draw(t, "double"),
			rapid.SampledFrom([]string{"", "-"}).Draw(t, "sign") + digits(35).Draw(t, "whole") + "." + digits(30).Draw(t, "fraction"),
			text, rapid.SliceOf(rapid.Byte()).Draw(t, "bytes"), instant, rapid.Uint64().Draw(t, "bits"),
			fmt.Sprintf("%d:59:01.%06d", rapid.IntRange(-837, 837).Draw(t, "hours"), rapid.IntRange(0, 999999).Draw(t, "micros")),
			text, rapid.Int64().Draw(t, "member"),
		}
	})
	const count = 300
	var args []any
	for seed := range count {
		args = append(args, row.Example(seed)...)
	}
	dir := filepath.Join(t.TempDir(), "data")
	onFolder(t, dir, `CREATE TABLE v (i BIGINT, u BIGINT UNSIGNED, f FLOAT, d DOUBLE, n DECIMAL(65, 30), s TEXT, b BLOB,
		at DATETIME(6), bits BIT(64), span TIME(6), k TEXT, m BIGINT, j JSON);
		INSERT INTO v (i, u, f, d, n, s, b, at, bits, span, k, m) VALUES `+strings.Repeat(", (?"+strings.Repeat(", ?", 11)+")", count)[2:]+`;
		UPDATE v SET j = JSON_OBJECT('k', k, 'm', JSON_ARRAY(m, d, NULL));
		CREATE SPECIFICATION s (CREATE VIEW w AS SELECT *, CHOOSE(BOOLEAN AS x) FROM v); SOLVE s WITH (move_limit = 10)`, args...)
	const probe = "SELECT *, CAST(f AS DOUBLE) FROM v; SELECT *, CAST(f AS DOUBLE) FROM w; SELECT 1; SHOW SCORE FOR s;"
	roundTrip(t, dir, probe+"SHOW SPECIFICATIONS")
	onFolder(t, dir, "UPDATE v SET i = 0")
	if err := os.RemoveAll(dir + "-restored"); err != nil {
		t.Fatal(err)
	}
	roundTrip(t, dir, probe)
}

func TestDumpFailsLoudly(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "data")
	var out strings.Builder
	if err := engine.Dump(t.Context(), &out, engine.Options{Dir: dir}); err == nil {
		t.Error("a missing folder was dumped")
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("the missing folder was created")
	}
	onFolder(t, dir, "CREATE TABLE t (a INT); CREATE VIEW v AS SELECT a FROM t; DROP TABLE t")
	if err := engine.Dump(t.Context(), &out, engine.Options{Dir: dir}); err == nil || !strings.Contains(err.Error(), "view `main`.`v`") || out.Len() > 0 {
		t.Errorf("got %v and %q", err, out.String())
	}
}
