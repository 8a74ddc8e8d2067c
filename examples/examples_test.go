package examples

import (
	"database/sql"
	"os"
	"strings"
	"testing"

	_ "github.com/choosedb/choosedb/engine"
)

func TestRoster(t *testing.T) {
	text, err := os.ReadFile("roster.sql")
	if err != nil {
		t.Fatal(err)
	}
	db, err := sql.Open("choosedb", "")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	// Only the move limit may end the search, however busy the machine.
	if _, err := db.Exec(strings.Replace(string(text), "time_limit = 2,", "time_limit = 600, threads = 1,", 1)); err != nil {
		t.Fatal(err)
	}
	for query, want := range map[string]int{
		"SELECT COUNT(*) FROM roster":     42,
		"SELECT COUNT(shift) FROM roster": 24,
		"SELECT COUNT(*) FROM demand JOIN (SELECT day, shift, COUNT(*) AS people FROM roster GROUP BY day, shift) r USING (day, shift, people)": 13,
		"SELECT COUNT(DISTINCT day) FROM roster WHERE can_bake AND shift = 'early'":                                                             7,
		"SELECT COUNT(shift) FROM roster JOIN holiday USING (name, day)":                                                                        0,
		// Saturday needs five of the six, and two would rather be off.
		"SELECT COUNT(shift) FROM roster JOIN wish USING (name, day)": 1,
	} {
		var got int
		if err := db.QueryRow(query).Scan(&got); err != nil || got != want {
			t.Errorf("%s: got %d, %v; want %d", query, got, err, want)
		}
	}
}
