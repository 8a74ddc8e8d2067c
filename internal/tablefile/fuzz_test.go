package tablefile

import (
	"bytes"
	"database/sql"
	"testing"
)

// Whatever the first pass accepts, the second reads in full.
func FuzzTable(f *testing.F) {
	f.Add([]byte("Title\n\na;b;c\r\"x\"\"\";1.234,5 €;13/04/26 2:30 pm\n"))
	f.Add([]byte(`{"a":1e3,"b":"3 Apr 2026"}` + "\n" + `{"c":[1]}`))
	f.Fuzz(func(t *testing.T, content []byte) {
		table, err := Open(t.Context(), Source{Paths: []string{"-"}, Stdin: bytes.NewReader(content)})
		if err != nil {
			return
		}
		defer table.Close()
		var rows int64
		if err := table.Each(func(Place, []sql.NullString) error { rows++; return nil }); err != nil || rows != table.Rows {
			t.Fatalf("read %d of %d rows: %v", rows, table.Rows, err)
		}
	})
}
