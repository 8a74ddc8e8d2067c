//go:build unix

package main

import (
	"bufio"
	"database/sql"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	_ "github.com/go-sql-driver/mysql"
)

const asProgram = "CHOOSEDB_TEST_AS_PROGRAM"

// TestMain lets the test binary stand in for choosedb, so that it can be sent signals.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

func program(t *testing.T, args ...string) *exec.Cmd {
	c := exec.CommandContext(t.Context(), os.Args[0], args...)
	c.Env = append(os.Environ(), asProgram+"=1", "TERM=xterm")
	return c
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestCtrlCKeepsTheBestAnswerAndGoesOn(t *testing.T) {
	c := program(t, "run", "--format", "csv", "-e", `CREATE TABLE pole (id INT PRIMARY KEY);
		INSERT INTO pole WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 29) SELECT i FROM n;
		CREATE SPECIFICATION ring (
		  CREATE VIEW flag AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 4 AS colour) FROM pole
		  CHECK (NOT EXISTS (SELECT * FROM flag a JOIN flag b ON b.id = (a.id + 1) % 30 WHERE a.colour = b.colour))
		  MINIMIZE (SELECT SUM(colour) FROM flag));
		SOLVE ring WITH (time_limit = 600, threads = 1, engine = 'local');
		SELECT COUNT(colour) AS flags FROM flag`)
	var stdout strings.Builder
	c.Stdout = &stdout
	terminal, err := pty.Start(c)
	if err != nil {
		t.Skipf("no terminal can be opened here: %v", err)
	}
	defer func() { _ = terminal.Close() }()
	for screen, line := bufio.NewReader(terminal), ""; !strings.Contains(line, ", best "); {
		if line, err = screen.ReadString('\r'); err != nil {
			t.Fatalf("no progress line came: %q, %v", line, err)
		}
	}
	_, err = io.WriteString(terminal, "\x03")
	succeed(t, err)
	_, _ = io.Copy(io.Discard, terminal) // fails once the program has ended
	succeed(t, c.Wait())
	if got := stdout.String(); !strings.Contains(got, "\nfeasible,") || !strings.Contains(got, ",cancel,") || !strings.HasSuffix(got, "flags\n30\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestServeStopsCleanly(t *testing.T) {
	dir := t.TempDir()
	c := program(t, "serve", "--data", dir, "--listen", "127.0.0.1:0")
	pipe, err := c.StderrPipe()
	succeed(t, err)
	succeed(t, c.Start())
	stderr := bufio.NewReader(pipe)
	line, err := stderr.ReadString('\n')
	address, ok := strings.CutPrefix(strings.TrimSpace(line), "choosedb: listening on ")
	if !ok {
		t.Fatalf("got %q, %v", line, err)
	}
	db, err := sql.Open("mysql", "root@tcp("+address+")/main")
	succeed(t, err)
	defer func() { _ = db.Close() }()
	_, err = db.Exec("CREATE TABLE t AS SELECT 7 AS n")
	succeed(t, err)

	succeed(t, c.Process.Signal(syscall.SIGTERM))
	if rest, err := io.ReadAll(stderr); strings.Count(string(rest), "\n") != 2 || !strings.HasSuffix(string(rest), "INFO msg=stopped\n") || err != nil {
		t.Errorf("the server logged %q, %v", rest, err)
	}
	succeed(t, c.Wait())
	if got, stderr, _ := command("SELECT n FROM t", "run", "--data", dir, "--format", "csv"); got != "n\n7\n" {
		t.Errorf("got %q, %q", got, stderr)
	}
}
