package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/creack/pty"
)

// session is a running `choosedb run`, with an instance loaded. Its standard error is a terminal, since only there
// does it show progress.
type session struct {
	process *exec.Cmd
	input   io.WriteCloser
	results *bufio.Reader
	screen  chan string // all that it wrote to the terminal, once it has ended
}

func openSession(ctx context.Context, binary string, in *instance) (*session, error) {
	s := &session{process: exec.CommandContext(ctx, binary, "run", "--format", "json", "-"), screen: make(chan string, 1)}
	screen, terminal, err := pty.Open()
	if err != nil {
		return nil, err
	}
	go func() {
		text, _ := io.ReadAll(screen) // on Linux, a terminal ends with an error
		_ = screen.Close()
		s.screen <- string(text)
	}()
	s.process.Stderr, s.process.Env = terminal, append(os.Environ(), "TERM=xterm")
	input, inputErr := s.process.StdinPipe()
	output, outputErr := s.process.StdoutPipe()
	if err = errors.Join(inputErr, outputErr); err == nil {
		err = s.process.Start()
	}
	if err = errors.Join(err, terminal.Close()); err != nil {
		return nil, err
	}
	s.input, s.results = input, bufio.NewReader(output)
	if _, err := s.ask(in.sql() + "SELECT 1"); err != nil {
		_, closeErr := s.close()
		return nil, errors.Join(closeErr, err)
	}
	return s, nil
}

// withSession returns what ChooseDB wrote to the terminal.
func withSession(ctx context.Context, binary string, in *instance, use func(*session) error) (screen string, err error) {
	s, err := openSession(ctx, binary, in)
	if err != nil {
		return "", err
	}
	useErr := use(s)
	screen, err = s.close()
	return screen, errors.Join(err, useErr)
}

func (s *session) close() (screen string, err error) {
	_ = s.input.Close() // it is broken if the process has failed
	err = s.process.Wait()
	if screen = <-s.screen; err != nil {
		const erase = "\x1b[K"
		lines := strings.Split(screen, erase)
		err = fmt.Errorf("choosedb: %w: %s", err, strings.TrimSpace(lines[len(lines)-1]))
	}
	return screen, err
}

// reply is a result set, and the time from sending the statement to having it.
type reply struct {
	columns []string
	rows    [][]string
	took    time.Duration
}

// ask runs statements of which only the last has a result.
func (s *session) ask(statements string) (r reply, err error) {
	began := time.Now()
	if _, err := io.WriteString(s.input, statements+";\n"); err != nil {
		return r, err
	}
	line, err := s.results.ReadBytes('\n')
	if r.took = time.Since(began); err != nil {
		return r, fmt.Errorf("no result: %w", err)
	}
	var result struct {
		Columns []string
		Rows    [][]json.RawMessage
	}
	if err := json.Unmarshal(line, &result); err != nil {
		return r, err
	}
	r.columns = result.Columns
	for _, values := range result.Rows {
		row := make([]string, len(values))
		for i, value := range values {
			if json.Unmarshal(value, &row[i]) != nil { // a number; NULL stays empty
				row[i] = string(value)
			}
		}
		r.rows = append(r.rows, row)
	}
	return r, nil
}

// solved is the row of a SOLVE.
type solved struct {
	status, stoppedBy         string
	objective, moves, seconds float64
	took                      time.Duration
}

func (s *session) solve(in *instance, t terms, moreOptions ...string) (solved, error) {
	options := fmt.Sprintf("time_limit = %g, seed = %d, threads = %d", t.limit.Seconds(), t.seed, t.threads)
	r, err := s.ask(fmt.Sprintf("SOLVE %s WITH (%s)", in.family, strings.Join(append([]string{options}, moreOptions...), ", ")))
	if err != nil {
		return solved{}, err
	}
	if len(r.rows) != 1 {
		return solved{}, fmt.Errorf("SOLVE gave %d rows", len(r.rows))
	}
	row := map[string]string{}
	for i, column := range r.columns {
		row[column] = r.rows[0][i]
	}
	return solved{row["status"], row["stopped_by"], decimal(row["objective"]), decimal(row["moves"]), decimal(row["seconds"]), r.took}, nil
}

// decimal gives 0 for anything but a number.
func decimal(text string) float64 {
	x, _ := strconv.ParseFloat(text, 64)
	return x
}

var highWaterMark = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peakMegabytes is the most resident memory so far. Unlike the figure of wait4, it does not start at the parent's.
func (s *session) peakMegabytes() (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.Process.Pid))
	match := highWaterMark.FindSubmatch(status)
	if match == nil {
		return 0, errors.Join(errors.New("measuring memory needs Linux's /proc"), err)
	}
	return decimal(string(match[1])) / 1024, nil
}
