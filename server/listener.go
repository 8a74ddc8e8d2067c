package server

import (
	"context"
	"encoding/binary"
	"errors"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/dolthub/vitess/go/mysql"
)

const (
	patience      = 3 * time.Second  // how long a stopping server lets a client take to read its last answer
	handshakeTime = 10 * time.Second // how long a client may hold a place without logging in
	acceptPause   = 100 * time.Millisecond
)

// listener limits its connections, and keeps track of them so that it can end them.
type listener struct {
	*net.TCPListener
	limit    int
	log      *slog.Logger
	stopping context.Context
	stop     context.CancelFunc
	served   sync.WaitGroup

	mu   sync.Mutex
	open map[ends]*net.TCPConn
}

// ends identifies a connection, also once it is wrapped in TLS.
type ends struct{ local, remote string }

func endsOf(c net.Conn) ends { return ends{c.LocalAddr().String(), c.RemoteAddr().String()} }

func newListener(tcp *net.TCPListener, limit int, log *slog.Logger) *listener {
	l := &listener{TCPListener: tcp, limit: limit, log: log, open: map[ends]*net.TCPConn{}}
	l.stopping, l.stop = context.WithCancel(context.Background())
	return l
}

// Accept fails only once the listener is closed, because vitess never accepts again after an error.
func (l *listener) Accept() (net.Conn, error) {
	for {
		c, err := l.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return nil, err
		} else if err != nil {
			l.log.Error("cannot accept a connection", "error", err)
			time.Sleep(acceptPause)
			continue
		}
		_ = c.SetDeadline(time.Now().Add(handshakeTime)) // fails only if the connection has already ended
		if l.admit(c) {
			return c, nil
		}
		l.log.Warn("too many connections", "client", c.RemoteAddr().String(), "limit", l.limit)
		turnAway(c)
	}
}

func (l *listener) admit(c *net.TCPConn) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.open) >= l.limit || l.open[endsOf(c)] != nil {
		return false
	}
	l.served.Add(1)
	l.open[endsOf(c)] = c
	return true
}

// turnAway sends an error in place of the greeting.
func turnAway(c net.Conn) {
	const message = "Too many connections"
	packet := binary.LittleEndian.AppendUint16([]byte{byte(3 + len(message)), 0, 0, 0, mysql.ErrPacket}, mysql.ERConCount)
	_, _ = c.Write(append(packet, message...)) // a client that has gone needs no answer
	_ = c.Close()
}

func (l *listener) forget(c net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.open, endsOf(c))
	l.served.Done()
}

// drain ends every connection and waits for it. Nothing may be accepting any more.
func (l *listener) drain() {
	l.stop()
	l.each((*net.TCPConn).CloseRead) // an answer that is on its way still goes out
	timer := time.AfterFunc(patience, func() { l.each((*net.TCPConn).Close) })
	defer timer.Stop()
	l.served.Wait()
}

func (l *listener) each(end func(*net.TCPConn) error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, c := range l.open {
		_ = end(c) // fails only if the connection has already ended
	}
}
