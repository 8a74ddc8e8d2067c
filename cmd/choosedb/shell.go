package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/shell"
)

var (
	verticalFormat  = format{print: printVertical}
	changesDatabase = regexp.MustCompile(`(?i)^(USE|DROP\s+(DATABASE|SCHEMA))\b`)
)

func shellCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:     "shell",
		Short:   "Type SQL at a prompt",
		Long:    "Type SQL at a prompt, with editing, history and completion. Input that is no terminal is run as a script.",
		Example: "  choosedb shell --data ./plans\n  choosedb shell --table staff=staff.csv",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			format, ok := formats[f.format]
			if !ok {
				return fmt.Errorf("the shell has no format %q; use table, csv, tsv or json", f.format)
			}
			if fd, typed := terminalOf(c.InOrStdin()); typed {
				return failed(converse(c, &f.db, format, fd))
			}
			return failed(run(c, &f, format, []string{"-"}))
		},
	}
	f.db.addFlags(command)
	command.Flags().StringVar(&f.format, "format", "table", "print results in this `FORMAT`: table, csv, tsv or json")
	return command
}

// conversation is a runner that takes its scripts from a prompt.
type conversation struct {
	*runner
	prompt   *shell.Prompt
	usual    format
	vertical bool
}

func converse(c *cobra.Command, db *database, format format, fd int) (err error) {
	stderr := c.ErrOrStderr()
	cooked, err := term.GetState(fd)
	if err != nil {
		return err
	}
	_, edits := terminalOf(c.OutOrStdout())
	edits = edits && os.Getenv("TERM") != "dumb"
	e, err := db.open(c, engine.Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	interrupts := watchInterrupts(stderr, func() {
		if _ = term.Restore(fd, cooked); edits {
			_, _ = io.WriteString(c.OutOrStdout(), "\x1b[?2004l\n") // ends the editor's bracketed paste
		}
	})
	defer interrupts.stop()
	s := conversation{usual: format, prompt: &shell.Prompt{Engine: e, Harmless: harmless}}
	if s.runner, err = newRunner(e, format, c.OutOrStdout(), stderr, interrupts); err != nil {
		return err
	}
	s.done = s.sumUp
	s.noteDatabase()
	if !edits {
		s.prompt.UsePlainLines(c.InOrStdin(), stderr)
	} else if err := s.prompt.UseEditor(); err != nil {
		say(stderr, "warning: the history will not be saved: %s", err)
	}
	say(stderr, "ChooseDB. End a statement with a semicolon. Type help, or quit to leave.")
	if db.dir == "" {
		say(stderr, "The database is in memory and ends with the shell; --data DIR keeps one.")
	}
	return s.listen()
}

func (s *conversation) listen() error {
	for s.interrupts.forgive() {
		entry, err := s.prompt.Read()
		if errors.Is(err, io.EOF) || err == nil && entry.Action == shell.Quit {
			return nil
		}
		if err != nil {
			return err
		}
		s.interrupts.forgive()
		if err := s.obey(entry); err != nil {
			s.complain(err)
		}
	}
	return errors.New("interrupted")
}

func (s *conversation) obey(entry shell.Entry) error {
	if s.format, s.printed = s.usual, false; s.vertical || entry.Vertical {
		s.format = verticalFormat
	}
	switch entry.Action {
	case shell.Help:
		say(s.stderr, "%s\n", shell.HelpText)
	case shell.Vertical:
		s.vertical = !s.vertical
		say(s.stderr, "Vertical output is %s.\n", map[bool]string{true: "on", false: "off"}[s.vertical])
	case shell.Unknown:
		return fmt.Errorf("there is no command %s; type help", entry.Text)
	case shell.Source:
		if entry.Text == "" {
			return errors.New("give the file to run: source FILE")
		}
		file, err := os.Open(entry.Text)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		return s.script(source{entry.Text, file})
	default:
		return s.script(source{"", strings.NewReader(entry.Text)})
	}
	return nil
}

func (s *conversation) complain(err error) {
	say(s.stderr, "error: %s", err)
	if e, ok := errors.AsType[*scriptError](err); ok {
		if place := shell.Point(e.statement, e.mistake, harmless); place != "" {
			say(s.stderr, "%s", place)
		}
	}
	say(s.stderr, "")
}

func (s *conversation) sumUp(statement engine.Statement, t tally) {
	count := fmt.Sprintf("%d rows", t.rows)
	if t.rows == 1 {
		count = "1 row"
	}
	if !t.isResult {
		count = "OK, " + count + " affected"
	}
	say(s.stderr, "%s (%.3f s)\n", count, t.elapsed.Seconds())
	if _, seen := s.stdout.(*terminalWriter); seen {
		s.printed = false // the empty line above parts the results
	}
	if changesDatabase.MatchString(statement.SQL) {
		s.noteDatabase()
	}
}

// noteDatabase is called only when it must be, as any query clears the session's warnings.
func (s *conversation) noteDatabase() {
	rows, err := s.session.Execute(context.Background(), engine.Statement{SQL: "SELECT DATABASE()"})
	if s.prompt.Database = ""; err != nil {
		return
	}
	if rows.Next() {
		s.prompt.Database = rows.Row()[0].String
	}
	_ = rows.Close() // the prompt can do without the name
}
