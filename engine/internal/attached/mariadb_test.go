package attached_test

import (
	"context"
	stdsql "database/sql"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	_ "github.com/go-sql-driver/mysql"
	"github.com/stretchr/testify/require"

	"github.com/choosedb/choosedb/engine"
)

const password = "s3same/@:?#"

var (
	stopServer = func() {}
	mariadb    = sync.OnceValues(startServer)
	databases  atomic.Int64
)

func TestMain(m *testing.M) {
	code := m.Run()
	stopServer()
	os.Exit(code)
}

type mariadbServer struct{ address, socket string }

func startServer() (s mariadbServer, err error) {
	program, err := exec.LookPath("mariadbd")
	if err != nil {
		if program, err = exec.LookPath("/usr/sbin/mariadbd"); err != nil {
			return s, exec.ErrNotFound
		}
	}
	me, err := user.Current()
	if err != nil {
		return s, err
	}
	dir, err := os.MkdirTemp("", "mariadb")
	if err != nil {
		return s, err
	}
	stopServer = func() { _ = os.RemoveAll(dir) }
	common := []string{"--no-defaults", "--datadir=" + filepath.Join(dir, "data"), "--user=" + me.Username,
		"--innodb-log-file-size=16M", "--innodb-flush-log-at-trx-commit=0", "--debug-no-sync"}
	install := exec.Command("mariadb-install-db", append(common, "--auth-root-authentication-method=normal", "--skip-test-db")...)
	if out, err := install.CombinedOutput(); err != nil {
		return s, fmt.Errorf("%w: %s", err, out)
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return s, err
	}
	s = mariadbServer{free.Addr().String(), filepath.Join(dir, "socket")}
	_, port, _ := net.SplitHostPort(s.address)
	_ = free.Close()
	// The defaults are ones that an attachment must override.
	process := exec.Command(program, append(common, "--bind-address=127.0.0.1", "--port="+port, "--socket="+s.socket,
		"--skip-name-resolve", "--character-set-server=utf8mb4", "--default-time-zone=+02:00",
		"--transaction-isolation=READ-COMMITTED", "--sql-mode=NO_BACKSLASH_ESCAPES")...)
	if err := process.Start(); err != nil {
		return s, err
	}
	stopServer = func() { _, _, _ = process.Process.Kill(), process.Wait(), os.RemoveAll(dir) }
	admin, err := stdsql.Open("mysql", "root@unix("+s.socket+")/?multiStatements=true")
	if err != nil {
		return s, err
	}
	defer func() { _ = admin.Close() }()
	for deadline := time.Now().Add(time.Minute); admin.Ping() != nil && time.Now().Before(deadline); {
		time.Sleep(50 * time.Millisecond)
	}
	_, err = admin.Exec("CREATE USER ann@'127.0.0.1' IDENTIFIED BY '" + password + "'; GRANT ALL ON *.* TO ann@'127.0.0.1'")
	return s, err
}

// fixture is a new remote database, attached as hr through a proxy.
type fixture struct {
	*client
	engine  *engine.Engine
	options engine.Options
	admin   *stdsql.DB
	proxy   *proxy
	schema  string
}

func newFixture(t *testing.T, setup string) *fixture {
	s, err := mariadb()
	if errors.Is(err, exec.ErrNotFound) && os.Getenv("CHOOSEDB_ALL_CLIENTS") != "1" {
		t.Skip("mariadb-server is not installed")
	}
	require.NoError(t, err)
	f := &fixture{schema: fmt.Sprint("d", databases.Add(1)), proxy: newProxy(t, s.address)}
	f.admin, err = stdsql.Open("mysql", "root@unix("+s.socket+")/?multiStatements=true")
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, f.admin.Close()) })
	_, err = f.admin.Exec("CREATE DATABASE " + f.schema)
	require.NoError(t, err)
	f.remote(t, setup)
	dsn := "ann:" + password + "@tcp(" + f.proxy.Addr().String() + ")/" + f.schema
	f.options = engine.Options{Attach: []engine.Attachment{{Name: "hr", DSN: dsn}}, PollInterval: 20 * time.Millisecond}
	f.engine, f.client = open(t, f.options)
	return f
}

func (f *fixture) remote(t *testing.T, script string) {
	t.Helper()
	_, err := f.admin.Exec("USE " + f.schema + "; " + script)
	require.NoError(t, err)
}

type client struct {
	t    *testing.T
	conn *stdsql.Conn
}

func open(t *testing.T, options engine.Options) (*engine.Engine, *client) {
	e, err := engine.Open(options)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, e.Close()) })
	return e, connect(t, e.DB())
}

func connect(t *testing.T, db *stdsql.DB) *client {
	conn, err := db.Conn(context.Background())
	require.NoError(t, err)
	t.Cleanup(func() { _, _ = conn.Close(), db.Close() })
	return &client{t, conn}
}

// try returns a result as "a,b c,d".
func (c *client) try(query string) (string, error) {
	rows, err := c.conn.QueryContext(context.Background(), query)
	if err != nil {
		return "", err
	}
	defer func() { _ = rows.Close() }()
	names, _ := rows.Columns()
	var lines []string
	for rows.Next() {
		values, into, texts := make([]any, len(names)), make([]any, len(names)), make([]string, len(names))
		for i := range into {
			into[i] = &values[i]
		}
		if err := rows.Scan(into...); err != nil {
			return "", err
		}
		for i, value := range values {
			if raw, ok := value.([]byte); ok {
				value = string(raw)
			}
			texts[i] = fmt.Sprint(value)
		}
		lines = append(lines, strings.Join(texts, ","))
	}
	return strings.Join(lines, " "), rows.Err()
}

func (c *client) run(statements ...string) (last string) {
	c.t.Helper()
	for _, statement := range statements {
		var err error
		last, err = c.try(statement)
		require.NoError(c.t, err, statement)
	}
	return last
}

func (c *client) gives(query, want string) {
	c.t.Helper()
	got, err := c.try(query)
	if err != nil || got != want {
		c.t.Errorf("%s\n got %q, %v\nwant %q", query, got, err, want)
	}
}

func (c *client) fails(query, want string) {
	c.t.Helper()
	if _, err := c.try(query); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), password) {
		c.t.Errorf("%s\n got the error %v\nwant %q", query, err, want)
	}
}

// proxy records what clients send, and can cut their connections.
type proxy struct {
	net.Listener
	budget atomic.Int64 // if positive, the bytes that the server may still send before a cut
	down   atomic.Bool

	mu    sync.Mutex
	sent  strings.Builder
	conns []net.Conn
}

func newProxy(t *testing.T, target string) *proxy {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	p := &proxy{Listener: listener}
	t.Cleanup(func() { _ = p.Close(); p.cut() })
	go func() {
		for {
			near, err := p.Accept()
			if err != nil {
				return
			}
			far, err := net.Dial("tcp", target)
			if err != nil {
				_ = near.Close()
				continue
			}
			p.mu.Lock()
			p.conns = append(p.conns, near, far)
			p.mu.Unlock()
			if p.down.Load() {
				p.cut()
			}
			go func() { _, _ = io.Copy(far, io.TeeReader(near, p)); _ = far.Close() }()
			go func() { _, _ = io.Copy(rationed{near, p}, far); _ = near.Close() }()
		}
	}()
	return p
}

func (p *proxy) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.sent.Write(b)
}

// heard returns what was sent since the last call.
func (p *proxy) heard() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	defer p.sent.Reset()
	return p.sent.String()
}

func (p *proxy) cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, conn := range p.conns {
		_ = conn.Close()
	}
	p.conns = nil
}

type rationed struct {
	to    net.Conn
	proxy *proxy
}

func (r rationed) Write(b []byte) (int, error) {
	if left := r.proxy.budget.Load(); left > int64(len(b)) {
		r.proxy.budget.Add(-int64(len(b)))
	} else if left > 0 {
		r.proxy.budget.Store(0)
		_, _ = r.to.Write(b[:left])
		r.proxy.cut()
		return 0, net.ErrClosed
	}
	return r.to.Write(b)
}
