package main

import (
	"embed"
	"fmt"
	"strconv"
	"strings"

	"github.com/choosedb/choosedb/tests/bench/internal/baseline"
	"github.com/choosedb/choosedb/tests/bench/internal/linear"
	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

//go:embed specs peers
var embedded embed.FS

func embeddedText(path string) string {
	text, err := embedded.ReadFile(path)
	if err != nil {
		panic(err)
	}
	return string(text)
}

// sense says what is asked for.
type sense int

const (
	leastCost sense = iota
	mostProfit
	anySolution
)

// instance is a problem, with the forms in which the solvers get it.
type instance struct {
	problem.Problem
	name, family string
	sense        sense

	tables func(*script)
	answer string                               // the query for ChooseDB's answer
	decode func(rows [][]string) []problem.Pick // of that query

	model    func(*model)
	facts    func(*facts)                          // for peers/FAMILY.lp; nil where clingo is not run
	baseline func(baseline.Limits) baseline.Result // nil where there is none
}

// sql is the script that makes the tables and the specification, which has the family's name.
func (in *instance) sql() string {
	var s script
	in.tables(&s)
	s.endInsert()
	return s.String() + embeddedText("specs/"+in.family+".sql")
}

func (in *instance) linear() *model {
	m := &model{picks: map[int]problem.Pick{}, perUnit: 1}
	in.model(m)
	return m
}

func (in *instance) logicProgram() string {
	var f facts
	in.facts(&f)
	return f.String() + embeddedText("peers/"+in.family+".lp")
}

// beats reports whether one cost is better than another by more than rounding.
func (in *instance) beats(a, b float64) bool {
	const tolerance = 0.01
	if in.sense == mostProfit {
		return a > b+tolerance
	}
	return a < b-tolerance
}

// numberedPicks decodes rows of two ids that count from 1.
func numberedPicks(rows [][]string) (picks []problem.Pick) {
	for _, row := range rows {
		picks = append(picks, problem.Pick{Who: number(row[0]) - 1, What: number(row[1]) - 1})
	}
	return picks
}

// number gives -1 for anything else, which no answer may hold.
func number(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		return -1
	}
	return n
}

// script writes tables as SQL.
type script struct {
	strings.Builder
	current string // the table
	rows    int    // in the open INSERT
}

func (s *script) table(name, columns string) {
	s.endInsert()
	s.current = name
	fmt.Fprintf(&s.Builder, "CREATE TABLE %s (%s);\n", name, columns)
}

// ids writes a table whose one column counts from 1.
func (s *script) ids(name, column string, count int) {
	s.table(name, column+" INT PRIMARY KEY")
	for i := range count {
		s.row(i + 1)
	}
}

func (s *script) row(values ...int) { s.mixedRow(integers(values...)) }

// mixedRow takes literals, as made by integers and texts.
func (s *script) mixedRow(literals ...string) {
	if s.rows == 0 {
		fmt.Fprintf(&s.Builder, "INSERT INTO %s VALUES ", s.current)
	} else {
		s.WriteByte(',')
	}
	fmt.Fprintf(&s.Builder, "(%s)", strings.Join(literals, ","))
	if s.rows++; s.rows == 1000 {
		s.endInsert()
	}
}

func (s *script) endInsert() {
	if s.rows > 0 {
		s.WriteString(";\n")
	}
	s.rows = 0
}

func integers(values ...int) string {
	literals := make([]string, len(values))
	for i, value := range values {
		literals[i] = strconv.Itoa(value)
	}
	return strings.Join(literals, ",")
}

var escapes = strings.NewReplacer(`\`, `\\`, `'`, `''`, "\x00", `\0`)

func texts(values ...string) string {
	literals := make([]string, len(values))
	for i, value := range values {
		literals[i] = "'" + escapes.Replace(value) + "'"
	}
	return strings.Join(literals, ",")
}

// facts writes data for clingo.
type facts struct{ strings.Builder }

func (f *facts) add(predicate string, values ...int) {
	fmt.Fprintf(&f.Builder, "%s(%s).\n", predicate, integers(values...))
}

func (f *facts) constant(name string, value int) {
	fmt.Fprintf(&f.Builder, "#const %s = %d.\n", name, value)
}

// model is a linear program, with the way back to an answer.
type model struct {
	linear.Model
	picks   map[int]problem.Pick // by variable
	perUnit float64              // of the problem's cost, in the program's objective
}

// pick adds the variable that is 1 if the answer has this pick.
func (m *model) pick(who, what, cost int) int {
	v := m.Binary(cost)
	m.picks[v] = problem.Pick{Who: who, What: what}
	return v
}

func (m *model) decode(ones []int) (picks []problem.Pick) {
	for _, v := range ones {
		if pick, is := m.picks[v]; is {
			picks = append(picks, pick)
		}
	}
	return picks
}

func asInt(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
