package main

import (
	"slices"

	"github.com/choosedb/choosedb/tests/bench/internal/linear"
	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

type rostering struct{ *problem.Rostering }

func newRostering(p *problem.Rostering) *instance {
	r := rostering{p}
	return &instance{
		Problem: p, family: "rostering", tables: r.tables, model: r.model, facts: r.facts,
		answer: "SELECT person, day, shift FROM duty WHERE shift IS NOT NULL", decode: r.decode,
	}
}

func (r rostering) tables(s *script) {
	s.table("day", "id INT PRIMARY KEY, week INT, is_weekend BOOLEAN")
	for day := range r.Days {
		s.row(day, day/7, asInt(problem.IsWeekend(day)))
	}
	s.table("shift", "id VARCHAR(8) PRIMARY KEY, minutes INT")
	for _, shift := range r.Shifts {
		s.mixedRow(texts(shift.Name), integers(shift.Minutes))
	}
	s.table("cannot_follow", "earlier VARCHAR(8), later VARCHAR(8), PRIMARY KEY (earlier, later)")
	for _, shift := range r.Shifts {
		for _, later := range shift.Bars {
			s.mixedRow(texts(shift.Name, r.Shifts[later].Name))
		}
	}
	s.table("staff", "id VARCHAR(8) PRIMARY KEY, max_minutes INT, min_minutes INT, max_run INT, min_run INT, min_break INT, max_weekends INT")
	for _, p := range r.Staff {
		s.mixedRow(texts(p.Name), integers(p.MaxMinutes, p.MinMinutes, p.MaxRun, p.MinRun, p.MinBreak, p.MaxWeekends))
	}
	s.table("quota", "staff VARCHAR(8), shift VARCHAR(8), most INT, PRIMARY KEY (staff, shift)")
	for _, p := range r.Staff {
		for shift, most := range p.Most {
			s.mixedRow(texts(p.Name, r.Shifts[shift].Name), integers(most))
		}
	}
	s.table("holiday", "staff VARCHAR(8), day INT, PRIMARY KEY (staff, day)")
	for _, p := range r.Staff {
		for _, day := range p.Holidays {
			s.mixedRow(texts(p.Name), integers(day))
		}
	}
	s.table("wish", "staff VARCHAR(8), day INT, shift VARCHAR(8), cost INT, to_work BOOLEAN")
	for _, w := range r.Wishes {
		s.mixedRow(texts(r.Staff[w.Person].Name), integers(w.Day), texts(r.Shifts[w.Shift].Name), integers(w.Cost, asInt(w.ToWork)))
	}
	s.table("cover", "day INT, shift VARCHAR(8), wanted INT, under_cost INT, over_cost INT, PRIMARY KEY (day, shift)")
	for _, c := range r.Covers {
		s.mixedRow(integers(c.Day), texts(r.Shifts[c.Shift].Name), integers(c.Wanted, c.UnderCost, c.OverCost))
	}
}

func (r rostering) decode(rows [][]string) (picks []problem.Pick) {
	for _, row := range rows {
		person := slices.IndexFunc(r.Staff, func(p problem.Person) bool { return p.Name == row[0] })
		shift := slices.IndexFunc(r.Shifts, func(s problem.Shift) bool { return s.Name == row[2] })
		picks = append(picks, problem.Pick{Who: person*r.Days + number(row[1]), What: shift})
	}
	return picks
}

// model has a variable for each person, day and shift.
func (r rostering) model(m *model) {
	on := make([][][]int, len(r.Staff))
	for p, person := range r.Staff {
		on[p] = make([][]int, r.Days)
		works := make([]int, r.Days)
		for day := range r.Days {
			for shift := range r.Shifts {
				on[p][day] = append(on[p][day], m.pick(p*r.Days+day, shift, 0))
			}
			works[day] = m.Binary(0)
			m.Exactly(linear.Of(on[p][day]...).Plus(-1, works[day]), 0)
		}
		r.modelShifts(m, person, on[p])
		r.modelDays(m, person, works)
	}
	for _, w := range r.Wishes {
		if v := on[w.Person][w.Day][w.Shift]; w.ToWork {
			m.Exactly(linear.Of(v, m.Slack(w.Cost, 1)), 1)
		} else {
			m.Variables[v].Cost += w.Cost
		}
	}
	for _, c := range r.Covers {
		present := linear.Of(m.Slack(c.UnderCost, c.Wanted)).Plus(-1, m.Slack(c.OverCost, len(r.Staff)))
		for p := range r.Staff {
			present.Add(1, on[p][c.Day][c.Shift])
		}
		m.Exactly(present, c.Wanted)
	}
}

func (r rostering) modelShifts(m *model, person problem.Person, on [][]int) {
	var minutes linear.Sum
	for s, shift := range r.Shifts {
		var times linear.Sum
		for day := range on {
			times.Add(1, on[day][s])
			minutes.Add(shift.Minutes, on[day][s])
			if day+1 < r.Days && len(shift.Bars) > 0 {
				pair := linear.Of(on[day][s])
				for _, later := range shift.Bars {
					pair.Add(1, on[day+1][later])
				}
				m.AtMost(pair, 1)
			}
		}
		m.AtMost(times, person.Most[s])
	}
	m.AtLeast(minutes, person.MinMinutes)
	m.AtMost(minutes, person.MaxMinutes)
}

func (r rostering) modelDays(m *model, person problem.Person, works []int) {
	for _, day := range person.Holidays {
		m.Exactly(linear.Of(works[day]), 0)
	}
	var weekends []int
	for day := range works {
		if day+person.MaxRun < r.Days {
			m.AtMost(linear.Of(works[day:][:person.MaxRun+1]...), person.MaxRun)
		}
		for soon := day + 1; day > 0 && soon < r.Days; soon++ {
			begins := linear.Of(works[day]).Plus(-1, works[day-1], works[soon])
			if soon < day+person.MinRun {
				m.AtMost(begins, 0)
			}
			if soon < day+person.MinBreak {
				m.AtLeast(begins, -1)
			}
		}
		if problem.IsWeekend(day) {
			if len(weekends) == day/7 {
				weekends = append(weekends, m.Binary(0))
			}
			m.AtMost(linear.Of(works[day]).Plus(-1, weekends[day/7]), 0)
		}
	}
	m.AtMost(linear.Of(weekends...), person.MaxWeekends)
}

func (r rostering) facts(f *facts) {
	f.constant("days", r.Days)
	f.constant("people", len(r.Staff))
	for s, shift := range r.Shifts {
		f.add("shift", s, shift.Minutes)
		for _, later := range shift.Bars {
			f.add("bars", s, later)
		}
	}
	for p, person := range r.Staff {
		f.add("person", p)
		f.add("minutes", p, person.MinMinutes, person.MaxMinutes)
		f.add("runs", p, person.MaxRun, person.MinRun, person.MinBreak)
		f.add("weekends", p, person.MaxWeekends)
		for s, most := range person.Most {
			f.add("most", p, s, most)
		}
		for _, day := range person.Holidays {
			f.add("holiday", p, day)
		}
	}
	for i, w := range r.Wishes {
		f.add("wish", i, w.Person, w.Day, w.Shift, w.Cost, asInt(w.ToWork))
	}
	for _, c := range r.Covers {
		f.add("cover", c.Day, c.Shift, c.Wanted, c.UnderCost, c.OverCost)
	}
}
