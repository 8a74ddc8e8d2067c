package server

import (
	"database/sql"
	"strings"
	"testing"
	"time"
)

// states returns the State of each connection that SHOW PROCESSLIST lists.
func states(t *testing.T, db *sql.DB) map[string]string {
	t.Helper()
	rows, found := must(db.Query("SHOW PROCESSLIST")), map[string]string{}
	for rows.Next() {
		var id, state string
		var other any
		if err := rows.Scan(&id, &other, &other, &other, &other, &other, &state, &other); err != nil {
			t.Fatal(err)
		}
		found[id] = state
	}
	return found
}

func TestSolveLimitAndProgress(t *testing.T) {
	_, _, db := startWith(t, Options{MaxSolves: 1})
	must(db.Exec("CREATE SPECIFICATION wager (CREATE VIEW toss AS SELECT CHOOSE(BOOLEAN AS heads))"))
	connection, wait := startSolve(t, db)
	for !strings.HasPrefix(states(t, db)[connection], "searching: violations 0, objective 45") {
		time.Sleep(5 * time.Millisecond)
	}
	wantCode(t, db, 1226, "SOLVE wager", "CALL choosedb_solve('wager')")
	must(db.Exec("KILL QUERY " + connection))
	if got := wait(); got != "cancel" || strings.Contains(states(t, db)[connection], "objective") {
		t.Errorf("got %s, and %v", got, states(t, db))
	}
	wantCode(t, db, 0, "SOLVE wager", "SOLVE wager")
}

func TestOthersConnectionsNeedPrivileges(t *testing.T) {
	_, s, root := start(t)
	root.SetMaxOpenConns(1)
	must(root.Exec("CREATE USER ann; CREATE USER watcher; GRANT SELECT ON main.* TO ann; GRANT PROCESS ON *.* TO watcher"))
	ann, annToo, watcher := connect(t, s, "ann", ""), connect(t, s, "ann", ""), connect(t, s, "watcher", "")
	rootID, annID := scalar(t, root, "SELECT CONNECTION_ID()"), scalar(t, annToo, "SELECT CONNECTION_ID()")

	seen := states(t, ann)
	if _, own := seen[annID]; !own || len(seen) != 2 {
		t.Errorf("ann sees %v", seen)
	}
	if got := scalar(t, ann, "SELECT GROUP_CONCAT(DISTINCT CONCAT(user, LEFT(host, 10))) FROM information_schema.processlist"); got != "ann127.0.0.1:" {
		t.Errorf("ann sees %s", got)
	}
	if seen := states(t, watcher); len(seen) != 4 {
		t.Errorf("the watcher sees %v", seen)
	}
	wantCode(t, ann, 1095, "KILL "+rootID, "KILL QUERY "+rootID)
	wantCode(t, watcher, 1095, "KILL "+annID)
	wantCode(t, ann, 1094, "KILL 99999")
	wantCode(t, ann, 0, "KILL QUERY "+annID)
	wantCode(t, root, 0, "KILL "+annID)
	if scalar(t, root, "SELECT CONNECTION_ID()") != rootID {
		t.Error("root lost its connection")
	}
}
