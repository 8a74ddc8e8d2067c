package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
)

const (
	// heldBytes of a result wait before they are written, so that an early failure leaves no half result.
	heldBytes   = 1 << 20
	maxWarnings = 50 // printed for one statement
)

func runCommand() *cobra.Command {
	var db database
	var formatName string
	var texts []string
	command := &cobra.Command{
		Use:     "run [FILE|-]... [-e SQL]...",
		Short:   "Run SQL scripts",
		Long:    "Run the files in order, then each -e, and stop at the first error. The file - is standard input.",
		Example: "  choosedb run roster.sql\n  choosedb run --data ./plans --format csv -e 'SELECT * FROM roster'",
		RunE: func(c *cobra.Command, files []string) error {
			format, ok := formats[formatName]
			if !ok {
				return fmt.Errorf("there is no format %q; use table, csv, tsv or json", formatName)
			}
			if len(files)+len(texts) == 0 {
				if _, typed := terminalOf(c.InOrStdin()); typed {
					return errors.New("give a file, - for standard input, or -e SQL")
				}
				files = []string{"-"}
			}
			return failed(run(c, &db, format, files, texts))
		},
	}
	db.addFlags(command)
	command.Flags().StringVar(&formatName, "format", "table", "print results in this `FORMAT`: table, csv, tsv or json")
	command.Flags().StringArrayVarP(&texts, "execute", "e", nil, "run this `SQL` after the files")
	return command
}

type source struct {
	name string
	text io.Reader
}

func run(c *cobra.Command, db *database, format format, files, texts []string) (err error) {
	// All files are opened first, so that a misspelt name changes nothing.
	var sources []source
	for _, name := range files {
		if name == "-" {
			sources = append(sources, source{"<stdin>", c.InOrStdin()})
			continue
		}
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		sources = append(sources, source{name, file})
	}
	for i, text := range texts {
		sources = append(sources, source{fmt.Sprintf("<-e%d>", i+1), strings.NewReader(text)})
	}

	e, err := db.open(c, engine.Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	r := runner{format: format, stdout: c.OutOrStdout(), stderr: c.ErrOrStderr(), progress: newProgressLine(c.ErrOrStderr())}
	if _, ok := terminalOf(r.stdout); ok {
		r.stdout = &terminalWriter{terminal: r.stdout}
	}
	r.held = bufio.NewWriterSize(r.stdout, heldBytes)
	if r.session, err = e.NewSession(); err != nil {
		return err
	}
	if r.progress != nil {
		r.session.OnProgress(r.progress.show)
	}
	r.interrupts = watchInterrupts(r.stderr)
	defer r.interrupts.stop()
	for _, s := range sources {
		if err := r.script(s); err != nil {
			return err
		}
	}
	return nil
}

type runner struct {
	session        *engine.Session
	format         format
	stdout, stderr io.Writer
	held           *bufio.Writer // on stdout
	progress       *progressLine
	interrupts     *interrupts
	printed        bool // a result set
}

func (r *runner) script(s source) error {
	for script := engine.NewScript(s.text); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = r.statement(s.name, statement)
		}
		if mistake, ok := errors.AsType[*engine.Error](err); ok {
			return &scriptError{s.name, mistake}
		}
		if err != nil {
			return err
		}
	}
}

func (r *runner) statement(file string, statement engine.Statement) error {
	ctx := r.interrupts.begin()
	rows, err := r.session.Execute(ctx, statement)
	r.progress.clear()
	if err == nil {
		err = r.print(rows)
		r.warn(file, statement, rows.Warnings())
	}
	// Ctrl-C in a SOLVE means "that will do": the script goes on, to read the answer.
	if signal := r.interrupts.end(); signal != nil && (signal != os.Interrupt || !statement.IsSolve()) {
		return &engine.Error{Line: statement.Line, Column: statement.Column, Message: "interrupted"}
	}
	return err
}

func (r *runner) print(rows *engine.Rows) error {
	if len(rows.Columns()) == 0 {
		return rows.Close()
	}
	out := &output{w: r.held}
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

func (r *runner) warn(file string, statement engine.Statement, warnings []engine.Warning) {
	for i, w := range warnings {
		if i == maxWarnings {
			say(r.stderr, "%s:%d:%d: and %d more warnings", file, statement.Line, statement.Column, len(warnings)-i)
			return
		}
		say(r.stderr, "%s:%d:%d: %s: %s", file, statement.Line, statement.Column, strings.ToLower(w.Level), w.Message)
	}
}

type scriptError struct {
	file    string
	mistake *engine.Error
}

func (e *scriptError) Error() string {
	message := e.mistake.Message
	if e.mistake.Element != "" {
		message = e.mistake.Element + ": " + message
	}
	return fmt.Sprintf("%s:%d:%d: %s", e.file, e.mistake.Line, e.mistake.Column, message)
}
