package server

import (
	"context"
	"errors"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/choosedb/choosedb/internal/backend"
)

// handler makes the library's handler safe: a panic is an error, and a failed statement leaves nothing behind.
type handler struct {
	mysql.Handler
	connections *listener
}

func (h handler) ConnectionClosed(c *mysql.Conn) {
	defer h.connections.forget(c.RemoteAddr())
	h.Handler.ConnectionClosed(c)
}

func (h handler) ComQuery(ctx context.Context, c *mysql.Conn, text string, send mysql.ResultSpoolFn) error {
	return h.guard(ctx, c, func(ctx context.Context) error { return h.Handler.ComQuery(ctx, c, text, send) })
}

func (h handler) ComMultiQuery(ctx context.Context, c *mysql.Conn, text string, send mysql.ResultSpoolFn) (string, error) {
	var rest string
	if err := h.guard(ctx, c, func(ctx context.Context) (err error) {
		rest, err = h.Handler.ComMultiQuery(ctx, c, text, send)
		return err
	}); err != nil {
		return "", err
	}
	return rest, nil
}

func (h handler) ComPrepare(ctx context.Context, c *mysql.Conn, text string, data *mysql.PrepareData) ([]*query.Field, error) {
	if err := refused(c); err != nil {
		return nil, err
	}
	var fields []*query.Field
	err := h.guard(ctx, c, func(ctx context.Context) (err error) {
		fields, err = h.Handler.ComPrepare(ctx, c, text, data)
		return err
	})
	return fields, err
}

func (h handler) ComStmtExecute(ctx context.Context, c *mysql.Conn, data *mysql.PrepareData, send func(*sqltypes.Result) error) error {
	return h.guard(ctx, c, func(ctx context.Context) error { return h.Handler.ComStmtExecute(ctx, c, data, send) })
}

func (h handler) guard(ctx context.Context, c *mysql.Conn, command func(context.Context) error) error {
	if h.connections.stopping.Err() != nil {
		return mysql.NewSQLError(mysql.ERServerShutdown, mysql.SSServerShutdown, "the server is shutting down")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(h.connections.stopping, cancel)()
	session, ok := c.ClientData.(backend.Session)
	if !ok {
		return errors.New("the connection has no session")
	}
	if err := session.ValidateSession(sql.NewContext(ctx, sql.WithSession(session))); err != nil {
		return err
	}
	err := func() (err error) {
		defer backend.Recover(&err)
		return command(ctx)
	}()
	if err == nil {
		return nil
	}
	session.AbortStatement()
	return plain(err)
}

// plain rewords the errors that the library has already flattened to text, and that would puzzle a client.
func plain(err error) error {
	message := err.Error()
	if coded, ok := errors.AsType[*mysql.SQLError](err); ok {
		message = coded.Message
	}
	switch {
	case strings.Contains(message, closedFolder):
		return mysql.NewSQLError(mysql.EROptionPreventsStatement, mysql.SSUnknownSQLState, "SQL may not read or write the server's files")
	case message == context.Canceled.Error():
		return mysql.NewSQLError(mysql.ERQueryInterrupted, "70100", "Query execution was interrupted")
	case strings.HasPrefix(message, "panic recovered: "):
		cause, _, _ := strings.Cut(strings.TrimPrefix(message, "panic recovered: "), "\n")
		return mysql.NewSQLError(mysql.ERUnknownError, mysql.SSUnknownSQLState, "internal error: %s", cause)
	}
	return err
}
