package accounts_test

import "testing"

func TestExplainRewritesNeedsTheQuerysPrivilegesAndShowView(t *testing.T) {
	_, root := open(t, "")
	root.does("CREATE TABLE pay (amount INT)", "CREATE VIEW high AS SELECT amount FROM pay WHERE amount > 900",
		"CREATE VIEW above AS SELECT amount FROM high", "CREATE USER ann")
	ann := root.as("ann")
	ann.fails("EXPLAIN REWRITES SELECT * FROM pay", "denied")
	root.does("GRANT SELECT ON main.* TO ann")
	ann.does("EXPLAIN REWRITES SELECT * FROM (SELECT * FROM pay) AS high")
	ann.fails("EXPLAIN REWRITES DELETE FROM pay WHERE amount < 0", "denied")
	ann.fails("EXPLAIN REWRITES SELECT * FROM pay WHERE amount IN (SELECT amount FROM high)", "SHOW VIEW")
	root.does("GRANT SHOW VIEW ON main.above TO ann")
	ann.fails("EXPLAIN REWRITES SELECT * FROM above", "main.high")
	root.does("GRANT SHOW VIEW ON main.high TO ann")
	ann.does("EXPLAIN REWRITES SELECT * FROM above")
}
