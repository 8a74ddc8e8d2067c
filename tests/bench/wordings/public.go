package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

// file is an instance in a public format.
type file struct {
	name, path string
	parse      func(path, text string) (*instance, error)
	best       string
}

func (f *file) read(folder string) (*instance, error) {
	path := filepath.Join(folder, f.path)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	in, err := f.parse(path, string(text))
	if err == nil {
		in.best = f.best
	}
	return in, err
}

func reading[P any](parse func(path, text string) (P, error), tables func(P) *instance) func(path, text string) (*instance, error) {
	return func(path, text string) (*instance, error) {
		p, err := parse(path, text)
		if err != nil {
			return nil, err
		}
		return tables(p), nil
	}
}

// In the tables below, numbers stand for the names in the files.

// listed returns a row for each value, after its place from 1.
func listed(values []int) []row {
	return numbered(len(values), func(id int) []int { return values[id-1 : id] })
}

// members returns a row for each member of each of some sets, with both counted from 1.
func members(sets int, of func(set int) []int) (rows []row) {
	for set := range sets {
		for _, member := range of(set) {
			rows = append(rows, rowOf(set+1, member+1))
		}
	}
	return rows
}

func colouring(colours int) func(*problem.Colouring) *instance {
	return func(g *problem.Colouring) *instance {
		in := &instance{}
		var edges []row
		for _, e := range g.Edges {
			edges = append(edges, rowOf(e[0]+1, e[1]+1))
		}
		in.graph(g.Nodes, colours, edges)
		return in
	}
}

func (in *instance) graph(nodes, colours int, edges []row) {
	in.table("node (id INT PRIMARY KEY)", numbered(nodes, nil))
	in.table("palette (colour INT PRIMARY KEY)", numbered(colours, nil))
	in.table("edge (a INT, b INT, PRIMARY KEY (a, b))", edges)
}

func assignment(p *problem.Assignment) *instance {
	in := &instance{}
	in.table("job (id INT PRIMARY KEY)", numbered(p.Jobs, nil))
	in.table("agent (id INT PRIMARY KEY, capacity INT)", listed(p.Capacity))
	in.table("offer (job INT, agent INT, price INT, hours INT, PRIMARY KEY (job, agent))", crossed(p.Jobs, len(p.Capacity), func(j, a int) ([]int, bool) {
		return []int{p.Price[a-1][j-1], p.Hours[a-1][j-1]}, true
	}))
	return in
}

func firstKnapsack(all []*problem.Knapsack) *instance { return knapsack(all[0]) }

func knapsack(p *problem.Knapsack) *instance {
	in, items := &instance{}, listed(p.Tenths)
	for i, tenths := range p.Tenths {
		items[i][1] = fmt.Sprintf("%d.%d", tenths/10, tenths%10)
	}
	in.table("item (id INT PRIMARY KEY, profit DECIMAL(10, 1))", items)
	in.table("resource (id INT PRIMARY KEY, capacity INT)", listed(p.Capacity))
	in.table("demand (resource INT, item INT, amount INT, PRIMARY KEY (resource, item))", crossed(len(p.Capacity), len(items), func(r, i int) ([]int, bool) {
		return p.Amount[r-1][i-1 : i], true
	}))
	return in
}

func setCover(p *problem.SetCover) *instance {
	in := &instance{}
	in.table("site (id INT PRIMARY KEY, price INT)", listed(p.Price))
	in.table("town (id INT PRIMARY KEY)", numbered(len(p.Servers), nil))
	in.table("serves (town INT, site INT, PRIMARY KEY (town, site))", members(len(p.Servers), func(town int) []int { return p.Servers[town] }))
	return in
}

func tour(p *problem.Tour) *instance {
	in, n := &instance{}, len(p.Cities)
	in.table("city (id INT PRIMARY KEY)", numbered(n, nil))
	in.table("road (a INT, b INT, km INT, PRIMARY KEY (a, b))", crossed(n, n, func(a, b int) ([]int, bool) {
		return []int{p.Distance(a-1, b-1)}, a != b
	}))
	return in
}

func timetable(p *problem.Timetabling) *instance {
	in, teachers := &instance{}, map[string]int{}
	in.table("course (id VARCHAR(20) PRIMARY KEY, teacher VARCHAR(20), min_days INT, students INT)", numbered(len(p.Courses), func(id int) []int {
		c := p.Courses[id-1]
		if teachers[c.Teacher] == 0 {
			teachers[c.Teacher] = id
		}
		return []int{teachers[c.Teacher], c.MinDays, c.Students}
	}))
	in.table("lecture (course VARCHAR(20), n INT, PRIMARY KEY (course, n))", crossed(len(p.Courses), p.Slots(), func(c, n int) ([]int, bool) {
		return nil, n <= p.Courses[c-1].Lectures
	}))
	in.table("room (id VARCHAR(20) PRIMARY KEY, seats INT)", numbered(len(p.Rooms), func(id int) []int { return []int{p.Rooms[id-1].Seats} }))
	in.table("slot (id INT PRIMARY KEY, day INT, hour INT)", numbered(p.Slots(), func(id int) []int { return []int{(id - 1) / p.Hours, (id - 1) % p.Hours} }))
	in.table("curriculum (id VARCHAR(20), course VARCHAR(20), PRIMARY KEY (id, course))", members(len(p.Curricula), func(q int) []int { return p.Curricula[q].Courses }))
	in.table("unavailable (course VARCHAR(20), slot INT, PRIMARY KEY (course, slot))", members(len(p.Courses), func(c int) []int { return p.Courses[c].Unavailable }))
	return in
}

func roster(p *problem.Rostering) *instance {
	in, flag := &instance{}, map[bool]int{true: 1}
	in.table("day (id INT PRIMARY KEY, week INT, is_weekend BOOLEAN)", numbered(p.Days, func(id int) []int { return []int{(id - 1) / 7, flag[problem.IsWeekend(id-1)]} }))
	in.table("shift (id VARCHAR(8) PRIMARY KEY, minutes INT)", numbered(len(p.Shifts), func(id int) []int { return []int{p.Shifts[id-1].Minutes} }))
	in.table("cannot_follow (earlier VARCHAR(8), later VARCHAR(8), PRIMARY KEY (earlier, later))", members(len(p.Shifts), func(s int) []int { return p.Shifts[s].Bars }))
	in.table("staff (id VARCHAR(8) PRIMARY KEY, max_minutes INT, min_minutes INT, max_run INT, min_run INT, min_break INT, max_weekends INT)",
		numbered(len(p.Staff), func(id int) []int {
			s := p.Staff[id-1]
			return []int{s.MaxMinutes, s.MinMinutes, s.MaxRun, s.MinRun, s.MinBreak, s.MaxWeekends}
		}))
	in.table("quota (staff VARCHAR(8), shift VARCHAR(8), most INT, PRIMARY KEY (staff, shift))", crossed(len(p.Staff), len(p.Shifts), func(person, s int) ([]int, bool) {
		return p.Staff[person-1].Most[s-1 : s], true
	}))
	in.table("holiday (staff VARCHAR(8), day INT, PRIMARY KEY (staff, day))", members(len(p.Staff), func(person int) []int { return p.Staff[person].Holidays }))
	var wishes, covers []row
	for _, w := range p.Wishes {
		wishes = append(wishes, rowOf(w.Person+1, w.Day+1, w.Shift+1, w.Cost, flag[w.ToWork]))
	}
	for _, c := range p.Covers {
		covers = append(covers, rowOf(c.Day+1, c.Shift+1, c.Wanted, c.UnderCost, c.OverCost))
	}
	in.table("wish (staff VARCHAR(8), day INT, shift VARCHAR(8), cost INT, to_work BOOLEAN)", wishes)
	in.table("cover (day INT, shift VARCHAR(8), wanted INT, under_cost INT, over_cost INT, PRIMARY KEY (day, shift))", covers)
	return in
}
