package shell

import (
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/choosedb/choosedb/engine"
)

const shownAround = 38 // characters on each side of a mistake

// Point returns the line of a statement that holds a mistake, with a caret under the place.
// It is empty if the place is only the statement's start.
func Point(statement engine.Statement, mistake *engine.Error, harmless func(string) string) string {
	lines := strings.Split(statement.SQL, "\n")
	row, column := mistake.Line-statement.Line, mistake.Column-1
	if row == 0 {
		column -= statement.Column - 1
	}
	if row < 0 || row >= len(lines) || column < 0 || row == 0 && column == 0 {
		return ""
	}
	line := []rune(strings.ReplaceAll(strings.TrimSuffix(lines[row], "\r"), "\t", " "))
	column = min(column, len(line))
	start, end := max(0, column-shownAround), min(len(line), column+shownAround)
	left, right := harmless(string(line[start:column])), harmless(string(line[column:end]))
	if start > 0 {
		left = "..." + left
	}
	if end < len(line) {
		right += "..."
	}
	return "  " + left + right + "\n  " + strings.Repeat(" ", runewidth.StringWidth(left)) + "^"
}
