package main

import (
	"slices"

	"github.com/choosedb/choosedb/tests/bench/internal/baseline"
	"github.com/choosedb/choosedb/tests/bench/internal/linear"
	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

type timetabling struct{ *problem.Timetabling }

func newTimetabling(p *problem.Timetabling) *instance {
	t := timetabling{p}
	return &instance{
		Problem: p, family: "timetabling", tables: t.tables, model: t.model, facts: t.facts,
		answer: "SELECT course, slot, room FROM booking", decode: t.decode,
		baseline: func(limits baseline.Limits) baseline.Result { return baseline.Anneal(p, limits) },
	}
}

func (t timetabling) tables(s *script) {
	s.table("course", "id VARCHAR(20) PRIMARY KEY, teacher VARCHAR(20), min_days INT, students INT")
	for _, c := range t.Courses {
		s.mixedRow(texts(c.Name, c.Teacher), integers(c.MinDays, c.Students))
	}
	s.table("lecture", "course VARCHAR(20), n INT, PRIMARY KEY (course, n)")
	for _, c := range t.Courses {
		for n := range c.Lectures {
			s.mixedRow(texts(c.Name), integers(n+1))
		}
	}
	s.table("room", "id VARCHAR(20) PRIMARY KEY, seats INT")
	for _, r := range t.Rooms {
		s.mixedRow(texts(r.Name), integers(r.Seats))
	}
	s.table("slot", "id INT PRIMARY KEY, day INT, hour INT")
	for slot := range t.Slots() {
		s.row(slot, slot/t.Hours, slot%t.Hours)
	}
	s.table("curriculum", "id VARCHAR(20), course VARCHAR(20), PRIMARY KEY (id, course)")
	for _, q := range t.Curricula {
		for _, c := range q.Courses {
			s.mixedRow(texts(q.Name, t.Courses[c].Name))
		}
	}
	s.table("unavailable", "course VARCHAR(20), slot INT, PRIMARY KEY (course, slot)")
	for _, c := range t.Courses {
		for _, slot := range c.Unavailable {
			s.mixedRow(texts(c.Name), integers(slot))
		}
	}
}

func (t timetabling) decode(rows [][]string) (picks []problem.Pick) {
	for _, row := range rows {
		course := slices.IndexFunc(t.Courses, func(c problem.Course) bool { return c.Name == row[0] })
		if room := slices.IndexFunc(t.Rooms, func(r problem.Room) bool { return r.Name == row[2] }); room >= 0 {
			picks = append(picks, problem.Pick{Who: course, What: number(row[1])*len(t.Rooms) + room})
		}
	}
	return picks
}

// model is the formulation with a variable for each course, slot and room.
func (t timetabling) model(m *model) {
	inCell, at := make([]linear.Sum, t.Slots()*len(t.Rooms)), make([]map[int]int, len(t.Courses))
	for c := range t.Courses {
		at[c] = t.modelCourse(m, c, inCell)
	}
	for _, sum := range inCell {
		m.AtMost(sum, 1)
	}
	for x, set := range t.Exclusive() {
		busy := make([][]int, t.Slots())
		for slot := range busy {
			for _, c := range set {
				if v, available := at[c][slot]; available {
					busy[slot] = append(busy[slot], v)
				}
			}
			m.AtMost(linear.Of(busy[slot]...), 1)
		}
		for slot := 0; slot < len(busy) && x < len(t.Curricula); slot++ {
			excused := linear.Of(m.Slack(problem.IsolationCost, 1)).Plus(-1, busy[slot]...)
			if slot%t.Hours > 0 {
				excused.Add(1, busy[slot-1]...)
			}
			if (slot+1)%t.Hours > 0 {
				excused.Add(1, busy[slot+1]...)
			}
			m.AtLeast(excused, 0)
		}
	}
}

// modelCourse returns, for each slot that the course may use, the variable that says that it does.
func (t timetabling) modelCourse(m *model, c int, inCell []linear.Sum) map[int]int {
	course, at := t.Courses[c], map[int]int{}
	var lectures linear.Sum
	inRoom, onDay := make([]linear.Sum, len(t.Rooms)), make([]linear.Sum, t.Days)
	for slot := range t.Slots() {
		if slices.Contains(course.Unavailable, slot) {
			continue
		}
		var anywhere linear.Sum
		for r, room := range t.Rooms {
			cell := slot*len(t.Rooms) + r
			v := m.pick(c, cell, max(0, course.Students-room.Seats))
			anywhere.Add(1, v)
			inRoom[r].Add(1, v)
			inCell[cell].Add(1, v)
		}
		at[slot] = m.Binary(0)
		m.Exactly(anywhere.Plus(-1, at[slot]), 0)
		lectures.Add(1, at[slot])
		onDay[slot/t.Hours].Add(1, at[slot])
	}
	m.Exactly(lectures, course.Lectures)
	days, rooms := linear.Of(m.Slack(problem.MissingDayCost, course.MinDays)), linear.Sum{}
	for _, sum := range onDay {
		taught := m.Binary(0)
		m.AtLeast(sum.Plus(-1, taught), 0)
		days.Add(1, taught)
	}
	m.AtLeast(days, course.MinDays)
	for _, sum := range inRoom {
		used := m.Binary(0)
		m.AtMost(sum.Plus(-course.Lectures, used), 0)
		rooms.Add(1, used)
	}
	m.Exactly(rooms.Plus(-1, m.Slack(1, len(t.Rooms)-1)), 1)
	return at
}

func (t timetabling) facts(f *facts) {
	f.constant("rooms", len(t.Rooms))
	for r := range t.Rooms {
		f.add("room", r)
	}
	for slot := range t.Slots() {
		f.add("slot", slot, slot/t.Hours)
	}
	for c, course := range t.Courses {
		f.add("course", c, course.Lectures, course.MinDays)
		for _, slot := range course.Unavailable {
			f.add("away", c, slot)
		}
		for r, room := range t.Rooms {
			if course.Students > room.Seats {
				f.add("standing", c, r, course.Students-room.Seats)
			}
		}
	}
	for q := range t.Curricula {
		f.add("curriculum", q)
	}
	for x, set := range t.Exclusive() {
		for _, c := range set {
			f.add("exclusive", x, c)
		}
	}
}
