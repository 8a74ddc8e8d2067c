// Package server puts an engine on a listener that speaks MySQL's protocol.
//
// While a server runs, its rules for files hold for all SQL of its engine, and for no other engine.
// Starting one silences vitess's log and the standard logger of logrus, which belong to the whole process.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"log/slog"
	"net"
	"sync"

	gmsserver "github.com/dolthub/go-mysql-server/server"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	vitesslog "github.com/dolthub/vitess/go/vt/log"
	"github.com/sirupsen/logrus"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/solve"
)

// What a server does unless told otherwise.
const (
	DefaultAddress        = "127.0.0.1:3306"
	DefaultMaxConnections = 151
	DefaultMaxSolves      = 4
)

// ErrNoRootPassword is why a server refuses an address that other machines could reach.
var ErrNoRootPassword = errors.New("an address other than loopback needs a password for root")

// Options says how to serve. The zero value serves this machine alone, with the server's files closed.
type Options struct {
	// Address is host:port, where the host is an IP address or "localhost". Port 0 takes any free port.
	// Empty means DefaultAddress. Any but a loopback address needs root to have a password.
	Address string
	// RootPassword is root's password, from any host, until the engine closes. It is not stored.
	RootPassword string

	// TLS, if set, is offered to clients.
	TLS *tls.Config
	// RequireTLS refuses the clients that do not take it.
	RequireTLS bool

	// FilesDir is the folder under which users with the FILE privilege may read and write files. Empty means none.
	FilesDir string
	// LocalInfile allows LOAD DATA LOCAL, which reads a file of the client's.
	LocalInfile bool

	// MaxConnections limits the open connections. Zero means DefaultMaxConnections.
	MaxConnections int
	// MaxSolves limits the solves that clients run at once. Zero means DefaultMaxSolves.
	MaxSolves int

	// Logger gets the server's log, which holds no statement and no password. Without one nothing is printed.
	Logger *slog.Logger
}

// Server is a running server.
type Server struct {
	address net.Addr
	close   func() error
}

// Start listens, and serves clients in the background until Close. An engine has at most one server at a time.
func Start(e *engine.Engine, options Options) (_ *Server, err error) {
	b := backend.Of(e)
	address, err := listenAddress(options.Address, options.RootPassword != "" || b.Accounts.RootHasPassword())
	switch {
	case err != nil:
		return nil, err
	case options.RequireTLS && options.TLS == nil:
		return nil, errors.New("RequireTLS needs TLS")
	case options.MaxConnections < 0 || options.MaxSolves < 0:
		return nil, errors.New("MaxConnections and MaxSolves cannot be negative")
	}
	g := &guard{analyzer: b.SQL.Analyzer, localInfile: options.LocalInfile}
	if options.FilesDir != "" {
		if g.folder, err = openFolder(options.FilesDir); err != nil {
			return nil, err
		}
	}
	if !b.Guard.Take(g) {
		return nil, errors.New("the engine already has a server")
	}
	defer func() {
		if err != nil {
			b.Guard.Leave()
		}
	}()
	if err := prepareProcess(options); err != nil {
		return nil, err
	}
	tcp, err := net.ListenTCP("tcp", address)
	if err != nil {
		return nil, err
	}
	s, err := serve(b, g, tcp, options)
	if err != nil {
		return nil, errors.Join(err, tcp.Close())
	}
	return s, nil
}

func serve(b *backend.Backend, g *guard, tcp *net.TCPListener, options Options) (*Server, error) {
	if options.RootPassword != "" {
		if err := b.Accounts.SetRootPassword(options.RootPassword); err != nil {
			return nil, err
		}
	}
	log := cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
	connections := newListener(tcp, cmp.Or(options.MaxConnections, DefaultMaxConnections), log)
	running := &solves{limit: cmp.Or(options.MaxSolves, DefaultMaxSolves), log: log, running: map[uint32]solve.Progress{}}
	h := &handler{backend: b, connections: connections, requireTLS: options.RequireTLS, log: log}
	newContext := func(parent context.Context, with ...sql.ContextOption) *sql.Context {
		ctx := sql.NewContext(parent, with...)
		ctx.ProcessList = &processView{ProcessList: ctx.ProcessList, ctx: ctx, guard: g, solves: running, hosts: &h.hosts}
		return ctx
	}
	config := gmsserver.Config{Listener: connections, Address: tcp.Addr().String(), Version: "8.0.33", TLSConfig: options.TLS}
	inner, err := gmsserver.NewServerWithHandler(config, b.SQL, newContext, h.newSession, nil,
		func(library mysql.Handler) (mysql.Handler, error) {
			h.Handler = library
			return h, nil
		})
	if err != nil {
		return nil, err
	}
	var accepting sync.WaitGroup
	accepting.Go(inner.Listener.Accept)
	return &Server{address: tcp.Addr(), close: sync.OnceValue(func() error {
		log.Info("stopping")
		defer log.Info("stopped")
		inner.Listener.Close()
		accepting.Wait()
		connections.drain()
		b.Guard.Leave()
		return inner.Close()
	})}, nil
}

// Addr returns the address on which the server listens.
func (s *Server) Addr() net.Addr { return s.address }

// Close stops listening, cancels the running statements and waits until every connection has ended.
// A running SOLVE publishes what it has, and open transactions roll back. The engine stays open.
func (s *Server) Close() error { return s.close() }

func prepareProcess(options Options) error {
	silenceLibraries()
	variables := map[string]any{"version_comment": "ChooseDB"}
	if options.LocalInfile {
		// The library insists on it. It opens nothing elsewhere: each server has its guard, and an engine alone has no client.
		variables["local_infile"] = int8(1)
	}
	return sql.SystemVariables.AssignValues(variables)
}

var silenceLibraries = sync.OnceFunc(func() {
	logrus.SetOutput(io.Discard)
	silent, silentf := func(...any) {}, func(string, ...any) {}
	vitesslog.Info, vitesslog.Warning, vitesslog.Error = silent, silent, silent
	vitesslog.Infof, vitesslog.Warningf, vitesslog.Errorf = silentf, silentf, silentf
})
