//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/stretchr/testify/require"
)

// screen is a shell on a terminal.
type screen struct {
	t            *testing.T
	shell        *exec.Cmd
	terminal     *os.File
	unread, seen string
	prompt       string
}

func startShell(t *testing.T, state, kind string) *screen {
	c := program(t, "shell")
	c.Env = append(c.Env, "XDG_STATE_HOME="+state, "INPUTRC="+os.DevNull, "TERM="+kind)
	terminal, err := pty.StartWithSize(c, &pty.Winsize{Rows: 50, Cols: 120})
	if err != nil {
		t.Skipf("no terminal can be opened here: %v", err)
	}
	hung := time.AfterFunc(time.Minute, func() { _ = c.Process.Kill() })
	t.Cleanup(func() { hung.Stop(); _ = terminal.Close() })
	s := &screen{t: t, shell: c, terminal: terminal, prompt: "main> "}
	s.expect(s.prompt)
	return s
}

// expect reads on to each text in turn.
func (s *screen) expect(texts ...string) {
	s.t.Helper()
	for _, text := range texts {
		for buffer := make([]byte, 4096); !strings.Contains(s.unread, text); {
			n, err := s.terminal.Read(buffer)
			require.NoError(s.t, err, "waiting for %q after %q", text, s.unread[max(0, len(s.unread)-600):])
			s.unread, s.seen = s.unread+string(buffer[:n]), s.seen+string(buffer[:n])
		}
		_, s.unread, _ = strings.Cut(s.unread, text)
	}
}

func (s *screen) press(keys string) {
	_, err := io.WriteString(s.terminal, keys)
	require.NoError(s.t, err)
}

// enter types, and waits for the answers and the next prompt.
func (s *screen) enter(keys string, answers ...string) {
	s.t.Helper()
	s.press(keys)
	s.expect(append(answers, s.prompt)...)
}

func (s *screen) leave(keys string) {
	s.press(keys)
	_, _ = io.Copy(io.Discard, s.terminal) // fails once the program has ended
	require.NoError(s.t, s.shell.Wait())
}

func TestShellEditsCompletesAndRemembers(t *testing.T) {
	state := t.TempDir()
	s := startShell(t, state, "xterm")
	s.enter("CREATE TABLE crate (kilos INT);\r", "OK, 0 rows affected (")
	s.enter("INSERT INTO cr\t VALUES (41),\r(42);\r", "OK, 2 rows affected")
	s.enter("SELECT MAX(kil\t) FROM crate\\G\r", "1. row", "MAX(kilos): 42", "1 row (")
	s.enter("SELECT 7\r* 6\x1b[A\x050\x1b[B\x05;\r", " 420 |")
	s.enter("SELECT HEX('é')\x02\x02日a\x05;\r", "| C3A9E697A561")
	s.enter("SELECT 1 FROM WHERE;\r", "error: ", "\n  SELECT 1 FROM WHERE\r\n", " ^\r\n")
	s.enter("DROP TABLE crate;\x03", "^C", "\x1b[?2004h")
	s.enter("CREATE USER ann IDENTIFIED BY 'sesame';\r", "OK, ")
	s.enter("SET @q = CONCAT('CREATE TABLE `cr', CHAR(27 USING utf8mb4), '[9m` (n INT)'); PREPARE p FROM @q; EXECUTE p; SHOW TABLES;\r", `cr\x1b[9m`, "2 rows")
	s.enter("SELECT COUNT(*) + 700 FROM cr\t;\r", " 702 |")
	require.NotContains(t, s.seen, "\x1b[9m")
	s.enter("SELECT 5 * 5;\x1b\rSELECT 6 * 6;\r", "SELECT 6 * 6;", " 25 |", " 36 |")
	s.enter("\x12HEX\r", "| C3A9E697A561")
	s.enter("SELECT 800\r+ 8;\r", " 808 |")
	s.leave("\x04")

	saved, err := os.ReadFile(filepath.Join(state, "choosedb", "history"))
	require.NoError(t, err)
	require.Contains(t, string(saved), "CREATE TABLE crate")
	require.NotContains(t, string(saved), "sesame")
	s = startShell(t, state, "xterm")
	s.enter("\x1b[A\r", " 808 |")
	s.leave("quit\r")
}

func TestShellKeepsTheBestAnswerOnCtrlC(t *testing.T) {
	dir := t.TempDir()
	script := filepath.Join(dir, "poles.sql")
	require.NoError(t, os.WriteFile(script, []byte(`CREATE TABLE pole (id INT PRIMARY KEY);
		INSERT INTO pole WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 29) SELECT i FROM n;`), 0o600))
	s := startShell(t, dir, "xterm")
	s.enter("source "+script+"\r", "30 rows affected")
	s.enter("\x1b[200~CREATE SPECIFICATION ring (\r\tCREATE VIEW flag AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 4 AS colour) FROM pole;\r"+
		"CHECK (NOT EXISTS (SELECT * FROM flag a JOIN flag b ON b.id = (a.id + 1) % 30 WHERE a.colour = b.colour));\x1b[201~\r"+
		"MINIMIZE (SELECT SUM(colour) FROM flag));\r", "OK, ")
	s.press("SOLVE ri\t WITH (time_limit = 600, threads = 1, engine = 'local');\r")
	s.expect(", best ", "▁")
	s.enter("\x03", "| feasible |", "| cancel ")
	s.enter("SELECT COUNT(colour) FROM flag;\r", " 30 |")
	s.leave("exit\r")
}

func TestShellOnAPlainTerminalAndOnAPipe(t *testing.T) {
	s := startShell(t, t.TempDir(), "dumb")
	s.enter("SELECT 6\n* 7;\n", "-> ", " 42 |")
	s.prompt = "other> "
	s.enter("CREATE DATABASE other; USE other;\n", "OK, ")
	require.NotContains(t, s.seen, "\x1b")
	s.leave("quit\n")

	stdout, stderr, status := command("SELECT 1 AS n; SELECT nothing; SELECT 2", "shell", "--format", "csv")
	require.Equal(t, "n\n1\n", stdout)
	require.Contains(t, stderr, "<stdin>:1:")
	require.Equal(t, exitError, status)
}
