package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/report"
)

const (
	// heldBytes of a result wait before they are written, so that an early failure leaves no half result.
	heldBytes   = 1 << 20
	maxWarnings = 50 // printed for one statement
)

// runner runs scripts in one session and prints their results, for run and for shell.
type runner struct {
	session        *engine.Session
	format         format
	stdout, stderr io.Writer
	held           *bufio.Writer // on stdout
	progress       *progressLine
	trace          report.Trace // of the latest statement
	interrupts     *interrupts
	printed        bool // a result set

	// done, if set, hears of each statement that succeeded. Results are then held in memory, to count them.
	done func(engine.Statement, tally)

	reports bool
	solve   *report.Solve // waits to be captured
	page    *report.Page
}

type tally struct {
	rows     int64
	isResult bool // the rows were returned, not changed
	elapsed  time.Duration
}

func newRunner(e *engine.Engine, format format, stdout, stderr io.Writer, interrupts *interrupts) (*runner, error) {
	session, err := e.NewSession()
	if err != nil {
		return nil, err
	}
	if _, ok := terminalOf(stdout); ok {
		stdout = &terminalWriter{terminal: stdout}
	}
	r := &runner{
		session: session, format: format, stdout: stdout, stderr: stderr, interrupts: interrupts,
		held: bufio.NewWriterSize(stdout, heldBytes), progress: newProgressLine(stderr),
	}
	session.OnProgress(func(p engine.Progress) {
		r.trace.Add(p)
		r.progress.show(p, &r.trace)
	})
	return r, nil
}

func (r *runner) script(s source) error {
	for script := engine.NewScript(s.text); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && !showsWarnings(statement) {
			err = r.capture()
		}
		if err == nil {
			err = r.statement(s.name, statement)
		}
		if mistake, ok := errors.AsType[*engine.Error](err); ok {
			return &scriptError{s.name, statement, mistake}
		}
		if err != nil {
			return err
		}
	}
}

func (r *runner) statement(file string, statement engine.Statement) error {
	ctx, began := r.interrupts.begin(), time.Now()
	r.trace = report.Trace{}
	rows, err := r.session.Execute(ctx, statement)
	r.progress.clear()
	if err == nil {
		err = r.deliver(ctx, file, statement, rows, began)
	}
	// Ctrl-C in a SOLVE means "that will do": the script goes on, to read the answer.
	if signal := r.interrupts.end(); signal != nil && (signal != os.Interrupt || !statement.IsSolve()) {
		return &engine.Error{Line: statement.Line, Column: statement.Column, Message: "interrupted"}
	}
	return err
}

func (r *runner) deliver(ctx context.Context, file string, statement engine.Statement, rows *engine.Rows, began time.Time) error {
	if statement.IsSolve() {
		ctx = context.WithoutCancel(ctx)
		if r.reports {
			if result := rows.Remaining(); len(result) == 1 {
				r.solve = &report.Solve{Statement: statement, Row: result[0], Warnings: rows.Warnings(), Trace: r.trace}
			}
		}
	}
	t := tally{rows: rows.RowsAffected(), isResult: len(rows.Columns()) > 0}
	if r.done != nil && t.isResult {
		t.rows = int64(len(rows.Remaining()))
	}
	t.elapsed = time.Since(began)
	err := r.print(ctx, rows)
	r.warn(file, statement, rows.Warnings())
	if err == nil && r.done != nil {
		r.done(statement, t)
	}
	return err
}

func (r *runner) print(ctx context.Context, rows *engine.Rows) error {
	if len(rows.Columns()) == 0 {
		return rows.Close()
	}
	defer r.held.Reset(r.stdout) // what a failure leaves must not come out with the next result
	out := &output{w: cancellableWriter{ctx, r.held}}
	if r.printed {
		out.write(r.format.separator)
	}
	r.printed = true
	r.format.print(out, rows)
	if err := rows.Close(); err != nil {
		return err
	}
	if out.err != nil {
		return out.err
	}
	return r.held.Flush()
}

// cancellableWriter lets Ctrl-C stop a long result that is already in memory.
type cancellableWriter struct {
	ctx context.Context
	w   *bufio.Writer
}

func (c cancellableWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}

func (r *runner) warn(file string, statement engine.Statement, warnings []engine.Warning) {
	place := placeIn(file, statement.Line, statement.Column)
	for i, w := range warnings {
		if i == maxWarnings {
			say(r.stderr, "%sand %d more warnings", place, len(warnings)-i)
			return
		}
		say(r.stderr, "%s%s: %s", place, strings.ToLower(w.Level), w.Message)
	}
}

// placeIn is empty for what was typed at the prompt, which has no file.
func placeIn(file string, line, column int) string {
	if file == "" {
		return ""
	}
	return fmt.Sprintf("%s:%d:%d: ", file, line, column)
}

type scriptError struct {
	file      string
	statement engine.Statement
	mistake   *engine.Error
}

func (e *scriptError) Error() string {
	message := e.mistake.Message
	if e.mistake.Element != "" {
		message = e.mistake.Element + ": " + message
	}
	return placeIn(e.file, e.mistake.Line, e.mistake.Column) + message
}
