// Package shell is the interactive prompt: editing, history, completion and the shell's own commands.
// Its caller runs the SQL.
package shell

import (
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/choosedb/choosedb/engine"
)

// Action says what an entry asks for.
type Action int

// The actions.
const (
	Run Action = iota
	Help
	Source
	Vertical
	Quit
	Unknown // a backslash and no command's name
)

// Entry is what was typed at one prompt.
type Entry struct {
	Action   Action
	Text     string // the SQL, or a command's argument
	Vertical bool   // the SQL ended in \G
}

// HelpText lists the commands and keys.
const HelpText = `End a statement with ; or, to see one column on each line, with \G

  help, \h         this text
  source FILE, \.  run a script
  vertical         turn one column on each line on or off
  quit, \q         leave; so do exit and Ctrl-D

  Tab              complete a keyword or a name
  Up, Down         move among the lines, and then through the history
  Ctrl-R           search the history
  Alt-Enter        start a new line without running anything
  Ctrl-C           clear the entry, cancel a statement, or end a SOLVE and keep its best answer

  SHOW TABLES;  SHOW SPECIFICATIONS;  SOLVE name;  SHOW SCORE FOR name;  SHOW VIOLATIONS FOR name;`

var (
	bareCommands = map[string]Action{
		"help": Help, `\h`: Help, `\?`: Help, "?": Help, "vertical": Vertical, "quit": Quit, "exit": Quit, `\q`: Quit,
	}
	sourceCommand = regexp.MustCompile(`(?i)^(?:source|\\\.)(?:[ \t]+(.*))?$`)
)

// parse reads an entry, and reports whether it is complete.
func parse(text string) (Entry, bool) {
	trimmed := strings.TrimSpace(text)
	command := strings.TrimRight(trimmed, "; \t")
	if action, ok := bareCommands[strings.ToLower(command)]; ok {
		return Entry{Action: action}, true
	}
	if match := sourceCommand.FindStringSubmatch(command); match != nil {
		return Entry{Action: Source, Text: unquoted(match[1])}, true
	}
	if strings.HasPrefix(trimmed, `\`) {
		return Entry{Action: Unknown, Text: trimmed}, true
	}
	if sql, ok := strings.CutSuffix(strings.TrimRight(text, "; \t\n"), `\G`); ok && !ended(sql) && ended(sql+";") {
		return Entry{Text: sql, Vertical: true}, true
	}
	return Entry{Text: text}, ended(text)
}

func unquoted(name string) string {
	if len(name) >= 2 && name[0] == name[len(name)-1] && strings.Contains(`'"`, name[:1]) {
		return name[1 : len(name)-1]
	}
	return name
}

// ended reports whether two statements after the text would stand alone. They would not in an open statement,
// string or comment, nor under another DELIMITER.
func ended(text string) bool {
	var last [2]string
	for script := engine.NewScript(strings.NewReader(text + "\nDO 1;\nDO 2")); ; {
		statement, err := script.Next()
		if err != nil {
			// Running the entry reports any other error.
			return !errors.Is(err, io.EOF) || last == [2]string{"DO 1", "DO 2"}
		}
		last = [2]string{last[1], statement.SQL}
	}
}
