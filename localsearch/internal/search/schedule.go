package search

import (
	"cmp"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// scheduler makes moves in the order of a timeline's tasks. It takes them by their starts, with one moved elsewhere, and
// starts each as early as those before it allow: serial schedule generation.
type scheduler struct {
	*worker
	line *timeline
	// order has the tasks, nearly sorted by their starts.
	order, plan []int32
	starts      []int64 // by task
	status      []placing
	room        []int64 // by limit
	others      []int32 // the variables that are no task
	// critical has pairs of rivals of which the second waits for the first, and holds up the objective. It and order are
	// good while the state has had this many commits.
	critical [][2]int32
	known    int64
	pressed  []int32 // scratch
}

type placing uint8

const (
	waiting placing = iota
	awaited         // its predecessors are being placed
	placed
)

// scheduler returns nil unless the model has a timeline.
func (w *worker) scheduler() *scheduler {
	if w.Model.Costly || w.timeline() == nil {
		return nil
	}
	line := w.timeline()
	tasks := len(line.tasks)
	s := &scheduler{worker: w, line: line, known: -1, starts: make([]int64, tasks), status: make([]placing, tasks), room: make([]int64, len(line.limits))}
	for variable, task := range line.taskOf {
		if task >= 0 {
			s.order = append(s.order, task)
		} else if w.matters[variable] && w.allowed[variable].count > 1 {
			s.others = append(s.others, int32(variable))
		}
	}
	return s
}

func (s *scheduler) arms() []arm {
	var arms []arm
	for _, fillsGaps := range []bool{true, false} {
		for _, plan := range []func() bool{
			s.overtake,
			func() bool { return s.reorder(true, false) },
			func() bool { return s.reorder(false, false) },
			func() bool { return s.reorder(false, true) },
		} {
			arms = append(arms, arm{propose: func(*worker) bool { return plan() && s.generate(fillsGaps) }})
		}
	}
	if len(s.others) > 0 {
		arms = append(arms, arm{run: func(_ *worker, threshold float64) (float64, bool) { return s.changeOther(threshold) }})
	}
	return arms
}

// compact starts each task as early as the present order allows.
func (s *scheduler) compact() {
	// Filling gaps takes up to the cube of the tasks.
	const fewTasks = 300
	s.sortPlan()
	if s.clearMove(); s.generate(len(s.plan) <= fewTasks) {
		s.Try(s.move)
		s.commit()
	}
}

func (s *scheduler) start(task int32) int64 { return s.Option(s.line.tasks[task].variable) }

func (s *scheduler) sortPlan() {
	if s.known != s.commits {
		slices.SortStableFunc(s.order, func(a, b int32) int { return cmp.Compare(s.start(a), s.start(b)) })
		s.Work += int64(len(s.order))
		s.known, s.critical = s.commits, s.critical[:0]
	}
	s.plan = append(s.plan[:0], s.order...)
}

// overtake puts a task before a rival that it waits for, on a chain of waiting that ends in the objective.
func (s *scheduler) overtake() bool {
	if s.sortPlan(); len(s.critical) == 0 {
		s.findCritical()
	}
	if len(s.critical) == 0 {
		return false
	}
	pair := s.critical[s.random.below(len(s.critical))]
	first, second := slices.Index(s.plan, pair[0]), slices.Index(s.plan, pair[1])
	if s.random.oneIn(2) {
		s.plan = slices.Insert(slices.Delete(s.plan, second, second+1), first, pair[1])
	} else {
		s.plan = slices.Insert(slices.Delete(s.plan, first, first+1), second, pair[0])
	}
	return true
}

// findCritical follows the waiting back from a late task whose start the objective would gain by, or suffer from.
func (s *scheduler) findCritical() {
	const lateTasks = 24
	s.pressed = s.pressed[:0]
	for _, task := range s.order[max(0, len(s.order)-lateTasks):] {
		variable := s.line.tasks[task].variable
		if s.clearMove(); s.put(variable, s.start(task)+1) {
			s.Try(s.move)
			if s.Finish(); s.blend() > 0 {
				s.pressed = append(s.pressed, task)
			}
			s.Undo()
		}
	}
	if s.clearMove(); len(s.pressed) == 0 {
		return
	}
	for task := range s.starts {
		s.starts[task] = s.start(int32(task))
	}
	for task := s.random.among(s.pressed); task >= 0; {
		t, awaited, ties := &s.line.tasks[task], int32(-1), 0
		for i := range t.uses {
			if u := &t.uses[i]; u.other >= 0 && s.starts[u.other] < s.starts[task] {
				if load, next := s.loadAt(u, s.starts[task]-1); load > 0 && next == s.starts[task] {
					if ties++; s.random.below(ties) == 0 {
						awaited = u.other
					}
				}
			}
		}
		if _, isRival := slices.BinarySearch(t.rivals, awaited); isRival {
			s.critical = append(s.critical, [2]int32{awaited, task})
		}
		task = awaited
	}
}

// reorder moves a task to the place of a rival, or exchanges the two. With isNear that is the next rival on one side.
func (s *scheduler) reorder(isNear, exchanges bool) bool {
	s.sortPlan()
	from, to := s.random.below(len(s.plan)), s.random.below(len(s.plan))
	task := s.plan[from]
	if rivals, way := s.line.tasks[task].rivals, 1-2*s.random.below(2); len(rivals) > 0 {
		skipped := 0
		if !isNear {
			skipped = s.random.below(1 + s.random.below(len(rivals)))
		}
		for at := from + way; at >= 0 && at < len(s.plan) && skipped >= 0; at += way {
			if _, isRival := slices.BinarySearch(rivals, s.plan[at]); isRival {
				to, skipped = at, skipped-1
			}
		}
	}
	if exchanges {
		s.plan[from], s.plan[to] = s.plan[to], s.plan[from]
	} else {
		s.plan = slices.Insert(slices.Delete(s.plan, from, from+1), to, task)
	}
	return true
}

// changeOther changes a choice that is no time, such as a machine, and schedules anew.
func (s *scheduler) changeOther(threshold float64) (cost float64, accepted bool) {
	s.openChain()
	if !s.change(s.random.among(s.others)) || len(s.move) == 0 || s.moveLimit-s.moves < 2 {
		s.moves++
		return 0, false
	}
	s.link()
	s.sortPlan()
	if s.clearMove(); s.generate(true) {
		s.link()
	}
	return s.endChain(threshold)
}

// generate puts the move to the plan's schedule together. Without fillsGaps, which is slower, a task never starts before
// one that is earlier in the plan and excludes it.
func (s *scheduler) generate(fillsGaps bool) bool {
	for i := range s.line.limits {
		l := &s.line.limits[i]
		s.room[i] = l.room
		for _, t := range l.given {
			s.room[i] -= s.Value(t)
		}
	}
	s.Work += int64(len(s.room) / 4)
	clear(s.status)
	for _, task := range s.plan {
		if !s.goesOn() {
			return false
		}
		s.place(task, fillsGaps)
	}
	for task, start := range s.starts {
		if !s.put(s.line.tasks[task].variable, start) {
			return false
		}
	}
	return true
}

func (s *scheduler) place(id int32, fillsGaps bool) {
	if s.status[id] != waiting {
		return
	}
	s.status[id] = awaited
	t := &s.line.tasks[id]
	menu := s.allowed[t.variable]
	for _, earlier := range t.after {
		s.place(earlier, fillsGaps)
	}
	// A task that fits nowhere starts last, and the circuit finds what that breaks.
	latest, start := menu.at(menu.count-1), menu.at(0)
	for i := 0; i < len(t.excluded) && !fillsGaps; i++ {
		if other := t.excluded[i]; s.status[other] == placed {
			start = max(start, s.starts[other])
		}
	}
	start = menu.from(min(start, latest))
	for clean, at := 0, 0; clean < len(t.uses) && start < latest; {
		next, end := s.nextFit(t.uses, at, start)
		if clean += end - at; next > start {
			clean, start = 0, menu.from(min(next, latest))
			continue
		}
		if at = end; at == len(t.uses) {
			at = 0
		}
	}
	s.starts[id], s.status[id] = start, placed
	for i := range t.uses {
		if u := &t.uses[i]; u.other < 0 || s.status[u.other] == placed {
			load, _ := s.loadAt(u, start)
			s.room[u.limit] -= load
		}
	}
	s.Work += int64(len(t.uses))
}

// loadAt returns the load of a use at a start, and the first start at which it may be another.
func (s *scheduler) loadAt(u *use, start int64) (load, next int64) {
	var origin int64
	if u.other >= 0 {
		origin = s.starts[u.other]
	}
	i := 0
	for u.steps[i].last < start-origin {
		i++
	}
	return u.steps[i].load, origin + u.steps[i].last + 1
}

// nextFit takes the uses of one limit, from at to end. It returns start if they fit there, and otherwise a later one to try.
func (s *scheduler) nextFit(uses []use, at int, start int64) (next int64, end int) {
	limit, total := uses[at].limit, int64(0)
	next = model.Limit
	for end = at; end < len(uses) && uses[end].limit == limit; end++ {
		if u := &uses[end]; u.other < 0 || s.status[u.other] == placed {
			if load, until := s.loadAt(u, start); load > 0 {
				total, next = total+load, min(next, until)
			}
		}
	}
	if s.Work++; total == 0 || total <= s.room[limit] {
		return start, end
	}
	return next, end
}
