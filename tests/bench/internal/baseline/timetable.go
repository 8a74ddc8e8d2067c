package baseline

import (
	"math/bits"
	"slices"

	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

const empty = -1

type lecture struct{ course, cell int32 }

// cell is a room in a slot.
type cell struct {
	index, slot, room, day int32
	course, lecture        int32  // or empty
	hourBit                uint64 // 1 << hour
}

// timetable keeps the counts from which a move's cost follows. Scoring changes nothing: hard rules take constant time,
// and soft ones a few operations for each curriculum of the two courses.
type timetable struct {
	lectures     []lecture
	cells        []cell
	broken, cost int32

	courses, slots, rooms, days, curricula int32
	rivals                                 [][]int32 // by course: those that cannot share its slot, itself included
	areRivals                              []uint8   // by course and course
	curriculaOf                            [][]int32 // by course
	belongs                                []bool    // by course and curriculum
	standing                               []int32   // by course and room

	clashes   []int32  // by slot and course: lectures of its rivals, plus 1 if it is unavailable
	inRoom    []int32  // by course and room
	onDay     []int32  // by course and day
	daysShort []int32  // by course; negative if it has days to spare
	attending []int32  // by curriculum and slot
	busy      []uint64 // by curriculum and day: a bit for each hour with a lecture
}

// newTimetable places the lectures at random. It returns nil if they outnumber the cells.
func newTimetable(p *problem.Timetabling, random *random) *timetable {
	courses, slots, rooms, curricula := len(p.Courses), p.Slots(), len(p.Rooms), len(p.Curricula)
	t := &timetable{
		courses: int32(courses), slots: int32(slots), rooms: int32(rooms), days: int32(p.Days), curricula: int32(curricula),
		rivals: make([][]int32, courses), areRivals: make([]uint8, courses*courses),
		curriculaOf: make([][]int32, courses), belongs: make([]bool, courses*curricula),
		clashes: make([]int32, slots*courses), inRoom: make([]int32, courses*rooms), onDay: make([]int32, courses*p.Days),
		attending: make([]int32, curricula*slots), busy: make([]uint64, curricula*p.Days),
	}
	for _, set := range p.Exclusive() {
		for _, a := range set {
			for _, b := range set {
				if t.areRivals[a*courses+b] == 0 {
					t.areRivals[a*courses+b], t.rivals[a] = 1, append(t.rivals[a], int32(b))
				}
			}
		}
	}
	for q, curriculum := range p.Curricula {
		for _, c := range curriculum.Courses {
			t.belongs[c*curricula+q], t.curriculaOf[c] = true, append(t.curriculaOf[c], int32(q))
		}
	}
	var free []int32
	for i := range int32(slots * rooms) {
		slot, hours := i/t.rooms, int32(p.Hours)
		t.cells, free = append(t.cells, cell{i, slot, i % t.rooms, slot / hours, empty, empty, 1 << (slot % hours)}), append(free, i)
	}
	for c, course := range p.Courses {
		t.daysShort = append(t.daysShort, int32(course.MinDays))
		for _, room := range p.Rooms {
			t.standing = append(t.standing, int32(max(0, course.Students-room.Seats)))
		}
		for _, slot := range course.Unavailable {
			t.clashes[slot*courses+c]++
		}
		for range course.Lectures {
			if len(free) == 0 {
				return nil
			}
			i := random.below(len(free))
			at := &t.cells[free[i]]
			at.course, at.lecture = int32(c), int32(len(t.lectures))
			t.lectures, free = append(t.lectures, lecture{at.course, at.index}), slices.Delete(free, i, i+1)
			t.tally(at, 1, true)
		}
	}
	score := p.Score(picksOf(t.lectures))
	t.broken, t.cost = int32(score.Broken), int32(score.Cost)
	return t
}

func picksOf(lectures []lecture) (picks []problem.Pick) {
	for _, l := range lectures {
		picks = append(picks, problem.Pick{Who: int(l.course), What: int(l.cell)})
	}
	return picks
}

// brokenDelta and costDelta score the swap of two cells. The first has a lecture, and the second none of that course.
func (t *timetable) brokenDelta(from, to *cell) int32 {
	if from.slot == to.slot {
		return 0
	}
	a, b, here, there := from.course, to.course, from.slot*t.courses, to.slot*t.courses
	delta := t.clashes[there+a] - t.clashes[here+a] + 1
	if b != empty {
		delta += t.clashes[here+b] - t.clashes[there+b] + 1 - 2*int32(t.areRivals[a*t.courses+b])
	}
	return delta
}

func (t *timetable) costDelta(from, to *cell) int32 {
	if to.course == empty {
		return t.oneWay(from, to)
	}
	return t.oneWay(from, to) + t.oneWay(to, from)
}

func (t *timetable) oneWay(from, to *cell) (delta int32) {
	c := from.course
	if from.room != to.room {
		old, fresh := c*t.rooms+from.room, c*t.rooms+to.room
		delta = t.standing[fresh] - t.standing[old] + one(t.inRoom[fresh] == 0) - one(t.inRoom[old] == 1)
	}
	if from.slot == to.slot {
		return delta
	}
	if from.day != to.day {
		gained := one(t.onDay[c*t.days+to.day] == 0) - one(t.onDay[c*t.days+from.day] == 1)
		delta += problem.MissingDayCost * (max(0, t.daysShort[c]-gained) - max(0, t.daysShort[c]))
	}
	for _, q := range t.curriculaOf[c] {
		if to.course != empty && t.belongs[to.course*t.curricula+q] {
			continue // the curriculum keeps both slots
		}
		before := t.busy[q*t.days+from.day]
		after := before
		if t.attending[q*t.slots+from.slot] == 1 {
			after &^= from.hourBit
		}
		if from.day == to.day {
			after |= to.hourBit
		} else {
			other := t.busy[q*t.days+to.day]
			delta += isolation(other|to.hourBit) - isolation(other)
		}
		delta += isolation(after) - isolation(before)
	}
	return delta
}

func isolation(hours uint64) int32 {
	return problem.IsolationCost * int32(bits.OnesCount64(hours&^(hours<<1|hours>>1)))
}

func one(holds bool) int32 {
	if holds {
		return 1
	}
	return 0
}

func (t *timetable) swap(from, to *cell) {
	otherSlot := from.slot != to.slot
	t.tally(from, -1, otherSlot)
	t.tally(to, -1, otherSlot)
	from.course, from.lecture, to.course, to.lecture = to.course, to.lecture, from.course, from.lecture
	t.tally(from, 1, otherSlot)
	t.tally(to, 1, otherSlot)
}

// tally adds a cell's lecture to the counts, or takes it out. A change of room alone leaves out those of time.
func (t *timetable) tally(at *cell, change int32, withTime bool) {
	c := at.course
	if c == empty {
		return
	}
	t.lectures[at.lecture].cell = at.index
	t.inRoom[c*t.rooms+at.room] += change
	if !withTime {
		return
	}
	onDay := &t.onDay[c*t.days+at.day]
	t.daysShort[c] += one(*onDay > 0) - one(*onDay+change > 0)
	*onDay += change
	clashes := t.clashes[at.slot*t.courses:]
	for _, rival := range t.rivals[c] {
		clashes[rival] += change
	}
	for _, q := range t.curriculaOf[c] {
		if t.attending[q*t.slots+at.slot] += change; t.attending[q*t.slots+at.slot] > 0 {
			t.busy[q*t.days+at.day] |= at.hourBit
		} else {
			t.busy[q*t.days+at.day] &^= at.hourBit
		}
	}
}
