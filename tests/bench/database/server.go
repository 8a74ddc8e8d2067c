package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	_ "github.com/go-sql-driver/mysql"
)

// server is a process that this program started, and a pool of connections to its database "bench".
type server struct {
	name    string
	process *os.Process
	exited  chan error
	db      *sql.DB
}

func startChooseDB(ctx context.Context, dir string) (*server, error) {
	return start(ctx, "ChooseDB", func(port string) *exec.Cmd {
		return exec.Command(*program, "serve", "--data", filepath.Join(dir, "choosedb"), "--listen", "127.0.0.1:"+port)
	})
}

func startMariaDB(ctx context.Context, dir string) (*server, error) {
	common := []string{"--no-defaults", "--datadir=" + filepath.Join(dir, "mariadb")}
	if os.Geteuid() == 0 {
		common = append(common, "--user=root")
	}
	install := exec.CommandContext(ctx, "mariadb-install-db", append(common, "--auth-root-authentication-method=normal", "--skip-test-db")...)
	if output, err := install.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("mariadb-install-db: %w\n%s", err, output)
	}
	return start(ctx, "MariaDB", func(port string) *exec.Cmd {
		return exec.Command("/usr/sbin/mariadbd", append(common, "--bind-address=127.0.0.1", "--port="+port,
			"--socket="+filepath.Join(dir, "mariadb.sock"), "--character-set-server=utf8mb4")...)
	})
}

func start(ctx context.Context, name string, command func(port string) *exec.Cmd) (*server, error) {
	free, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return nil, err
	}
	address := free.Addr().String()
	_, port, err := net.SplitHostPort(address)
	if err := errors.Join(err, free.Close()); err != nil {
		return nil, err
	}
	var log strings.Builder
	c := command(port)
	c.Stderr = &log
	if err := c.Start(); err != nil {
		return nil, err
	}
	s := &server{name: name, process: c.Process, exited: make(chan error, 1)}
	go func() {
		if err := c.Wait(); err != nil {
			s.exited <- fmt.Errorf("%s: %w\n%s", name, err, &log)
		}
		close(s.exited)
	}()
	if err := s.connect(ctx, "root@tcp("+address+")/"); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", name, err), s.stop())
	}
	return s, nil
}

func (s *server) connect(ctx context.Context, source string) error {
	first, err := sql.Open("mysql", source)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	for ctx.Err() == nil && len(s.exited) == 0 && first.PingContext(ctx) != nil {
		time.Sleep(50 * time.Millisecond)
	}
	_, err = first.ExecContext(ctx, "CREATE DATABASE bench")
	if err := errors.Join(err, first.Close()); err != nil {
		return err
	}
	if s.db, err = sql.Open("mysql", source+"bench"); err == nil {
		s.db.SetMaxIdleConns(*clients + 2)
	}
	return err
}

func (s *server) stop() (err error) {
	if s.db != nil {
		err = s.db.Close()
	}
	return errors.Join(err, s.process.Signal(syscall.SIGTERM), <-s.exited)
}

type work func(context.Context, *sql.DB) error

// cost holds the server's CPU time too, which depends less on what else the machine does.
type cost struct{ wall, cpu time.Duration }

func (c cost) String() string {
	return fmt.Sprintf("%.2f s (%.2f s)", c.wall.Seconds(), c.cpu.Seconds())
}

func (s *server) measure(ctx context.Context, w work) (cost, error) {
	before, err := s.cpuTime()
	if err != nil {
		return cost{}, err
	}
	began := time.Now()
	if err := w(ctx, s.db); err != nil {
		return cost{}, fmt.Errorf("%s: %w", s.name, err)
	}
	wall := time.Since(began)
	after, err := s.cpuTime()
	return cost{wall, after - before}, err
}

func (s *server) cpuTime() (time.Duration, error) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", s.process.Pid))
	if err != nil {
		return 0, err
	}
	const tick = 10 * time.Millisecond
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	user, userErr := strconv.Atoi(fields[11])
	system, systemErr := strconv.Atoi(fields[12])
	return time.Duration(user+system) * tick, errors.Join(userErr, systemErr)
}
