package examples

import (
	"database/sql"
	"os"
	"strings"
	"testing"
)

func TestSickDay(t *testing.T) {
	text, err := os.ReadFile("sickday.sql")
	if err != nil {
		t.Fatal(err)
	}
	db, err := sql.Open("choosedb", "")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	// Only the move limit may end a search, however busy the machine.
	story := strings.Replace(string(text), "WITH (", "WITH (time_limit = 600, threads = 1, ", 1)
	illness, recovery, _ := strings.Cut(story, "-- Chen recovers in time.")
	for _, part := range []struct {
		script string
		want   map[string]string
	}{
		{illness, map[string]string{
			"SELECT GROUP_CONCAT(CONCAT(day, part)) FROM swapped":                       "3early",
			"SELECT COUNT(*) FROM roster JOIN on_the_wall USING (day, part, name)":      "9",
			"SELECT COUNT(*) > 0 FROM roster JOIN sick USING (name, day) WHERE day = 5": "1",
		}},
		{recovery, map[string]string{
			"SELECT GROUP_CONCAT(name ORDER BY name) FROM roster WHERE day = 5": "Chen,Dalia",
			"SELECT COUNT(*) FROM roster JOIN sick USING (name, day)":           "0",
		}},
	} {
		if _, err := db.Exec(part.script); err != nil {
			t.Fatal(err)
		}
		for query, want := range part.want {
			var got string
			if err := db.QueryRow(query).Scan(&got); err != nil || got != want {
				t.Errorf("%s: got %s, %v; want %s", query, got, err, want)
			}
		}
	}
}
