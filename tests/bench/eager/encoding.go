//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// tables has the rows of each table. A text is a code, the same wherever it stands.
type tables struct {
	rows  map[string][][]int
	codes map[string]int
}

// parseTables reads the suite's INSERT statements, which have a line each, and only integers and plain words.
func parseTables(script string) (tables, error) {
	t := tables{map[string][][]int{}, map[string]int{}}
	for line := range strings.Lines(script) {
		statement, inserts := strings.CutPrefix(strings.TrimSpace(line), "INSERT INTO ")
		if !inserts {
			continue
		}
		name, values, _ := strings.Cut(strings.TrimSuffix(statement, ");"), " VALUES (")
		for text := range strings.SplitSeq(values, "),(") {
			var row []int
			for field := range strings.SplitSeq(text, ",") {
				value, err := strconv.Atoi(field)
				if strings.HasPrefix(field, "'") {
					value = t.code(strings.Trim(field, "'"))
				} else if err != nil {
					return t, fmt.Errorf("table %s: %w", name, err)
				}
				row = append(row, value)
			}
			t.rows[name] = append(t.rows[name], row)
		}
	}
	return t, nil
}

func (t tables) code(text string) int {
	if _, known := t.codes[text]; !known {
		t.codes[text] = len(t.codes)
	}
	return t.codes[text]
}

// noObjective is the variable, always 1, that a linear program minimises where any solution will do.
const noObjective = "no_objective"

// encoding is one problem, as a formula for Z3 and as a linear program for CBC.
type encoding struct {
	formula bytes.Buffer
	goal    string // the formula's command to optimise the integer "objective", or empty

	cost                            linear // minimised
	rows, bounds, integer, binaries bytes.Buffer
}

// linear is a sum of terms, one to a line.
type linear []byte

func (l *linear) add(coefficient int, variable string) {
	*l = fmt.Appendf(*l, " %+d %s\n", coefficient, variable)
}

func (e *encoding) declare(names ...string) {
	for _, name := range names {
		fmt.Fprintf(&e.formula, "(declare-const %s Int)\n", name)
	}
}

func (e *encoding) assert(format string, args ...any) {
	fmt.Fprintf(&e.formula, "(assert %s)\n", fmt.Sprintf(format, args...))
}

// member asserts that some integers equal one of the rows.
func (e *encoding) member(names []string, rows [][]int) {
	e.formula.WriteString("(assert (or false\n")
	for _, row := range rows {
		e.formula.WriteString(" (and")
		for i, name := range names {
			fmt.Fprintf(&e.formula, " (= %s %d)", name, row[i])
		}
		e.formula.WriteString(")\n")
	}
	e.formula.WriteString("))\n")
}

func (e *encoding) optimise(goal, objective string) {
	e.declare("objective")
	e.assert("(= objective %s)", objective)
	e.goal = goal
}

func (e *encoding) binary(format string, args ...any) string {
	name := fmt.Sprintf(format, args...)
	fmt.Fprintln(&e.binaries, name)
	return name
}

// between adds an integer to both forms.
func (e *encoding) between(name string, low, high int) {
	e.declare(name)
	e.assert("(<= %d %s %d)", low, name, high)
	fmt.Fprintf(&e.bounds, " %d <= %s <= %d\n", low, name, high)
	fmt.Fprintln(&e.integer, name)
}

func (e *encoding) constrain(sum linear, relation string, limit int) {
	if len(sum) == 0 {
		sum = linear(" 0 zero\n")
	}
	fmt.Fprintf(&e.rows, "%s %s %d\n", sum, relation, limit)
}

func (e *encoding) write(files string) error {
	formula := e.formula.String() + "(check-sat)\n"
	if e.goal != "" {
		formula = fmt.Sprintf("%s(%s objective)\n(check-sat)\n(get-value (objective))\n", &e.formula, e.goal)
	} else {
		e.cost.add(1, noObjective)
		e.constrain(e.cost, "=", 1)
	}
	program := fmt.Appendf(nil, "Minimize\n cost: %sSubject To\n%sBounds\n%sGenerals\n%sBinaries\n%sEnd\n",
		e.cost, &e.rows, &e.bounds, &e.integer, &e.binaries)
	return errors.Join(os.WriteFile(files+".smt2", []byte(formula), 0o666), os.WriteFile(files+".lp", program, 0o666))
}
