// Package server puts an engine on a listener that speaks MySQL's protocol.
//
// There are no accounts: any user name and password is accepted, so a server listens only on a loopback address.
// Starting one changes settings that go-mysql-server keeps for the whole process: SQL can no longer read or
// write files, and both vitess's log and the standard logger of logrus are silenced.
package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"sync"

	gmsserver "github.com/dolthub/go-mysql-server/server"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	vitesslog "github.com/dolthub/vitess/go/vt/log"
	"github.com/sirupsen/logrus"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/backend"
)

// DefaultAddress is where a server listens unless told otherwise.
const DefaultAddress = "127.0.0.1:3306"

// closedFolder is the only folder whose files SQL may use. It cannot exist, since no path may hold a zero byte.
const closedFolder = "closed\x00"

// Options says how to serve.
type Options struct {
	// Address is host:port, where the host is "localhost" or a loopback IP address. Port 0 takes any free port.
	// Empty means DefaultAddress.
	Address string
}

// Server is a running server.
type Server struct {
	address net.Addr
	close   func() error
}

// Start listens, and serves clients in the background until Close.
func Start(e *engine.Engine, options Options) (*Server, error) {
	address, err := loopback(options.Address)
	if err != nil {
		return nil, err
	}
	if err := prepareProcess(); err != nil {
		return nil, err
	}
	tcp, err := net.ListenTCP("tcp", address)
	if err != nil {
		return nil, err
	}
	b := backend.Of(e)
	connections := newListener(tcp, b.CheckLimits)
	newSession := func(_ context.Context, c *mysql.Conn, address string) (sql.Session, error) {
		client := sql.Client{User: c.User, Address: "localhost", Capabilities: c.Capabilities}
		session := b.NewSession(sql.NewBaseSessionWithClientServer(address, client, c.ConnectionID))
		c.ClientData = session
		return session, nil
	}
	config := gmsserver.Config{Listener: connections, Address: tcp.Addr().String(), Version: "8.0.33"}
	inner, err := gmsserver.NewServerWithHandler(config, b.SQL, sql.NewContext, newSession, nil,
		func(h mysql.Handler) (mysql.Handler, error) { return handler{h, connections}, nil })
	if err != nil {
		return nil, errors.Join(err, tcp.Close())
	}
	var accepting sync.WaitGroup
	accepting.Go(inner.Listener.Accept)
	return &Server{address: tcp.Addr(), close: sync.OnceValue(func() error {
		inner.Listener.Close()
		accepting.Wait()
		connections.drain()
		return inner.Close()
	})}, nil
}

// Addr returns the address on which the server listens.
func (s *Server) Addr() net.Addr { return s.address }

// Close stops listening, cancels the running statements and waits until every connection has ended.
// A running SOLVE publishes what it has, and open transactions roll back. The engine stays open.
func (s *Server) Close() error { return s.close() }

// loopback looks no name up, so that the answer cannot depend on a name server.
func loopback(address string) (*net.TCPAddr, error) {
	if address == "" {
		address = DefaultAddress
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: give a host and a port, such as %s", address, DefaultAddress)
	}
	if host == "localhost" {
		host = "127.0.0.1"
	}
	if ip, err := netip.ParseAddr(host); err != nil || !ip.IsLoopback() {
		return nil, fmt.Errorf("cannot listen on %q: the server has no accounts, so it takes only a loopback address such as %s",
			address, DefaultAddress)
	}
	parsed, err := netip.ParseAddrPort(net.JoinHostPort(host, port))
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: the port must be a number from 0 to 65535", address)
	}
	return net.TCPAddrFromAddrPort(parsed), nil
}

var prepareProcess = sync.OnceValue(func() error {
	logrus.SetOutput(io.Discard)
	silent, silentf := func(...any) {}, func(string, ...any) {}
	vitesslog.Info, vitesslog.Warning, vitesslog.Error = silent, silent, silent
	vitesslog.Infof, vitesslog.Warningf, vitesslog.Errorf = silentf, silentf, silentf
	return sql.SystemVariables.AssignValues(map[string]any{"secure_file_priv": closedFolder, "version_comment": "ChooseDB"})
})
