package server

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/choosedb/choosedb/internal/backend"
)

const codeSecureTransportRequired = 3159

// handler makes the library's handler safe: a panic is an error, and a failed statement leaves nothing behind.
type handler struct {
	mysql.Handler
	backend     *backend.Backend
	connections *listener
	hosts       sync.Map // each client's address as a string, by connection id
	requireTLS  bool
	log         *slog.Logger
}

// client is what the server keeps for one connection.
type client struct {
	screen  *screen // nil until the client has logged in
	session backend.Session
}

func clientOf(c *mysql.Conn) *client { return c.ClientData.(*client) }

func (h *handler) NewConnection(c *mysql.Conn) {
	c.ClientData = &client{}
	h.hosts.Store(c.ConnectionID, c.RemoteAddr().String())
	h.Handler.NewConnection(c)
}

func (h *handler) newSession(_ context.Context, c *mysql.Conn, address string) (sql.Session, error) {
	who, err := h.backend.Accounts.Admit(c.User, c.RemoteAddr())
	if err != nil {
		if clientOf(c).screen != nil { // the library also asks for a session to clean up after a failed login
			h.logFor(c).Warn("connection refused", "user", c.User, "reason", err)
		}
		return nil, err
	}
	who.Capabilities = c.Capabilities
	clientOf(c).session = h.backend.NewSession(sql.NewBaseSessionWithClientServer(address, who, c.ConnectionID))
	return clientOf(c).session, nil
}

func (h *handler) ConnectionAuthenticated(c *mysql.Conn) (err error) {
	_, encrypted := c.Conn.(*tls.Conn)
	// Vitess's own RequireSecureTransport sends an error and then serves the client anyway.
	if h.requireTLS && !encrypted {
		h.logFor(c).Warn("connection refused", "user", c.User, "reason", "TLS is required")
		return mysql.NewSQLError(codeSecureTransportRequired, mysql.SSUnknownSQLState, "this server accepts only connections that use TLS")
	}
	if clientOf(c).screen, err = installScreen(c); err != nil {
		return err
	}
	h.logFor(c).Debug("connected", "user", c.User, "tls", encrypted)
	if err := c.Conn.SetDeadline(time.Time{}); err != nil {
		return err
	}
	return h.Handler.ConnectionAuthenticated(c)
}

func (h *handler) ConnectionAborted(c *mysql.Conn, reason string) error {
	h.logFor(c).Warn("connection refused", "reason", reason)
	return h.Handler.ConnectionAborted(c, reason)
}

func (h *handler) ConnectionClosed(c *mysql.Conn) {
	defer h.connections.forget(c.Conn)
	defer h.hosts.Delete(c.ConnectionID)
	h.Handler.ConnectionClosed(c)
	h.logFor(c).Debug("disconnected")
}

func (h *handler) logFor(c *mysql.Conn) *slog.Logger {
	return h.log.With("connection", c.ConnectionID, "client", c.RemoteAddr().String())
}

func (h *handler) ComQuery(ctx context.Context, c *mysql.Conn, text string, send mysql.ResultSpoolFn) error {
	return h.guard(ctx, c, func(ctx context.Context) error { return h.Handler.ComQuery(ctx, c, text, padInfo(send)) })
}

func (h *handler) ComMultiQuery(ctx context.Context, c *mysql.Conn, text string, send mysql.ResultSpoolFn) (string, error) {
	var rest string
	if err := h.guard(ctx, c, func(ctx context.Context) (err error) {
		rest, err = h.Handler.ComMultiQuery(ctx, c, text, padInfo(send))
		return err
	}); err != nil {
		return "", err
	}
	return rest, nil
}

// padInfo lengthens a short message such as "Statement prepared". Vitess writes '#' where the message's length belongs,
// and the C clients reject a packet that ends before that many bytes.
func padInfo(send mysql.ResultSpoolFn) mysql.ResultSpoolFn {
	return func(result *sqltypes.Result, more bool) error {
		if result.Info != "" {
			result.Info += strings.Repeat(" ", max(0, '#'-len(result.Info)))
		}
		return send(result, more)
	}
}

func (h *handler) guard(ctx context.Context, c *mysql.Conn, command func(context.Context) error) error {
	if h.connections.stopping.Err() != nil {
		return mysql.NewSQLError(mysql.ERServerShutdown, mysql.SSServerShutdown, "the server is shutting down")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(h.connections.stopping, cancel)()
	session := clientOf(c).session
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
	return h.plain(c, err)
}

// plain rewords the errors that the library has already flattened to text, and that would puzzle a client.
func (h *handler) plain(c *mysql.Conn, err error) error {
	message := err.Error()
	if coded, ok := errors.AsType[*mysql.SQLError](err); ok {
		message = coded.Message
	}
	if message == context.Canceled.Error() {
		return mysql.NewSQLError(mysql.ERQueryInterrupted, "70100", "Query execution was interrupted")
	}
	for _, prefix := range []string{"panic recovered: ", "internal error: "} {
		if cause, panicked := strings.CutPrefix(message, prefix); panicked {
			cause, _, _ = strings.Cut(cause, "\n")
			h.logFor(c).Error("internal error", "cause", cause)
			return mysql.NewSQLError(mysql.ERUnknownError, mysql.SSUnknownSQLState, "internal error: %s", cause)
		}
	}
	return err
}
