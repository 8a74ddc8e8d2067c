package dump

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
)

func account(user, host string) string { return quoteText(user) + "@" + quoteText(host) }

// readAccounts returns the users and roles with their privileges, and then who has which role.
func readAccounts(tables *mysql_db.MySQLDb) []definition {
	reader := tables.Reader()
	defer reader.Close()
	var users, roles []definition
	reader.VisitUsers(func(u *mysql_db.User) {
		name := account(u.User, u.Host)
		if text := createUser(u, name) + grants(u, name); text != "" {
			users = append(users, definition{what: "account " + name, mode: dataMode, text: text})
		}
	})
	reader.VisitRoleEdges(func(e *mysql_db.RoleEdge) {
		grant := account(e.FromUser, e.FromHost) + " TO " + account(e.ToUser, e.ToHost) + when(e.WithAdminOption, " WITH ADMIN OPTION")
		roles = append(roles, definition{what: "the grant of " + grant, mode: dataMode, text: "GRANT " + grant + ";\n"})
	})
	byName := func(a, b definition) int { return cmp.Compare(a.what, b.what) }
	slices.SortFunc(users, byName)
	slices.SortFunc(roles, byName)
	return append(users, roles...)
}

func isRoot(u *mysql_db.User) bool { return u.User == "root" && u.Host == "localhost" }

func createUser(u *mysql_db.User, name string) string {
	identified := " IDENTIFIED WITH " + quoteText(u.Plugin) + when(u.AuthString != "", " AS "+quoteText(u.AuthString))
	password := when(u.AuthString != "", "ALTER USER "+name+identified+";\n")
	switch {
	case isRoot(u):
		return password
	case u.Locked: // only a role can be
		return "CREATE ROLE " + name + ";\n" + password
	}
	var needs []string
	for _, need := range [][2]string{{"CIPHER ", u.SslCipher}, {"ISSUER ", u.X509Issuer}, {"SUBJECT ", u.X509Subject}} {
		if need[1] != "" {
			needs = append(needs, need[0]+quoteText(need[1]))
		}
	}
	require := cmp.Or(strings.Join(needs, " AND "), when(u.SslType == "X509", "X509"), when(u.SslType != "", "SSL"))
	return "CREATE USER " + name + identified + when(require != "", " REQUIRE "+require) + ";\n"
}

func grants(u *mysql_db.User, name string) string {
	var lines []string
	grant := func(privileges []string, on string, option bool) {
		if len(privileges) > 0 || option {
			slices.Sort(privileges)
			lines = append(lines, fmt.Sprintf("GRANT %s ON %s TO %s%s;\n",
				cmp.Or(strings.Join(privileges, ", "), "USAGE"), on, name, when(option, " WITH GRANT OPTION")))
		}
	}
	static := func(privileges []sql.PrivilegeType, on string) {
		var names []string
		for _, privilege := range privileges {
			if privilege != sql.PrivilegeType_GrantOption {
				names = append(names, privilege.String())
			}
		}
		grant(names, on, len(names) < len(privileges))
	}
	set := u.PrivilegeSet
	if !isRoot(u) {
		static(set.ToSlice(), "*.*")
	}
	for _, option := range []bool{false, true} {
		if dynamic := set.ToSliceDynamic(option); len(dynamic) > 0 {
			grant(dynamic, "*.*", option)
		}
	}
	for _, database := range set.GetDatabases() {
		prefix := quoteName(database.Name()) + "."
		static(database.ToSlice(), prefix+"*")
		for _, table := range database.GetTables() {
			static(table.ToSlice(), prefix+quoteName(table.Name()))
		}
		for _, routine := range database.GetRoutines() {
			static(routine.ToSlice(), routine.RoutineType()+" "+prefix+quoteName(routine.RoutineName()))
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}
