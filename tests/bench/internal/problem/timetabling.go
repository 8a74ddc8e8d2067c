package problem

import "slices"

// The weights of ITC-2007's soft rules. A standing student and an extra room cost 1.
const (
	MissingDayCost = 5
	IsolationCost  = 2
)

// Timetabling is track 3 of ITC-2007. There is a pick for each lecture: its course, and slot*len(Rooms) + room.
// A slot is day*Hours + hour.
type Timetabling struct {
	Days, Hours int // Hours is at most 64
	Courses     []Course
	Rooms       []Room
	Curricula   []Curriculum
}

// Course is a series of lectures.
type Course struct {
	Name, Teacher               string
	Lectures, MinDays, Students int
	Unavailable                 []int // slots
}

// Room holds one lecture at a time.
type Room struct {
	Name  string
	Seats int
}

// Curriculum is a set of courses that share students.
type Curriculum struct {
	Name    string
	Courses []int
}

// ReadTimetabling reads a .ctt file.
func ReadTimetabling(file, text string) (*Timetabling, error) {
	s, t := newScanner(file, text), &Timetabling{}
	s.expect("Name:")
	s.words = nil
	header := func(key string, low, high int) int {
		s.expect(key + ":")
		return s.int(key, low, high)
	}
	courses, rooms := header("Courses", 1, 5000), header("Rooms", 1, 1000)
	t.Days, t.Hours = header("Days", 1, 100), header("Periods_per_day", 1, 64)
	curricula, constraints := header("Curricula", 0, 10_000), header("Constraints", 0, maxCount)
	courseNames, roomNames, curriculumNames := newNames("course"), newNames("room"), newNames("curriculum")
	for s.expect("COURSES:"); len(t.Courses) < courses && s.ok(); {
		t.Courses = append(t.Courses, Course{
			Name: courseNames.define(s, s.word("a course")), Teacher: s.word("a teacher"),
			Lectures: s.int("the number of lectures", 1, t.Slots()), MinDays: s.int("the least number of days", 0, maxCount),
			Students: s.int("the number of students", 0, maxCount),
		})
	}
	for s.expect("ROOMS:"); len(t.Rooms) < rooms && s.ok(); {
		t.Rooms = append(t.Rooms, Room{roomNames.define(s, s.word("a room")), s.int("the number of seats", 0, maxCount)})
	}
	for s.expect("CURRICULA:"); len(t.Curricula) < curricula && s.ok(); {
		name, members := curriculumNames.define(s, s.word("a curriculum")), []int{}
		for n := s.int("a curriculum's number of courses", 0, courses); len(members) < n && s.ok(); {
			members = append(members, courseNames.find(s, s.word("a course")))
		}
		t.Curricula = append(t.Curricula, Curriculum{name, sortedSet(members)})
	}
	s.expect("UNAVAILABILITY_CONSTRAINTS:")
	for i := 0; i < constraints && s.ok(); i++ {
		c := &t.Courses[courseNames.find(s, s.word("a course"))]
		c.Unavailable = sortedSet(append(c.Unavailable, s.int("a day", 0, t.Days-1)*t.Hours+s.int("a period", 0, t.Hours-1)))
	}
	s.expect("END.")
	s.end()
	return t, s.err
}

// Slots is the number of periods in the week.
func (t *Timetabling) Slots() int { return t.Days * t.Hours }

// Exclusive lists the sets of courses that have at most one lecture at a time: each curriculum, then each teacher's.
func (t *Timetabling) Exclusive() (sets [][]int) {
	for _, q := range t.Curricula {
		sets = append(sets, q.Courses)
	}
	teachers := map[string]int{}
	for c, course := range t.Courses {
		if _, known := teachers[course.Teacher]; !known {
			teachers[course.Teacher], sets = len(sets), append(sets, nil)
		}
		sets[teachers[course.Teacher]] = append(sets[teachers[course.Teacher]], c)
	}
	return sets
}

// Score gives the competition's cost. Each pair of lectures that clash is one broken rule.
func (t *Timetabling) Score(picks []Pick) Score {
	broken, cost := 0, 0
	slots, rooms := make([][]int, len(t.Courses)), make([][]int, len(t.Courses))
	inSlot, taken := make([][]int, t.Slots()), map[int]bool{}
	for _, p := range picks {
		if !p.within(len(t.Courses), t.Slots()*len(t.Rooms)) {
			broken++
			continue
		}
		course, slot, room := t.Courses[p.Who], p.What/len(t.Rooms), p.What%len(t.Rooms)
		broken += count(taken[p.What]) + count(slices.Contains(course.Unavailable, slot))
		for _, other := range inSlot[slot] {
			broken += count(t.clash(p.Who, other))
		}
		cost += max(0, course.Students-t.Rooms[room].Seats)
		taken[p.What], inSlot[slot] = true, append(inSlot[slot], p.Who)
		slots[p.Who], rooms[p.Who] = append(slots[p.Who], slot), append(rooms[p.Who], room)
	}
	for c, course := range t.Courses {
		days := map[int]bool{}
		for _, slot := range slots[c] {
			days[slot/t.Hours] = true
		}
		broken += count(len(slots[c]) != course.Lectures)
		cost += MissingDayCost*max(0, course.MinDays-len(days)) + max(0, len(sortedSet(rooms[c]))-1)
	}
	for _, q := range t.Curricula {
		busy := map[int]bool{}
		for _, c := range q.Courses {
			for _, slot := range slots[c] {
				busy[slot] = true
			}
		}
		for slot := range busy {
			before, after := slot%t.Hours > 0 && busy[slot-1], (slot+1)%t.Hours > 0 && busy[slot+1]
			cost += IsolationCost * count(!before && !after)
		}
	}
	return Score{broken, float64(cost)}
}

func (t *Timetabling) clash(a, b int) bool {
	return t.Courses[a].Teacher == t.Courses[b].Teacher || slices.ContainsFunc(t.Curricula, func(q Curriculum) bool {
		return slices.Contains(q.Courses, a) && slices.Contains(q.Courses, b)
	})
}
