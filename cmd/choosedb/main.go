// Choosedb is the command line of ChooseDB, a MySQL-compatible database that solves planning problems stated in SQL.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

const (
	exitError = 1
	exitUsage = 2
)

func main() { os.Exit(execute(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// failure is an error of the work itself. Any other error of a command is wrong usage.
type failure struct{ error }

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

func execute(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:           "choosedb",
		Short:         "A MySQL-compatible database that solves planning problems stated in SQL",
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("give a command: run, shell, serve, test, import or dump")
		},
	}
	root.AddCommand(runCommand(), shellCommand(), serveCommand(), testCommand(), importCommand(), dumpCommand(), versionCommand())
	addVersionFlag(root)
	addCompletions(root)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	work, ok := errors.AsType[failure](err)
	if !ok {
		// A misplaced argument is quoted, and may be a DSN.
		say(stderr, "choosedb: %s\nSee '%s --help'.", hidePasswords(err.Error()), command.CommandPath())
		return exitUsage
	}
	if _, located := errors.AsType[*scriptError](work.error); located {
		say(stderr, "%s", err)
	} else {
		say(stderr, "choosedb: %s", err)
	}
	return exitError
}

// say writes a line to standard error. If that fails, there is nowhere left to report it.
func say(stderr io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintln(stderr, harmless(fmt.Sprintf(format, args...)))
}

// terminalOf returns the file descriptor of a stream that is a terminal.
func terminalOf(stream any) (fd int, ok bool) {
	file, ok := stream.(*os.File)
	if !ok {
		return 0, false
	}
	return int(file.Fd()), term.IsTerminal(int(file.Fd()))
}

func addDataFlag(command *cobra.Command, dir *string) {
	command.Flags().StringVar(dir, "data", "", "keep the database in the folder `DIR` (default: in memory)")
}
