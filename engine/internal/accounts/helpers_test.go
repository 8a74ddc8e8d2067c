package accounts_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/backend"
)

// user is a session of some account, made as a server makes it.
type user struct {
	t       *testing.T
	backend *backend.Backend
	session backend.Session
}

func open(t *testing.T, dir string) (*engine.Engine, *user) {
	t.Helper()
	e, err := engine.Open(engine.Options{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := e.Close(); err != nil {
			t.Error(err)
		}
	})
	return e, (&user{t: t, backend: backend.Of(e)}).as("root")
}

// as opens another session on the same engine.
func (u *user) as(name string) *user {
	session := u.backend.NewSession(sql.NewBaseSessionWithClientServer("", sql.Client{User: name, Address: "localhost"}, 1))
	u.t.Cleanup(session.Close)
	return &user{u.t, u.backend, session}
}

// run returns a statement's rows as "a,b;c,d".
func (u *user) run(statement string) (string, error) {
	ctx := sql.NewContext(u.t.Context(), sql.WithSession(u.session), sql.WithQuery(statement))
	defer sql.SessionCommandEnd(u.session)
	_, iter, _, err := u.backend.SQL.Query(ctx, statement)
	if err != nil {
		return "", err
	}
	rows, err := sql.RowIterToRows(ctx, iter)
	var lines []string
	for _, row := range rows {
		if types.IsOkResult(row) {
			continue
		}
		values := make([]string, len(row))
		for i, value := range row {
			values[i] = fmt.Sprint(value)
		}
		lines = append(lines, strings.Join(values, ","))
	}
	return strings.Join(lines, ";"), err
}

func (u *user) does(statements ...string) {
	u.t.Helper()
	for _, statement := range statements {
		if _, err := u.run(statement); err != nil {
			u.t.Fatalf("%s: %v", statement, err)
		}
	}
}

func (u *user) gets(statement, want string) {
	u.t.Helper()
	if got, err := u.run(statement); err != nil || got != want {
		u.t.Errorf("%s: got %q, %v; want %q", statement, got, err, want)
	}
}

// fails wants an error that contains the words.
func (u *user) fails(statement, words string) {
	u.t.Helper()
	if got, err := u.run(statement); err == nil || !strings.Contains(err.Error(), words) {
		u.t.Errorf("%s: got %q, %v; want an error with %q", statement, got, err, words)
	}
}
