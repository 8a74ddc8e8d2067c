package problem

import "slices"

// Rostering is the shift scheduling of Curtois and Qu. A pick is person*Days + day, and the shift worked then.
// Day 0 is a Monday.
type Rostering struct {
	Days   int
	Shifts []Shift
	Staff  []Person
	Wishes []Wish
	Covers []Cover
}

// Shift is a kind of duty.
type Shift struct {
	Name    string
	Minutes int
	Bars    []int // the shifts that cannot follow it on the next day
}

// Person is a contract.
type Person struct {
	Name                                                          string
	MaxMinutes, MinMinutes, MaxRun, MinRun, MinBreak, MaxWeekends int
	Most                                                          []int // by shift
	Holidays                                                      []int
}

// Wish asks to work a shift, or not to.
type Wish struct {
	Person, Day, Shift, Cost int
	ToWork                   bool
}

// Cover is the demand for one shift of one day.
type Cover struct{ Day, Shift, Wanted, UnderCost, OverCost int }

// IsWeekend reports whether a day is a Saturday or a Sunday.
func IsWeekend(day int) bool { return day%7 >= 5 }

// Score gives the cost of denied wishes and missed cover.
func (r *Rostering) Score(picks []Pick) Score {
	roster, broken := atMostOne(picks, len(r.Staff)*r.Days, len(r.Shifts))
	for p, person := range r.Staff {
		broken += r.breaches(person, roster[p*r.Days:][:r.Days])
	}
	cost := 0
	for _, w := range r.Wishes {
		cost += w.Cost * count((roster[w.Person*r.Days+w.Day] == w.Shift) != w.ToWork)
	}
	for _, c := range r.Covers {
		present := 0
		for p := range r.Staff {
			present += count(roster[p*r.Days+c.Day] == c.Shift)
		}
		cost += c.UnderCost*max(0, c.Wanted-present) + c.OverCost*max(0, present-c.Wanted)
	}
	return Score{broken, float64(cost)}
}

func (r *Rostering) breaches(p Person, line []int) (broken int) {
	minutes, left, weekends := 0, slices.Clone(p.Most), map[int]bool{}
	for day, shift := range line {
		if shift == none {
			continue
		}
		minutes += r.Shifts[shift].Minutes
		left[shift]--
		if IsWeekend(day) {
			weekends[day/7] = true
		}
		broken += count(left[shift] < 0) + count(slices.Contains(p.Holidays, day))
		broken += count(day+1 < len(line) && slices.Contains(r.Shifts[shift].Bars, line[day+1]))
	}
	for first, end := 0, 0; first < len(line); first = end {
		works := line[first] != none
		for end < len(line) && (line[end] != none) == works {
			end++
		}
		enclosed := first > 0 && end < len(line) // a stretch at either end may go on outside the horizon
		if works {
			broken += count(end-first > p.MaxRun || enclosed && end-first < p.MinRun)
		} else {
			broken += count(enclosed && end-first < p.MinBreak)
		}
	}
	return broken + count(minutes < p.MinMinutes || minutes > p.MaxMinutes) + count(len(weekends) > p.MaxWeekends)
}
