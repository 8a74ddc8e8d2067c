package storage

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

func withSpecification(t *testing.T, options Options) *client {
	c := open(t, options).connect().run("CREATE TABLE t (a INT PRIMARY KEY)")
	c.transact(func(ctx *sql.Context) {
		schema := sql.Schema{{Name: "n", Type: types.Int64}, {Name: "s", Type: types.LongText, Nullable: true}, {Name: "z", Type: types.Null, Nullable: true}}
		must(t, c.CreateOwnedTable(ctx, "main", "Chosen", "roster", schema, "SELECT 1"))
		must(t, c.CreateOwnedView(ctx, "main", "helper", "roster", "SELECT n FROM chosen"))
	})
	return c
}

func TestOwnedTablesAreReadAsViews(t *testing.T) {
	c := withSpecification(t, Options{})
	for _, query := range []string{"SELECT * FROM chosen", "SELECT COUNT(*) FROM chosen", "SELECT * FROM helper"} {
		c.refuse(query, "run SOLVE roster")
	}
	c.expect("SHOW FULL TABLES", "Chosen,VIEW;helper,VIEW;t,BASE TABLE")
	c.expect("SELECT table_type FROM information_schema.tables WHERE table_name = 'Chosen'", "VIEW")
	c.run("SHOW COLUMNS FROM chosen")
	c.engine.Analyzer.Catalog.MySQLDb.AddRootAccount() // information_schema lists columns only to an account
	c.session.SetClient(sql.Client{User: "root", Address: "localhost"})
	c.expect("SELECT column_name FROM information_schema.columns WHERE table_name = 'Chosen' ORDER BY ordinal_position", "n;s;z")
	for _, rows := range [][]sql.Row{{{int64(7), "old", nil}}, {{int64(2), "b", nil}, {int64(1), nil, nil}, {int64(2), "b", nil}}} {
		c.transact(func(ctx *sql.Context) { must(t, c.ReplaceRows(ctx, "main", "chosen", rows)) })
	}
	c.expect("SELECT n, s FROM chosen", "2,b;1,NULL;2,b")
	c.expect("SELECT COUNT(*) FROM helper", "3")
	c.transact(func(ctx *sql.Context) {
		must(t, errors.Join(c.DropOwned(ctx, "main", "chosen"), c.DropOwned(ctx, "main", "helper")))
	})
	c.expect("SHOW TABLES", "t")
}

func TestOwnedObjectsAreReadOnly(t *testing.T) {
	c := withSpecification(t, Options{})
	for range 2 {
		for _, statement := range []string{
			"INSERT INTO chosen (n) VALUES (1)", "REPLACE INTO chosen (n) VALUES (1)", "UPDATE chosen SET n = 1 WHERE n = 5",
			"DELETE FROM chosen WHERE n = 5", "DELETE FROM chosen", "TRUNCATE chosen", "DROP TABLE chosen", "DROP VIEW chosen",
			"ALTER TABLE chosen ADD x INT", "ALTER TABLE chosen DROP s", "CREATE INDEX i ON chosen (n)", "RENAME TABLE chosen TO x",
			"CREATE TRIGGER x BEFORE INSERT ON chosen FOR EACH ROW SET @a = 1", "CREATE OR REPLACE VIEW chosen AS SELECT 1",
			"DROP VIEW helper", "RENAME TABLE helper TO x", "CREATE OR REPLACE VIEW helper AS SELECT 1",
		} {
			c.refuse(statement, "roster")
		}
		c.transact(func(ctx *sql.Context) { must(t, c.ReplaceRows(ctx, "main", "chosen", []sql.Row{{int64(2), "b", nil}})) })
	}
	c.refuse("CREATE TABLE chosen (a INT)", "already exists")
	c.refuse("CREATE VIEW chosen AS SELECT 1", "already exists")
}

func TestPublishingIsAtomicAndIgnoresOtherWriters(t *testing.T) {
	solver := withSpecification(t, Options{}).run("BEGIN")
	other := solver.connect().run("INSERT INTO t VALUES (1)")
	must(t, solver.ReplaceRows(solver.context(), "main", "chosen", nil))
	must(t, solver.PutRecord(solver.context(), "main", "result", "Roster", []byte{0, 255}))
	other.refuse("SELECT * FROM chosen", "run SOLVE")
	if _, found, err := other.GetRecord(other.context(), "main", "result", "roster"); found || err != nil {
		t.Fatalf("an uncommitted record: found %v, %v", found, err)
	}
	solver.run("COMMIT")
	other.expect("SELECT * FROM chosen", "")
	records, err := other.ListRecords(other.context(), "MAIN", "result")
	if got := fmt.Sprint(records, err); got != "[{Roster [0 255]}] <nil>" {
		t.Fatalf("records: %s", got)
	}
	other.transact(func(ctx *sql.Context) { must(t, other.DeleteRecord(ctx, "main", "result", "roster")) })
	if _, found, err := other.GetRecord(other.context(), "main", "result", "roster"); found || err != nil {
		t.Fatalf("a deleted record: found %v, %v", found, err)
	}
}

func TestStamps(t *testing.T) {
	options := Options{Dir: t.TempDir()}
	c := open(t, options).connect()
	stamp := func() uint64 {
		value, err := c.Stamp(c.context(), "main", "T")
		must(t, err)
		return value
	}
	seen := []uint64{0}
	for _, statement := range []string{
		"CREATE VIEW t AS SELECT 1", "CREATE OR REPLACE VIEW t AS SELECT 2", "DROP VIEW t", "CREATE TABLE t (a INT)",
		"INSERT INTO t VALUES (1)", "UPDATE t SET a = 2", "ALTER TABLE t ADD b INT", "TRUNCATE t", "DROP TABLE t", "CREATE TABLE t (a INT)",
	} {
		c.run(statement)
		if dropped := statement[:4] == "DROP"; dropped != slices.Contains(seen, stamp()) {
			t.Fatalf("after %s the stamp is %d; earlier ones: %v", statement, stamp(), seen)
		}
		seen = append(seen, stamp())
	}
	c.run("BEGIN", "INSERT INTO t VALUES (1)")
	uncommitted := stamp()
	c.run("COMMIT", "CREATE TABLE u (a INT)", "INSERT INTO u VALUES (1)", "DELETE FROM t WHERE a = 2", "BEGIN", "DELETE FROM t", "ROLLBACK")
	c.close()
	c = open(t, options).connect()
	if stamp() != uncommitted {
		t.Fatalf("the stamp changed although the table did not")
	}
}

func TestHooks(t *testing.T) {
	var touched [][]Name
	c := open(t, Options{
		OnCommit: func(names []Name) { touched = append(touched, names) },
		Veto: func(_ *sql.Context, change Change) error {
			return fmt.Errorf("no %s of %s.%s", change.Action, change.Database, change.Name.Name)
		},
	}).connect().run("CREATE TABLE T (a INT, b INT)", "CREATE VIEW v AS SELECT 1")
	c.refuse("DROP TABLE t", "no drop of main.T")
	c.refuse("RENAME TABLE t TO u", "no rename of main.T")
	c.refuse("ALTER TABLE t DROP b", "no alter of main.T")
	c.refuse("ALTER TABLE t RENAME COLUMN b TO c", "no alter of main.T")
	c.refuse("DROP VIEW v", "no drop of main.v")
	c.refuse("DROP DATABASE main", "no drop of main.")
	c.run("BEGIN", "INSERT INTO t VALUES (1, 1)", "ROLLBACK", "SELECT * FROM t", "INSERT INTO t VALUES (1, 1)")
	if got := fmt.Sprint(touched); got != "[[{main t}] [{main v}] [{main t}]]" {
		t.Fatalf("touched: %s", got)
	}
}
