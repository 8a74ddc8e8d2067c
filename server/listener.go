package server

import (
	"bufio"
	"context"
	"net"
	"sync"
	"time"
)

// patience is how long a stopping server lets a client take to read its last answer.
const patience = 3 * time.Second

// listener keeps track of its connections, so that it can end them.
type listener struct {
	*net.TCPListener
	checkLimits func(string) error
	stopping    context.Context
	stop        context.CancelFunc
	served      sync.WaitGroup

	mu   sync.Mutex
	open map[string]*net.TCPConn // by the client's address
}

func newListener(tcp *net.TCPListener, checkLimits func(string) error) *listener {
	l := &listener{TCPListener: tcp, checkLimits: checkLimits, open: map[string]*net.TCPConn{}}
	l.stopping, l.stop = context.WithCancel(context.Background())
	return l
}

func (l *listener) Accept() (net.Conn, error) {
	c, err := l.AcceptTCP()
	if err != nil {
		return nil, err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.served.Add(1)
	l.open[c.RemoteAddr().String()] = c
	return &screenedConn{Conn: c, reader: bufio.NewReader(c), checkLimits: l.checkLimits}, nil
}

func (l *listener) forget(client net.Addr) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.open, client.String())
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
