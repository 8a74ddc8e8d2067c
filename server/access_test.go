package server

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"log/slog"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/choosedb/choosedb/engine"
)

func TestAddresses(t *testing.T) {
	const anyone, withPassword, never = "anyone", "with a password", "never"
	for address, want := range map[string]string{
		"": anyone, "localhost:0": anyone, "127.0.0.1:0": anyone, "[::1]:0": anyone,
		":0": withPassword, "0.0.0.0:0": withPassword, "[::]:0": withPassword, "192.0.2.1:0": withPassword,
		"localhost.invalid:0": never, "127.0.0.1": never, "127.0.0.1:65536": never,
	} {
		_, without := listenAddress(address, false)
		_, with := listenAddress(address, true)
		if (without == nil) != (want == anyone) || (with == nil) != (want != never) || errors.Is(without, ErrNoRootPassword) != (want == withPassword) {
			t.Errorf("%q: got %v without a password, and %v with one", address, without, with)
		}
	}
}

func TestStartRefuses(t *testing.T) {
	e := must(engine.Open(engine.Options{}))
	defer func() { _ = e.Close() }()
	const here = "127.0.0.1:0"
	for want, options := range map[string]Options{
		// The second mistake keeps the test from listening there, should the first go unnoticed.
		"password for root": {Address: "192.0.2.1:0", RequireTLS: true},
		"needs TLS":         {Address: here, RequireTLS: true},
		"negative":          {Address: here, MaxSolves: -1},
		"folder":            {Address: here, FilesDir: t.TempDir() + "/missing"},
	} {
		if _, err := Start(e, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", want, err)
		}
	}
	for range 2 {
		s := must(Start(e, Options{Address: here}))
		if _, err := Start(e, Options{Address: here}); err == nil {
			t.Error("an engine got two servers")
		}
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestPasswords(t *testing.T) {
	_, open, _ := start(t)
	var log bytes.Buffer
	logger := slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	_, locked, db := startWith(t, Options{RootPassword: "secret-1", Logger: logger})
	must(db.Exec("CREATE USER ann IDENTIFIED BY 'secret-2'"))
	for s, users := range map[*Server]map[string]int{
		open:   {"root": 0, "root:guess": 1045, "nobody": 1045},
		locked: {"root:secret-1": 0, "ann:secret-2": 0, "root": 1045, "root:secret-2": 1045, "ann": 1045, "nobody:secret-1": 1045},
	} {
		for user, want := range users {
			if err := connect(t, s, user, "").Ping(); code(err) != want {
				t.Errorf("%s: got %v", user, err)
			}
		}
	}
	if err := locked.Close(); err != nil || strings.Contains(log.String(), "secret") || !strings.Contains(log.String(), "connection refused") {
		t.Errorf("got %v, and the log\n%s", err, &log)
	}
}

// newTLS returns a server's configuration, and the driver's parameter for a client that trusts it.
func newTLS(t *testing.T) (*tls.Config, string) {
	key := ed25519.NewKeyFromSeed([]byte(rand.Text() + "padded"))
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	der := must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	roots := x509.NewCertPool()
	roots.AddCert(must(x509.ParseCertificate(der)))
	if err := mysql.RegisterTLSConfig("trusting", &tls.Config{RootCAs: roots}); err != nil {
		t.Fatal(err)
	}
	return &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}}}, "&tls=trusting"
}

func TestRequireTLS(t *testing.T) {
	config, secure := newTLS(t)
	_, s, plain := startWith(t, Options{TLS: config, RequireTLS: true, RootPassword: "secret"})
	wantCode(t, plain, 3159, "SELECT 1")
	wantCode(t, connect(t, s, "root:secret", secure), 0, "SELECT 1")
	wantCode(t, connect(t, s, "root:guess", secure), 1045, "SELECT 1")
}

func TestConnectionLimit(t *testing.T) {
	_, s, db := startWith(t, Options{MaxConnections: 1})
	wantCode(t, db, 0, "SELECT 1")
	other := connect(t, s, "root", "")
	wantCode(t, other, 1040, "SELECT 1")
	_ = db.Close()
	for code(other.Ping()) == 1040 {
		time.Sleep(time.Millisecond)
	}
	wantCode(t, other, 0, "SELECT 1")
}
