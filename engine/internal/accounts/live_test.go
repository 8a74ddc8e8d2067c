package accounts_test

import "testing"

func TestRepairsRunWithThePrivilegesOfWhoeverStartedThem(t *testing.T) {
	const start, await, stop = "START SPECIFICATION team", "AWAIT SPECIFICATION team", "STOP SPECIFICATION team"
	root, ann := openTeam(t)
	root.does(start, "GRANT SELECT ON hr.* TO ann")
	ann.fails(await, "denied")
	root.does("GRANT SELECT ON main.* TO ann")
	ann.does(await)
	ann.fails(start, "UPDATE command denied")
	ann.fails(stop, "UPDATE command denied")
	root.does("GRANT UPDATE ON main.* TO ann")
	ann.does(stop, start, await)

	pay := "700"
	for next, grant := range map[string]string{"800": "SELECT ON hr.*", "900": "UPDATE ON main.*"} {
		root.does("REVOKE "+grant+" FROM ann", "UPDATE hr.staff SET pay = "+next)
		root.fails(await, "denied")
		root.gets("SELECT pay FROM hire", pay)
		root.does("GRANT "+grant+" TO ann", await)
		root.gets("SELECT pay FROM hire", next)
		pay = next
	}
	root.does("DROP USER ann", "UPDATE hr.staff SET pay = 5")
	root.fails(await, "denied")
	root.does(start, await)
	root.gets("SHOW SPECIFICATIONS", "team,live,optimal,5,0,<nil>")
}
