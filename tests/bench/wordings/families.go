package main

import (
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

// specs has a file FAMILY.NAME.sql for each wording. The specification in it is called FAMILY.
//
//go:embed specs
var specs embed.FS

// family is one problem, whose wordings all read the same tables and have the same optimum.
type family struct {
	name  string
	first string // the wording that the others are set beside, unless one is given
	tiny  *instance
	// public is an instance in a public format. Without one, the instances are generated.
	public    *file
	generated []generated
}

type generated struct {
	name string
	make func() *instance
}

func families() []family {
	return []family{
		{name: "colouring", first: "in", tiny: graph(7, 3, 0, 5),
			public: &file{"le450_15a:15", "colouring/le450_15a.col", reading(problem.ReadColouring, colouring(15)), ""}},
		{name: "timetabling", first: "pairs", tiny: timetable(tinyTimetable()),
			public: &file{"comp01", "timetabling/comp01.ctt", reading(problem.ReadTimetabling, timetable), "5"}},
		{name: "assignment", first: "offers", tiny: assignment(tinyAssignment()),
			public: &file{"d10200", "assignment/d10200", reading(problem.ReadAssignment, assignment), "12430"}},
		{name: "knapsack", first: "product", tiny: knapsack(tinyKnapsack()),
			public: &file{"mknapcb5-00", "knapsack/mknapcb5.txt", reading(problem.ReadKnapsacks, firstKnapsack), "59187"}},
		{name: "setcover", first: "sums", tiny: setCover(tinySetCover()),
			public: &file{"scpd1", "setcover/scpd1.txt", reading(problem.ReadSetCover, setCover), "60"}},
		{name: "tour", first: "roads", tiny: tour(tinyTour()),
			public: &file{"kroA100", "tsp/kroA100.tsp", reading(problem.ReadTour, tour), "21282"}},
		{name: "rostering", first: "windows", tiny: roster(tinyRoster()),
			public: &file{"Instance4", "rostering/Instance4.txt", reading(problem.ReadRostering, roster), "1716"}},
		{name: "workshops", first: "subqueries", tiny: workshops(1, 12, 1), generated: []generated{{"50", func() *instance { return workshops(5, 50, 0) }}}},
		{name: "layout", first: "join", tiny: layout(3, 2), generated: []generated{{"36", func() *instance { return layout(6, 6) }}}},
		{name: "seating", first: "join", tiny: seating(2, 3), generated: []generated{{"160", func() *instance { return seating(20, 8) }}}},
		{name: "maxcut", first: "differ", tiny: maxcut(8, 4), generated: []generated{{"800", func() *instance { return maxcut(800, 12) }}}},
		{name: "bins", first: "distinct", tiny: bins(2, 10), generated: []generated{{"40", func() *instance { return bins(40, 5) }}}},
		{name: "colours", first: "distinct", tiny: graph(6, 3, 2, 5), generated: []generated{{"300", func() *instance { return graph(300, 12, 18, 60) }}}},
		{name: "facility", first: "used", tiny: facility(3, 5), generated: []generated{
			{"16x100", func() *instance { return facility(16, 100) }}, {"100x300", func() *instance { return facility(100, 300) }}}},
		{name: "balance", first: "busiest", tiny: balance(2, 3), generated: []generated{{"20x5", func() *instance { return balance(20, 5) }}}},
		{name: "routing", first: "turns", tiny: routing(4, 2), generated: []generated{{"40", func() *instance { return routing(40, 5) }}}},
		{name: "sudoku", first: "groups", tiny: sudoku(2, 50), generated: []generated{{"16", func() *instance { return sudoku(4, 40) }}}},
		{name: "queens", first: "groups", tiny: queens(5), generated: []generated{{"300", func() *instance { return queens(300) }}}},
		{name: "jobshop", first: "overlap", tiny: jobshop(2, 2, 6), generated: []generated{
			{"1000", func() *instance { return jobshop(6, 8, 500) }}, {"100000", func() *instance { return jobshop(10, 12, 50000) }}}},
		{name: "tardiness", first: "starts", tiny: tardiness(4, 4), generated: []generated{
			{"20", func() *instance { return tardiness(20, 100) }}, {"50", func() *instance { return tardiness(50, 4000) }}}},
		{name: "project", first: "starts", tiny: project(4, 3, 6), generated: []generated{{"40", func() *instance { return project(40, 10, 5000) }}}},
		{name: "league", first: "games", tiny: league(4), generated: []generated{{"10", func() *instance { return league(10) }}}},
	}
}

type wording struct{ name, sql string }

// wordings returns those in specs, the first one first.
func (f family) wordings() ([]wording, error) {
	files, err := fs.Glob(specs, "specs/"+f.name+".*.sql")
	if err != nil {
		return nil, err
	}
	var all []wording
	for _, file := range files {
		text, err := specs.ReadFile(file)
		if err != nil {
			return nil, err
		}
		w := wording{strings.Split(path.Base(file), ".")[1], string(text)}
		if w.name == f.first {
			all = slices.Insert(all, 0, w)
		} else {
			all = append(all, w)
		}
	}
	return all, nil
}
