package storage

import "testing"

func TestTemporaryTablesBelongToTheirSession(t *testing.T) {
	f := open(t, Options{})
	a, b := f.connect(), f.connect()
	a.run("CREATE TEMPORARY TABLE t (n INT PRIMARY KEY AUTO_INCREMENT)", "INSERT INTO t VALUES (NULL), (NULL)",
		"ALTER TABLE t ADD m INT DEFAULT 7", "CREATE INDEX i ON t (m)").expect("SELECT * FROM t WHERE m = 7", "1,7;2,7")
	b.refuse("SELECT * FROM t", "not found")
	b.run("CREATE TEMPORARY TABLE t AS SELECT 5 AS n").expect("SELECT COUNT(*) FROM t", "1")
	a.run("BEGIN", "DELETE FROM t", "ROLLBACK", "RENAME TABLE t TO u").expect("SELECT COUNT(*) FROM u", "2")
	a.run("CREATE TABLE p (n INT)").expect("SHOW TABLES", "p")
	a.refuse("CREATE TEMPORARY TABLE p (n INT)", "cannot have the name")
	a.refuse("ALTER TABLE p ADD FOREIGN KEY (n) REFERENCES u (n)", "temporary tables")

	a.session.Close()
	b.expect("SELECT n FROM t", "5")
	left, err := read(a.context(), f.Store, (*transaction).Temporaries)
	must(t, err)
	if len(left) != 1 {
		t.Fatalf("%d temporary tables are stored, want 1", len(left))
	}
}
