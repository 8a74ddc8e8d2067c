package storage

import (
	"context"
	"fmt"
	"strings"
	"testing"

	sqle "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// tester is what testing.TB and rapid.T have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

// fixture is a store under an unmended go-mysql-server. It is verified when the test ends.
type fixture struct {
	*Store
	t      tester
	engine *sqle.Engine
	closed bool
}

func open(t tester, options Options) *fixture {
	t.Helper()
	store, err := Open(options)
	must(t, err)
	must(t, store.EnsureDatabase("main"))
	f := &fixture{Store: store, t: t, engine: sqle.NewDefault(store)}
	t.Cleanup(f.close)
	return f
}

func (f *fixture) close() {
	if !f.closed {
		f.closed = true
		must(f.t, f.Verify(f.connect().context()))
		must(f.t, f.Close())
	}
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v", err)
	}
}

type client struct {
	*fixture
	session *Session
}

func (f *fixture) connect() *client {
	session := f.NewSession(sql.NewBaseSession())
	session.SetCurrentDatabase("main")
	return &client{f, session}
}

func (c *client) context() *sql.Context {
	return sql.NewContext(context.Background(), sql.WithSession(c.session))
}

// query returns the rows as "1,a;2,b".
func (c *client) query(ctx *sql.Context, statement string) (string, error) {
	ctx = ctx.WithQuery(statement)
	schema, iter, _, err := c.engine.Query(ctx, statement)
	if err != nil {
		return "", err
	}
	rows, err := sql.RowIterToRows(ctx, iter)
	if err != nil {
		return "", err
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		if types.IsOkResult(row) {
			continue
		}
		cells := make([]string, len(row))
		for j, value := range row {
			cells[j] = "NULL"
			if value != nil {
				text, err := schema[j].Type.SQL(ctx, nil, value)
				if err != nil {
					return "", err
				}
				cells[j] = text.ToString()
			}
		}
		lines[i] = strings.Join(cells, ",")
	}
	return strings.Join(lines, ";"), nil
}

func (c *client) try(format string, args ...any) error {
	_, err := c.query(c.context(), fmt.Sprintf(format, args...))
	return err
}

func (c *client) run(statements ...string) *client {
	c.t.Helper()
	for _, statement := range statements {
		if err := c.try("%s", statement); err != nil {
			c.t.Fatalf("%s: %v", statement, err)
		}
	}
	return c
}

func (c *client) expect(statement, want string) {
	c.t.Helper()
	if got, err := c.query(c.context(), statement); err != nil || got != want {
		c.t.Fatalf("%s:\n got %q, %v\nwant %q", statement, got, err, want)
	}
}

func (c *client) refuse(statement, message string) {
	c.t.Helper()
	if err := c.try("%s", statement); err == nil || !strings.Contains(err.Error(), message) {
		c.t.Fatalf("%s: got %v, want an error with %q", statement, err, message)
	}
}

// transact calls f between BEGIN and COMMIT.
func (c *client) transact(f func(ctx *sql.Context)) {
	c.t.Helper()
	c.run("BEGIN")
	f(c.context())
	c.run("COMMIT")
}

func isRetry(err error) bool { return err != nil && sql.CastSQLError(err).Num == 1213 }

func fresh(t testing.TB, statements ...string) *client {
	t.Helper()
	return open(t, Options{}).connect().run(statements...)
}
