package accounts_test

import (
	"slices"
	"testing"
)

const (
	team = `SPECIFICATION team (
		CREATE VIEW pick AS SELECT id, pay, CHOOSE(BOOLEAN AS hired) FROM hr.applicant
		CREATE VIEW hire AS SELECT id, pay FROM pick WHERE hired
		MAXIMIZE payroll (SELECT SUM(pay) FROM hire))`
	solveTeam = "SOLVE team WITH (move_limit = 100, seed = 1)"
)

// openTeam has a solved specification that reads hr.staff through a view, and a user who may only be in main.
func openTeam(t *testing.T) (root, ann *user) {
	_, root = open(t, "")
	root.does("CREATE DATABASE hr", "USE hr", "CREATE TABLE staff (id INT PRIMARY KEY, pay INT, age INT)",
		"INSERT INTO staff VALUES (1, 700, 30)", "CREATE VIEW applicant AS SELECT id, pay FROM staff", "USE main",
		"CREATE "+team, solveTeam, "CREATE USER ann", "GRANT INDEX ON main.* TO ann")
	return root, root.as("ann")
}

func TestEachPrivilegeOnASpecificationIsNeededAndTogetherTheySuffice(t *testing.T) {
	on := func(privilege string) []string {
		return []string{privilege + " ON main.pick", privilege + " ON main.hire"}
	}
	read := on("SELECT")
	for statement, own := range map[string][]string{
		solveTeam:                        slices.Concat(read, on("UPDATE")),
		"EXPLAIN SOLVE team":             read,
		"SHOW SCORE FOR team":            read,
		"SHOW VIOLATIONS FOR team":       read,
		"SHOW CREATE SPECIFICATION team": slices.Concat(read, on("SHOW VIEW")),
		"SELECT * FROM pick":             {"SELECT ON main.pick"},
		"SELECT * FROM hire":             read,
		"CREATE OR REPLACE " + team:      slices.Concat(on("CREATE VIEW"), on("DROP")),
		"DROP SPECIFICATION team":        on("DROP"),
		"CREATE SPECIFICATION desk (CREATE VIEW seat AS SELECT id, CHOOSE(BOOLEAN AS b) FROM pick)": {
			"CREATE VIEW ON main.seat", "SELECT ON main.pick",
		},
	} {
		root, ann := openTeam(t)
		needed := slices.Concat(own, []string{"SELECT ON hr.applicant", "SELECT ON hr.staff"})
		for _, grant := range needed {
			root.does("GRANT " + grant + " TO ann")
		}
		for _, grant := range needed {
			root.does("REVOKE " + grant + " FROM ann")
			ann.fails(statement, "denied")
			root.does("GRANT " + grant + " TO ann")
		}
		root.gets("SELECT * FROM hire", "1,700")
		ann.does(statement)
	}
}

func TestNothingTellsOfWhatTheUserMayNotSelect(t *testing.T) {
	root, ann := openTeam(t)
	root.does("GRANT ALL ON main.* TO ann", "GRANT ALL ON hr.applicant TO ann")
	ann.gets("SHOW SPECIFICATIONS", "")
	ann.fails("SOLVE teem", "SHOW SPECIFICATIONS lists them")
	ann.fails("CREATE SPECIFICATION s (CREATE VIEW v AS SELECT pey, CHOOSE(BOOLEAN AS b) FROM hr.staff)", "SELECT command denied")

	// The solution still comes from hr.staff after the view has turned to something harmless.
	root.does("CREATE OR REPLACE VIEW hr.applicant AS SELECT 2 AS id, 5 AS pay")
	ann.fails("SELECT * FROM pick", "hr.staff")
	ann.fails("SHOW SCORE FOR team", "hr.staff")
	root.does(solveTeam)
	ann.gets("SELECT * FROM hire", "2,5")
	ann.gets("SHOW SPECIFICATIONS", "team,idle,optimal,5,0,<nil>")

	root.does("CREATE OR REPLACE VIEW hr.applicant AS SELECT id, pay FROM hr.staff")
	ann.fails(solveTeam, "hr.staff")
	ann.fails("EXPLAIN SOLVE team", "hr.staff")
}

func TestARevokeReachesPreparedStatements(t *testing.T) {
	root, ann := openTeam(t)
	root.does("GRANT ALL ON main.* TO ann", "GRANT SELECT ON hr.* TO ann")
	ann.does("PREPARE s FROM '"+solveTeam+"'", "PREPARE r FROM 'SELECT * FROM pick JOIN hire USING (id)'", "EXECUTE s", "EXECUTE r")
	root.does("REVOKE SELECT ON hr.* FROM ann")
	ann.fails("EXECUTE s", "denied")
	ann.fails("EXECUTE r", "denied")
}

func TestWhatASpecificationReadsStays(t *testing.T) {
	root, ann := openTeam(t)
	root.does("GRANT DROP ON hr.* TO ann")
	ann.fails("DROP TABLE hr.staff", "specification main.team") // although she cannot bind it
	root.does("USE hr")
	for _, statement := range []string{
		"DROP TABLE staff", "RENAME TABLE staff TO people", "ALTER TABLE staff RENAME TO people", "DROP VIEW applicant", "DROP DATABASE hr",
	} {
		root.fails(statement, "specification main.team")
	}
	root.does("ALTER TABLE staff ADD INDEX (pay)", "ALTER TABLE staff ADD COLUMN town TEXT", "ALTER TABLE staff DROP COLUMN age",
		"CREATE TABLE spare (n INT)", "DROP TABLE spare", "USE main", solveTeam, "ALTER TABLE hr.staff DROP COLUMN pay")
	root.fails(solveTeam, "specification team, view pick")
	root.does("DROP SPECIFICATION team", "USE hr",
		"CREATE SPECIFICATION own (CREATE VIEW v AS SELECT id, CHOOSE(BOOLEAN AS b) FROM staff)", "DROP DATABASE hr")
}
