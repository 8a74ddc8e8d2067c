package server

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func TestDependenciesOverTheWire(t *testing.T) {
	_, _, db := start(t)
	must(db.Exec("CREATE TABLE part (id INT, kind INT)"))
	must(db.Exec("INSERT INTO part VALUES (1, 7), (2, 7), (3, 8)"))
	var from, to string
	if err := db.QueryRow("SHOW DEPENDENCIES FOR part").Scan(&from, &to); err != nil || from != "id" || to != "kind" {
		t.Errorf("got %s -> %s, %v", from, to, err)
	}
	var columns string
	var tuples, proved int
	err := db.QueryRow("SHOW REFORMULATION FOR part WITH (minimize = ?, time_limit = ?)", "size", 60).Scan(&columns, &tuples, &proved)
	if err != nil || columns != "id,kind" || tuples != 3 || proved != 1 {
		t.Errorf("got %s, %d, %d, %v", columns, tuples, proved, err)
	}
}

func TestKillQueryEndsShowDependencies(t *testing.T) {
	_, _, db := start(t)
	list := func(n int, item func(int) string) string {
		items := make([]string, n)
		for i := range items {
			items[i] = item(i)
		}
		return strings.Join(items, ",")
	}
	random := rand.New(rand.NewPCG(1, 2))
	value := func(int) string { return fmt.Sprint(random.IntN(4)) }
	must(db.Exec("CREATE TABLE noise (" + list(64, func(c int) string { return fmt.Sprintf("c%d INT", c) }) + ")"))
	must(db.Exec("INSERT INTO noise VALUES " + list(200, func(int) string { return "(" + list(64, value) + ")" })))
	connection := must(db.Conn(t.Context()))
	defer func() { _ = connection.Close() }()
	var id string
	if err := connection.QueryRowContext(t.Context(), "SELECT CONNECTION_ID()").Scan(&id); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() {
		_, err := connection.ExecContext(t.Context(), "SHOW DEPENDENCIES FOR noise")
		ended <- err
	}()
	for {
		select {
		case err := <-ended:
			if code(err) != 1317 { // query interrupted
				t.Errorf("got %v", err)
			}
			return
		case <-time.After(50 * time.Millisecond):
			must(db.Exec("KILL QUERY " + id))
		}
	}
}
