// Package scripttest runs SQL scripts that state their own expected output. docs/testing.md gives their syntax.
package scripttest

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/textfile"
)

const (
	outputMark    = "-->"
	directiveMark = "--!"
	mostScripts   = 1000 // that one script includes, directly or not
)

// script is a file, cut into steps.
type script struct {
	path     string
	encoding textfile.Encoding
	lines    []string // each with its line ending
	steps    []*step
}

// step is a directive, or the statements that share lines, with the output that is expected below them.
type step struct {
	line, last int // from 1; both are 0 for what stands before the first statement
	verb, rest string
	included   *script
	statements []string
	expected   []string
	expectedAt []int // the line of each
}

var linePattern = regexp.MustCompile(`[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+`)

func withoutEnding(line string) string { return strings.TrimRight(line, "\r\n") }

// reader reads a script with those that it includes.
type reader struct {
	open  []os.FileInfo
	count int
}

func (r *reader) read(path string) (*script, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(r.open, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
		return nil, fmt.Errorf("%s includes itself", path)
	}
	if r.count++; r.count > mostScripts {
		return nil, fmt.Errorf("more than the limit of %d scripts are included", mostScripts)
	}
	r.open = append(r.open, info)
	defer func() { r.open = r.open[:len(r.open)-1] }()
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, encoding, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s := &script{path: path, encoding: encoding, lines: linePattern.FindAllString(text, -1)}
	if err := s.parse(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, step := range s.steps {
		if step.verb == "include" && step.rest != "" {
			if step.included, err = r.read(s.beside(step.rest)); err != nil {
				return nil, s.blame(step, err)
			}
		}
	}
	return s, nil
}

func (s *script) beside(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(s.path), name)
}

func (s *script) blame(at *step, err error) error {
	return fmt.Errorf("%s:%d: %w", s.path, at.line, err)
}

func (s *script) statements() (all []engine.Statement, _ error) {
	var text strings.Builder
	for _, line := range s.lines {
		text.WriteString(withoutEnding(line) + "\n")
	}
	for script := engine.NewScript(strings.NewReader(text.String())); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return all, nil
		}
		if err != nil {
			return nil, err
		}
		all = append(all, statement)
	}
}

func (s *script) parse() error {
	statements, err := s.statements()
	if err != nil {
		return err
	}
	current := &step{}
	s.steps = []*step{current}
	begin := func(line int) {
		current = &step{line: line, last: line}
		s.steps = append(s.steps, current)
	}
	for i, line := range s.lines {
		number, trimmed := i+1, strings.TrimSpace(line)
		for ; len(statements) > 0 && statements[0].Line <= number; statements = statements[1:] {
			if number > current.last {
				begin(number)
			}
			current.statements = append(current.statements, statements[0].SQL)
			current.last = number + strings.Count(statements[0].SQL, "\n")
		}
		if number <= current.last {
			continue
		}
		if expected, ok := strings.CutPrefix(trimmed, outputMark); ok {
			current.expected, current.expectedAt = append(current.expected, strings.TrimPrefix(expected, " ")), append(current.expectedAt, number)
		} else if directive, ok := strings.CutPrefix(trimmed, directiveMark); ok {
			begin(number)
			words := append(strings.Fields(directive), directiveMark)
			current.verb = words[0]
			current.rest = strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(directive), current.verb))
		} else if trimmed == ";" && number == current.last+1 {
			current.last = number
		}
	}
	return nil
}

// has reports whether any step of the script, or of one that it includes, passes a test.
func (s *script) has(test func(*step) bool) bool {
	return slices.ContainsFunc(s.steps, func(s *step) bool { return test(s) || s.included != nil && s.included.has(test) })
}

// rewritten returns the script with other expectations for some steps. Every other line stays as it is.
func (s *script) rewritten(changed map[*step][]string) string {
	ending := "\n"
	if len(s.lines) > 0 && s.lines[0] != withoutEnding(s.lines[0]) {
		ending = s.lines[0][len(withoutEnding(s.lines[0])):]
	}
	lines := slices.Clone(s.lines)
	for _, step := range slices.Backward(s.steps) {
		expected, differs := changed[step]
		if !differs {
			continue
		}
		at, model := step.last, step.line
		if len(step.expectedAt) > 0 {
			at, model = step.expectedAt[0]-1, step.expectedAt[0]
		}
		indent := s.lines[model-1][:len(s.lines[model-1])-len(strings.TrimLeft(s.lines[model-1], " \t"))]
		for _, number := range slices.Backward(step.expectedAt) {
			lines = slices.Delete(lines, number-1, number)
		}
		var added []string
		for _, line := range expected {
			added = append(added, indent+strings.TrimSpace(outputMark+" "+line)+ending)
		}
		if at > 0 && lines[at-1] == withoutEnding(lines[at-1]) {
			lines[at-1] += ending
		}
		lines = slices.Insert(lines, at, added...)
	}
	return strings.Join(lines, "")
}
