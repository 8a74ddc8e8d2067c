package accounts_test

import "testing"

func TestDependenciesNeedSelect(t *testing.T) {
	for _, show := range []string{"SHOW DEPENDENCIES FOR ", "SHOW REFORMULATION FOR "} {
		_, root := open(t, "")
		root.does("CREATE TABLE pay (id INT, amount INT)", "CREATE TABLE other (id INT)", "CREATE VIEW high AS SELECT * FROM pay",
			"CREATE SPECIFICATION s (CREATE VIEW picked AS SELECT id, CHOOSE(BOOLEAN AS b) FROM pay)", "SOLVE s",
			"CREATE USER ann", "GRANT SELECT ON main.other TO ann", "GRANT SELECT ON main.picked TO ann", "GRANT INSERT ON main.pay TO ann")
		ann := root.as("ann")
		ann.does(show + "other")
		for _, name := range []string{"pay", "high", "picked", "mysql.user"} {
			ann.fails(show+name, "denied")
		}
		root.does("GRANT SELECT ON main.pay TO ann", "GRANT SELECT ON main.high TO ann")
		ann.does(show+"high", show+"picked", "PREPARE p FROM '"+show+"pay'", "EXECUTE p")
		root.does("REVOKE SELECT ON main.pay FROM ann")
		ann.fails("EXECUTE p", "denied")
	}
}
