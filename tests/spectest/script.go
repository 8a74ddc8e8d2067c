package spectest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/pmezard/go-difflib/difflib"

	"github.com/choosedb/choosedb/engine"
)

const (
	outputMark    = "-->"
	directiveMark = "--!"
)

// step is a directive, or the statements that share lines, with the output that is expected below them.
type step struct {
	line       int // of its start, from 1
	directive  string
	statements []string
	expected   []string
	text       []string // its lines without the expected output, after the comments that lead up to it
}

// parse cuts a script into steps. The last holds only the comments at the end.
func parse(text string) ([]*step, error) {
	var statements []engine.Statement
	for script := engine.NewScript(strings.NewReader(text)); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		statements = append(statements, statement)
	}
	steps := []*step{{line: 1}, {}}
	lastLine := 0 // of the statements so far
	for i, line := range strings.Split(strings.TrimSuffix(text, "\n"), "\n") {
		number, previous, current := i+1, steps[len(steps)-2], steps[len(steps)-1]
		for len(statements) > 0 && statements[0].Line == number {
			if current.statements == nil {
				current.line = number
			}
			current.statements = append(current.statements, statements[0].SQL)
			lastLine, statements = number+strings.Count(statements[0].SQL, "\n"), statements[1:]
		}
		trimmed := strings.TrimSpace(line)
		if expected, ok := strings.CutPrefix(trimmed, outputMark); ok && number > lastLine {
			previous.expected = append(previous.expected, strings.TrimPrefix(expected, " "))
			continue
		}
		current.text = append(current.text, line)
		directive, isDirective := strings.CutPrefix(trimmed, directiveMark)
		if isDirective = isDirective && number > lastLine; isDirective {
			current.line, current.directive = number, strings.TrimSpace(directive)
		}
		if isDirective || number == lastLine {
			steps = append(steps, &step{})
		}
	}
	return steps, nil
}

// check runs a script. It returns the script with the output that it gave, and a diff for each step that differs.
func check(ctx context.Context, path, text, dir string) (updated string, differences []string, err error) {
	steps, err := parse(text)
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w", path, err)
	}
	if !slices.ContainsFunc(steps, func(s *step) bool { return s.directive == "reopen" }) {
		dir = ""
	}
	p := &player{dir: dir, current: "main"}
	defer func() { err = errors.Join(err, p.close()) }()
	var b strings.Builder
	for _, s := range steps {
		got, err := p.play(ctx, s)
		if err != nil {
			return "", nil, fmt.Errorf("%s:%d: %w", path, s.line, err)
		}
		for i := range min(len(got), len(s.expected)) {
			if matches(s.expected[i], got[i]) {
				got[i] = s.expected[i]
			}
		}
		if !slices.Equal(got, s.expected) {
			differences = append(differences, fmt.Sprintf("%s:%d: the output differs (- expected, + got)\n%s", path, s.line, diff(s.expected, got)))
		}
		for _, line := range s.text {
			b.WriteString(line + "\n")
		}
		for _, line := range got {
			b.WriteString(strings.TrimSpace(outputMark+" "+line) + "\n")
		}
	}
	return b.String(), differences, nil
}

func matches(expected, got string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(expected), `\.\.\.`, ".*")
	matched, err := regexp.MatchString("^"+pattern+"$", got)
	return matched && err == nil
}

func diff(expected, got []string) string {
	var b strings.Builder
	for _, op := range difflib.NewMatcher(expected, got).GetOpCodes() {
		mark, added := "- ", got[op.J1:op.J2]
		if op.Tag == 'e' {
			mark, added = "  ", nil
		}
		for _, line := range expected[op.I1:op.I2] {
			b.WriteString(mark + line + "\n")
		}
		for _, line := range added {
			b.WriteString("+ " + line + "\n")
		}
	}
	return b.String()
}
