package accounts_test

import (
	"net"
	"net/netip"
	"testing"

	"github.com/choosedb/choosedb/engine"
)

func TestAccountsSurviveARestartAndStayInTheirEngine(t *testing.T) {
	dir := t.TempDir()
	e, root := open(t, dir)
	root.does("CREATE TABLE a (n INT)", "CREATE TABLE b (n INT)", "INSERT INTO a VALUES (1)",
		"BEGIN", "CREATE USER ann IDENTIFIED BY 'sesame'", "ROLLBACK",
		"CREATE ROLE reader", "GRANT SELECT ON main.a TO reader", "GRANT reader TO ann", "GRANT INSERT ON main.* TO ann",
		"CREATE USER gone", "DROP USER gone", "ALTER USER root@localhost IDENTIFIED BY 'secret'")
	const listing = "SELECT user, host, authentication_string, account_locked FROM mysql.user ORDER BY user"
	before, err := root.run(listing)
	if err != nil {
		t.Fatal(err)
	}
	_, other := open(t, "")
	other.gets("SELECT user FROM mysql.user", "root")
	if err := e.Close(); err != nil {
		t.Fatal(err)
	}

	e, root = open(t, dir)
	root.gets(listing, before)
	root.gets("SELECT user FROM mysql.user ORDER BY user", "ann;reader;root")
	ann := root.as("ann")
	ann.gets("SELECT n FROM a", "1")
	ann.does("INSERT INTO b VALUES (2)")
	ann.fails("SELECT n FROM b", "denied")
	root.as("gone").fails("SELECT 1", "denied")
	if !root.backend.Accounts.RootHasPassword() {
		t.Error("root has lost its password")
	}
	embedded, err := e.NewSession()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := embedded.Execute(t.Context(), engine.Statement{SQL: "DROP USER ann"}); err != nil {
		t.Errorf("an embedded session is not root: %v", err)
	}
}

func TestAFailedStatementChangesNoAccount(t *testing.T) {
	_, root := open(t, "")
	root.does("CREATE USER ann")
	root.fails("CREATE USER bob, ann", "ann")
	root.fails("GRANT SELECT ON *.* TO ann, nobody", "GRANT")
	root.fails("DROP USER ann, root@localhost", "cannot be dropped")
	root.fails("REVOKE SELECT ON *.* FROM root@localhost", "lose a privilege")
	root.fails("DELETE FROM mysql.user WHERE user = 'root'", "read-only")
	root.fails("CREATE USER bob ACCOUNT LOCK", "ACCOUNT LOCK")
	root.gets("SELECT user FROM mysql.user ORDER BY user", "ann;root")
	root.as("ann").gets("SHOW GRANTS", "GRANT USAGE ON *.* TO `ann`@`%`")
}

func TestRevokeAllReachesEveryLevel(t *testing.T) {
	_, root := open(t, "")
	root.does("CREATE USER ann", "GRANT PROCESS ON *.* TO ann", "GRANT INSERT ON main.* TO ann", "GRANT SELECT ON main.t TO ann",
		"REVOKE ALL PRIVILEGES, GRANT OPTION FROM ann")
	root.gets("SHOW GRANTS FOR ann", "GRANT USAGE ON *.* TO `ann`@`%`")
}

func TestOnlyAnAccountWithAPasswordIsAdmittedFromAfar(t *testing.T) {
	dir := t.TempDir()
	e, root := open(t, dir)
	root.does("CREATE USER bare", "CREATE USER ann IDENTIFIED BY 'sesame'", "CREATE ROLE reader")
	admits := func(name, from, want string) {
		t.Helper()
		client, err := root.backend.Accounts.Admit(name, net.TCPAddrFromAddrPort(netip.MustParseAddrPort(from)))
		if client.Address != want || (err == nil) != (want != "") {
			t.Errorf("%s from %s: got %v, %v; want the host %q", name, from, client, err, want)
		}
	}
	const near, far = "127.0.0.1:1", "192.0.2.1:1"
	admits("root", near, "localhost")
	admits("root", "[::1]:1", "localhost")
	admits("root", far, "")
	admits("bare", near, "%")
	admits("bare", far, "")
	admits("ann", far, "%")
	admits("reader", near, "")
	admits("nobody", near, "")

	if err := root.backend.Accounts.SetRootPassword(""); err == nil || root.backend.Accounts.RootHasPassword() {
		t.Error("an empty password counts as one")
	}
	if err := root.backend.Accounts.SetRootPassword("123456"); err != nil {
		t.Fatal(err)
	}
	root.does("DROP USER bare")
	admits("root", far, "%")
	root.gets("SELECT DISTINCT authentication_string FROM mysql.user WHERE user = 'root'", "*6BB4837EB74329105EE4568DDA7DC67ED2CA2AD9")
	if err := e.Close(); err != nil {
		t.Fatal(err)
	}
	_, root = open(t, dir)
	admits("root", far, "")
	if root.backend.Accounts.RootHasPassword() {
		t.Error("the password of one run was stored")
	}
}

func TestOrdinaryStatementsNeedPrivileges(t *testing.T) {
	_, root := open(t, "")
	root.does("CREATE TABLE pay (n INT)", "CREATE TABLE note (id INT PRIMARY KEY, body TEXT, FULLTEXT (body))",
		"INSERT INTO pay VALUES (7)", "INSERT INTO note VALUES (1, 'hello')",
		"CREATE USER ann@localhost, ann@elsewhere", "GRANT SELECT ON main.note TO ann@localhost", "GRANT INDEX ON main.pay TO ann@localhost")
	ann := root.as("ann")
	for _, statement := range []string{
		"SELECT * FROM note JOIN pay",
		"SELECT 1 FROM note WHERE id < ALL (SELECT n FROM pay)",
		"WITH pay AS (SELECT * FROM pay) SELECT * FROM pay",
		"WITH main AS (SELECT 1) SELECT * FROM main.pay",
		"WITH RECURSIVE pay AS (SELECT * FROM pay UNION SELECT * FROM pay) SELECT * FROM pay",
		"WITH RECURSIVE pay AS (SELECT 1 UNION SELECT * FROM pay UNION SELECT 2) SELECT * FROM pay",
		"SET @n = (WITH main AS (SELECT 1) SELECT n FROM main.pay)",
		"WITH pay AS (SELECT 1) INSERT INTO pay VALUES (8)",
		"WITH main AS (SELECT 1) UPDATE main.note SET id = 2",
		"WITH main AS (SELECT 1) DELETE FROM main.note",
		"WITH pay AS (SELECT 1) DELETE pay FROM pay",
		"SET GLOBAL max_connections = 151",
		"ALTER USER ann@elsewhere IDENTIFIED BY 'mine'",
		"CREATE USER bob",
		"SHOW GRANTS FOR root@localhost",
	} {
		ann.fails(statement, "denied")
	}
	ann.gets("WITH x AS (SELECT id FROM note), y AS (SELECT * FROM x) SELECT * FROM y", "1")
	ann.gets("WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3) SELECT * FROM n", "1;2;3")
	ann.gets("SELECT id FROM note WHERE MATCH (body) AGAINST ('hello')", "1")
	ann.does("ALTER USER ann@localhost IDENTIFIED BY 'mine'", "SET sql_select_limit = 5, autocommit = 1, @a = 1", "SET NAMES utf8mb4")
}
