package accounts_test

import "testing"

func TestSetSolutionNeedsWhatSolveNeeds(t *testing.T) {
	const set = "SET SOLUTION FOR team TO pick AS (SELECT * FROM pick)"
	root, ann := openTeam(t)
	root.does("SOLVE team", "GRANT SELECT ON hr.* TO ann", "GRANT SELECT ON main.* TO ann", "CREATE DATABASE vault", "CREATE TABLE vault.t (n INT)")
	ann.fails(set, "UPDATE command denied")
	root.does("GRANT UPDATE ON main.* TO ann")
	ann.does(set)
	ann.fails("SET SOLUTION FOR team TO pick AS (SELECT * FROM vault.t)", "denied")
	ann.fails("START SPECIFICATION team WITH (definer = 'root@localhost')", "SUPER")
	root.does("START SPECIFICATION team WITH (definer = 'ann@%')", "AWAIT SPECIFICATION team", "REVOKE SELECT ON hr.* FROM ann", "UPDATE hr.staff SET pay = 5")
	root.fails("AWAIT SPECIFICATION team", "denied")
}
