package storage

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
)

const clients, rounds = 8, 40

// inParallel has many clients each call step many times.
func inParallel(c *client, step func(c *client, who, round int) error) {
	c.t.Helper()
	var wait sync.WaitGroup
	failures := make([]error, clients)
	for who := range clients {
		own := c.connect()
		wait.Go(func() {
			for round := 0; round < rounds && failures[who] == nil; round++ {
				failures[who] = step(own, who, round)
			}
		})
	}
	wait.Wait()
	must(c.t, errors.Join(failures...))
}

func TestAutocommitStatementsJustSucceed(t *testing.T) {
	c := fresh(t, "CREATE TABLE a (id INT PRIMARY KEY, n INT, KEY (n))", "CREATE TABLE b (id INT PRIMARY KEY, n INT)",
		"CREATE TABLE c (id INT AUTO_INCREMENT PRIMARY KEY, a INT, FOREIGN KEY (a) REFERENCES a (id))", "CREATE TABLE d (n INT)",
		"INSERT INTO a VALUES (1, 0)", "INSERT INTO b VALUES (1, 0)", "INSERT INTO d VALUES (0)",
		"CREATE TRIGGER tc BEFORE INSERT ON c FOR EACH ROW UPDATE d SET n = n + 1")
	statements := []string{
		"UPDATE a SET n = n + 1", "INSERT INTO b VALUES (1, 0) ON DUPLICATE KEY UPDATE n = n + 1",
		"UPDATE a JOIN b ON a.id = b.id SET a.n = a.n + 1, b.n = b.n + 1", "INSERT INTO c (a) VALUES (1)", "UPDATE IGNORE d SET n = n + 1",
	}
	inParallel(c, func(c *client, who, round int) error { return c.try("%s", statements[(who+round)%len(statements)]) })
	each := clients * rounds / len(statements)
	c.expect("SELECT a.n, b.n, d.n, (SELECT COUNT(*) FROM c) FROM a, b, d", fmt.Sprintf("%d,%[1]d,%[1]d,%d", 2*each, each))
}

func TestRetriedTransfersLoseNothing(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (id INT PRIMARY KEY, n INT, moves INT)", "INSERT INTO t VALUES (0,0,0), (1,0,0), (2,0,0)")
	inParallel(c, func(c *client, who, round int) error {
		for {
			err := errors.Join(c.try("BEGIN"), c.try("UPDATE t SET n = n - 1, moves = moves + 1 WHERE id = %d", who%3),
				c.try("UPDATE t SET n = n + 1 WHERE id = %d", round%3))
			if sum, sumErr := c.query(c.context(), "SELECT SUM(n) FROM t"); err != nil || sum != "0" {
				return fmt.Errorf("sum %s: %w", sum, errors.Join(err, sumErr))
			}
			if err := c.try("COMMIT"); !isRetry(err) {
				return errors.Join(err, c.try("UPDATE t SET moves = moves + 1 WHERE id = 0"))
			}
		}
	})
	c.expect("SELECT SUM(n), SUM(moves) FROM t", fmt.Sprintf("0,%d", 2*clients*rounds))
}

func TestWritersGoOnWhileIndexesComeAndGo(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, n INT)")
	inParallel(c, func(c *client, who, round int) error {
		switch {
		case who > 0:
			return c.try("INSERT INTO t (n) VALUES (%d)", round)
		case round%2 == 0:
			return c.try("CREATE INDEX i ON t (n)")
		default:
			return errors.Join(c.Verify(c.context()), c.try("DROP INDEX i ON t"))
		}
	})
	c.expect("SELECT COUNT(*) FROM t", fmt.Sprint((clients-1)*rounds))
}

func TestConflicts(t *testing.T) {
	for _, test := range []struct {
		first, meanwhile string
		conflict         bool
	}{
		{"UPDATE p SET u = 5 WHERE id = 1", "UPDATE p SET u = 6 WHERE id = 2", false},
		{"UPDATE p SET u = 5 WHERE id = 1", "UPDATE p SET u = 6 WHERE id = 1", true},
		{"UPDATE p SET u = 5 WHERE id = 1", "DELETE FROM p WHERE id = 1", true},
		{"INSERT INTO p VALUES (3, 3)", "INSERT INTO p VALUES (4, 4)", false},
		{"INSERT INTO p VALUES (3, 3)", "INSERT INTO p VALUES (4, 3)", true},
		{"INSERT INTO p VALUES (3, 3)", "ALTER TABLE p ADD x INT", true},
		{"INSERT INTO c VALUES (1)", "INSERT INTO c VALUES (1)", false},
		{"INSERT INTO c VALUES (1)", "UPDATE p SET u = 5 WHERE id = 1", false},
		{"INSERT INTO c VALUES (1)", "DELETE FROM p WHERE id = 1", true},
		{"DELETE FROM p WHERE id = 1", "INSERT INTO c VALUES (1)", true},
		{"INSERT INTO c VALUES (1)", "DROP TABLE c", true},
		{"INSERT INTO c VALUES (1)", "DROP DATABASE main", true},
	} {
		c := fresh(t, "CREATE TABLE p (id INT PRIMARY KEY, u INT UNIQUE)", "CREATE TABLE c (p INT, FOREIGN KEY (p) REFERENCES p (id))",
			"INSERT INTO p VALUES (1, 1), (2, 2)", "BEGIN", test.first)
		c.connect().run(test.meanwhile)
		if err := c.try("COMMIT"); isRetry(err) != test.conflict || (err != nil) != test.conflict {
			t.Errorf("%s beside %s: %v", test.first, test.meanwhile, err)
		}
	}
}

func TestALongReadKeepsItsSnapshotAndBlocksNoOne(t *testing.T) {
	reader := fresh(t, "CREATE TABLE t (a INT)", "INSERT INTO t VALUES (1)", "BEGIN")
	reader.connect().run("INSERT INTO t VALUES (2)", "ALTER TABLE t ADD b INT", "DROP TABLE t")
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	if got, err := reader.query(reader.context().WithContext(context.WithoutCancel(cancelled)), "SELECT * FROM t"); got != "1" {
		t.Fatalf("got %q, %v", got, err)
	}
}

func TestAFailedStatementHoldsNoLock(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (a INT PRIMARY KEY)", "INSERT INTO t VALUES (1)")
	for _, statement := range []string{"INSERT INTO t VALUES (2), (1)", "INSERT INTO t VALUES (2), (1) RETURNING a", "ALTER TABLE t ADD CHECK (a > 1)"} {
		if c.try("%s", statement) == nil {
			t.Fatalf("%s succeeded", statement)
		}
		if tx := c.session.open(); tx != nil && tx.HoldsLocks() {
			t.Fatalf("%s left a lock", statement)
		}
	}
}

func TestAbortStatement(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (a INT)", "BEGIN", "INSERT INTO t VALUES (1)", "INSERT INTO t VALUES (2)")
	c.session.AbortStatement()
	c.run("COMMIT").expect("SELECT * FROM t", "1")
}

func TestReadOnlyTransaction(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (a INT)", "START TRANSACTION READ ONLY")
	c.refuse("INSERT INTO t VALUES (1)", "READ ONLY")
	if err := c.PutRecord(c.context(), "main", "kind", "name", nil); !sql.ErrReadOnlyTransaction.Is(err) {
		t.Fatalf("got %v", err)
	}
}
