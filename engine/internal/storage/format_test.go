package storage

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

type quietLogger struct{ pebble.Logger }

func (quietLogger) Infof(string, ...any) {}

// restore writes a dump, whose lines are a key and a value in hexadecimal, into a new store.
func restore(t *testing.T, dump string) Options {
	options := Options{Dir: "data", FS: vfs.NewMem()}
	store, err := Open(options)
	must(t, err)
	must(t, store.Close())
	db, err := pebble.Open(options.Dir, &pebble.Options{FS: options.FS, Logger: quietLogger{pebble.DefaultLogger}})
	must(t, err)
	text, err := os.ReadFile(dump)
	must(t, err)
	for lines := bufio.NewScanner(strings.NewReader(string(text))); lines.Scan(); {
		var pair [2][]byte
		for i, field := range strings.Fields(lines.Text()) {
			pair[i], err = hex.DecodeString(field)
			must(t, err)
		}
		must(t, db.Set(pair[0], pair[1], pebble.NoSync))
	}
	must(t, db.Close())
	return options
}

// The dump is frozen. Verify, which runs at the end, encodes every key anew, so this also fails if an upgrade
// of go-mysql-server changes the weights of a collation in it.
func TestFormat1StillOpens(t *testing.T) {
	c := open(t, restore(t, "testdata/format1.hex")).connect()
	c.expect("SELECT id, name, pay, born, level, tags FROM people WHERE name = 'ZOE'", `1,Zoë,-12.50,1990-05-01,high,{"a": [1, 2.5]}`)
	c.expect("SELECT * FROM shifts", "2,08:00:00.000000,0.5;1,22:30:00.000000,NULL")
	c.expect("SELECT name FROM people WHERE MATCH (note) AGAINST ('nights')", "語")
	c.expect("SELECT * FROM names", "Zoë;語")
	c.expect("SELECT * FROM chosen", "7;7")
	c.refuse("DROP VIEW chosen", "roster")
	c.refuse("INSERT INTO shifts (person) VALUES (9)", "Foreign key violation")
	c.refuse("INSERT INTO people (name, pay) VALUES ('x', 1000)", "Check constraint")
	c.run("CALL hire('ann')", "CREATE TABLE later (a INT)", "INSERT INTO later VALUES (1)", "INSERT INTO shifts (person) VALUES (2)")
	c.expect("SELECT id > 2, note FROM people WHERE name = 'ann'", "1,new")
	c.expect("SELECT person FROM shifts", "2;1;2")
	records, err := c.ListRecords(c.context(), "main", "specification")
	if got := fmt.Sprintf("%s %v", records, err); got != "[{roster text}] <nil>" {
		t.Errorf("records: %s", got)
	}
}
