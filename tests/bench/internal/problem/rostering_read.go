package problem

import (
	"iter"
	"slices"
	"strings"
)

const (
	maxDays   = 1000
	maxPeople = 5000
	maxShifts = 200
)

type rosterReader struct {
	*scanner
	Rostering
	next           string // the line that has been read but not used
	shifts, people names
}

// ReadRostering reads the text format of Curtois and Qu.
func ReadRostering(file, text string) (*Rostering, error) {
	r := &rosterReader{scanner: newScanner(file, text), shifts: newNames("shift"), people: newNames("employee")}
	r.advance()
	for fields := range r.section("HORIZON", 1) {
		r.Days = r.parseInt(fields[0], "the number of days", 1, maxDays)
	}
	r.readShifts()
	for fields := range r.section("STAFF", 8) {
		r.readPerson(fields)
	}
	if r.Days == 0 || len(r.Shifts) == 0 || len(r.Staff) == 0 {
		r.fail("the horizon, the shifts and the staff may not be empty")
	}
	for fields := range r.section("DAYS_OFF", 0) {
		p := &r.Staff[r.people.find(r.scanner, fields[0])]
		for _, day := range fields[1:] {
			p.Holidays = append(p.Holidays, r.day(day))
		}
		p.Holidays = sortedSet(p.Holidays)
	}
	for _, kind := range []string{"ON", "OFF"} {
		for f := range r.section("SHIFT_"+kind+"_REQUESTS", 4) {
			r.Wishes = append(r.Wishes, Wish{r.people.find(r.scanner, f[0]), r.day(f[1]), r.shift(f[2]), r.amount(f[3]), kind == "ON"})
		}
	}
	covered := map[[2]int]bool{}
	for f := range r.section("COVER", 5) {
		c := Cover{r.day(f[0]), r.shift(f[1]), r.amount(f[2]), r.amount(f[3]), r.amount(f[4])}
		if covered[[2]int{c.Day, c.Shift}] {
			r.fail("this day and shift come twice")
		}
		covered[[2]int{c.Day, c.Shift}], r.Covers = true, append(r.Covers, c)
	}
	if r.next != "" {
		r.fail("expected the end of the file, not %.40q", r.next)
	}
	return &r.Rostering, r.err
}

func (r *rosterReader) advance() {
	for r.next = r.line(); strings.HasPrefix(r.next, "#"); {
		r.next = r.line()
	}
}

// section yields the fields of each line. A width of 0 allows any number of them.
func (r *rosterReader) section(name string, width int) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		if r.next != "SECTION_"+name {
			r.fail("expected SECTION_%s, not %.40q", name, r.next)
		}
		for r.advance(); r.next != "" && !strings.HasPrefix(r.next, "SECTION_"); r.advance() {
			fields := strings.Split(r.next, ",")
			for i := range fields {
				fields[i] = strings.TrimSpace(fields[i])
			}
			if width > 0 && len(fields) != width {
				r.fail("a line of SECTION_%s has %d fields, not %d", name, width, len(fields))
			} else if !yield(fields) {
				return
			}
		}
	}
}

func (r *rosterReader) readShifts() {
	var bars []string // may name shifts that come later
	var lines []int
	for f := range r.section("SHIFTS", 3) {
		if len(r.Shifts) == maxShifts {
			r.fail("there may be %d shifts at most", maxShifts)
		}
		r.Shifts = append(r.Shifts, Shift{Name: r.shifts.define(r.scanner, f[0]), Minutes: r.amount(f[1])})
		bars, lines = append(bars, f[2]), append(lines, r.number)
	}
	current := r.number
	for i := range r.Shifts {
		r.number = lines[i]
		for _, name := range splitList(bars[i]) {
			r.Shifts[i].Bars = sortedSet(append(r.Shifts[i].Bars, r.shift(name)))
		}
	}
	r.number = current
}

func (r *rosterReader) readPerson(f []string) {
	if len(r.Staff) == maxPeople {
		r.fail("there may be %d employees at most", maxPeople)
	}
	p := Person{
		Name: r.people.define(r.scanner, f[0]), Most: slices.Repeat([]int{r.Days}, len(r.Shifts)),
		MaxMinutes: r.amount(f[2]), MinMinutes: r.amount(f[3]), MaxRun: r.amount(f[4]),
		MinRun: r.amount(f[5]), MinBreak: r.amount(f[6]), MaxWeekends: r.amount(f[7]),
	}
	for _, quota := range splitList(f[1]) {
		name, most, _ := strings.Cut(quota, "=")
		if shift := r.shift(name); r.ok() {
			p.Most[shift] = r.amount(most)
		}
	}
	r.Staff = append(r.Staff, p)
}

func splitList(text string) []string {
	return strings.FieldsFunc(text, func(c rune) bool { return c == '|' })
}

func (r *rosterReader) day(text string) int    { return r.parseInt(text, "a day", 0, r.Days-1) }
func (r *rosterReader) amount(text string) int { return r.parseInt(text, "an amount", 0, maxCount) }
func (r *rosterReader) shift(name string) int  { return r.shifts.find(r.scanner, name) }
