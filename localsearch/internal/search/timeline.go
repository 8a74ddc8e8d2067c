package search

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// leastHorizon is the fewest options of a choice that is taken for a time.
const leastHorizon = 24

// timeline is what the checks say about choices of wide intervals, read as tasks that start at some time. It only
// guides moves, and leaves out the causes that it cannot read.
type timeline struct {
	tasks  []task
	taskOf []int32 // by variable, or -1
	limits []limit
}

type task struct {
	variable int32
	uses     []use   // those of one limit are together
	after    []int32 // the tasks that must start no later
	rivals   []int32 // the tasks that it may come before or after
	excluded []int32 // those of them that it cannot start together with
}

// limit is a cause that holds while a sum of loads is at most its room.
type limit struct {
	room int64
	// given has the loads that rest on no time.
	given []model.Term
}

// use is a load on a limit, as steps over the task's start less that of another task. Without another it is the start.
type use struct {
	steps        []step
	limit, other int32
}

// lasts reports whether the load is more than a meeting in one value, which any kind of option may have.
func (u use) lasts() bool { return len(u.steps) != 3 || u.steps[1].last > u.steps[0].last+1 }

// step is a load up to and with some point.
type step struct{ last, load int64 }

// gap is a node that is a task's start, or the difference of two, plus a constant.
type gap struct {
	plus, minus int32 // minus may be -1
	offset      int64
}

type timelineReader struct {
	*space
	*timeline
	isTimed []bool // by node
}

// readTimeline returns nil unless some tasks must keep apart.
func (s *space) readTimeline() *timeline {
	m := s.Model
	r := &timelineReader{space: s, timeline: &timeline{taskOf: slices.Repeat([]int32{-1}, len(m.Variables))}, isTimed: make([]bool, len(m.Nodes))}
	for variable, menu := range s.allowed {
		if d := menu.domain; d.IsInterval() && d.Size() >= leastHorizon && d.Null() < 0 && s.poolOf[variable] < 0 {
			r.taskOf[variable], r.isTimed[variable] = int32(len(r.tasks)), true
			r.tasks = append(r.tasks, task{variable: int32(variable)})
		}
	}
	if len(r.tasks) < 2 {
		return nil
	}
	for id := len(m.Variables); id < len(m.Nodes); id++ {
		r.isTimed[id] = slices.ContainsFunc(m.Nodes[id].Inputs, func(t model.Term) bool { return !t.IsConstant() && r.isTimed[t.Node] })
	}
	for i := 0; i < len(m.Causes) && (i%1024 != 0 || s.ctx.Err() == nil); i++ {
		if cost := m.Causes[i].Cost; !cost.IsConstant() && r.isTimed[cost.Node] && !m.Narrows(m.Causes[i]) {
			r.readCause(cost)
		}
	}
	isContested := false
	for i := range r.tasks {
		t := &r.tasks[i]
		slices.Sort(t.rivals)
		t.rivals = slices.Compact(t.rivals)
		isContested = isContested || len(t.uses) > len(t.after) && slices.ContainsFunc(t.uses, use.lasts)
	}
	if !isContested {
		return nil
	}
	return r.timeline
}

// readLoad reads a term as steps over a gap, which are nil unless it is one. Of a cost, they only say where it is 0.
func (r *timelineReader) readLoad(t model.Term, stepsOf func(model.Term) []step) (gap, []step) {
	node := &r.Model.Nodes[t.Node]
	isStart := func(t model.Term) bool { return t.IsLinear() && int(t.Node) < len(r.taskOf) && r.taskOf[t.Node] >= 0 }
	if node.Kind == model.VariableNode && r.taskOf[t.Node] >= 0 {
		return gap{plus: r.taskOf[t.Node], minus: -1}, stepsOf(t)
	}
	if len(node.Inputs) != 2 || !isStart(node.Inputs[0]) || !isStart(node.Inputs[1]) {
		return gap{}, nil
	}
	a, b := node.Inputs[0], node.Inputs[1]
	if a.Scale < b.Scale {
		a, b = b, a
	}
	switch g := (gap{plus: r.taskOf[a.Node], minus: r.taskOf[b.Node]}); {
	case node.Kind == model.SumNode && a.Scale == 1 && b.Scale == -1:
		g.offset = a.Offset + b.Offset
		return g, stepsOf(t)
	case node.Kind == model.MatchNode && a.Scale == 1 && b.Scale == 1:
		g.offset = a.Offset - b.Offset
		return g, []step{{-1, t.At(0)}, {0, t.At(1)}, {1, t.At(0)}}
	}
	return gap{}, nil
}

// readCause reads a function of one gap, or a bound on a sum of such functions.
func (r *timelineReader) readCause(cost model.Term) {
	if g, steps := r.readLoad(cost, zeroSteps); steps != nil {
		r.limits = append(r.limits, limit{})
		r.addUse(g, steps, true)
		return
	}
	node := &r.Model.Nodes[cost.Node]
	if node.Kind != model.SumNode {
		return
	}
	// A sum that must be high is read by what its inputs fall short.
	zeros, loads := zeroSteps(cost), slices.Clone(node.Inputs)
	if len(zeros) != 2 {
		return
	}
	l := limit{room: zeros[0].last}
	if zeros[0].load > 0 {
		l.room = -zeros[0].last - 1
		for i, t := range loads {
			l.room, loads[i] = l.room+t.Max(), t.Times(-1).Plus(t.Max())
		}
	}
	var gaps []gap
	var steps [][]step
	for _, t := range loads {
		if t.IsConstant() || !r.isTimed[t.Node] {
			l.given = append(l.given, t)
			continue
		}
		g, load := r.readLoad(t, stepsOf)
		if gaps, steps = append(gaps, g), append(steps, load); load == nil {
			return
		}
	}
	r.limits = append(r.limits, l)
	for i, g := range gaps {
		r.addUse(g, steps[i], false)
	}
}

// addUse adds a load on the last limit to the tasks of a gap. With isWhole, the limit has no other.
func (r *timelineReader) addUse(g gap, steps []step, isWhole bool) {
	id, last := int32(len(r.limits)-1), len(steps)-1
	forwards, backwards := make([]step, len(steps)), make([]step, len(steps))
	for i, s := range steps {
		forwards[i], backwards[last-i] = step{s.last - g.offset, s.load}, step{model.Limit, s.load}
		if i > 0 {
			backwards[last-i].last = -(forwards[i-1].last + 1)
		}
	}
	forwards[last].last = model.Limit
	plus := &r.tasks[g.plus]
	if plus.uses = append(plus.uses, use{forwards, id, g.minus}); g.minus < 0 {
		return
	}
	minus := &r.tasks[g.minus]
	minus.uses = append(minus.uses, use{backwards, id, g.plus})
	switch {
	case isWhole && last == 1 && steps[0].load > 0:
		if forwards[0].last >= -1 {
			plus.after = append(plus.after, g.minus)
		}
	case isWhole && last == 1:
		if backwards[0].last >= -1 {
			minus.after = append(minus.after, g.plus)
		}
	default:
		plus.rivals, minus.rivals = append(plus.rivals, g.minus), append(minus.rivals, g.plus)
		if isWhole && last == 2 && forwards[0].load == 0 && forwards[0].last < 0 && forwards[1].last >= 0 {
			plus.excluded, minus.excluded = append(plus.excluded, g.minus), append(minus.excluded, g.plus)
		}
	}
}

func appendStep(steps []step, last, load int64) []step {
	if n := len(steps); n > 0 && steps[n-1].load == load {
		steps = steps[:n-1]
	}
	return append(steps, step{last, load})
}

// zeroSteps returns the load that is 0 where a cost is, and otherwise 1. A piece can be 0 only at an end, or throughout.
func zeroSteps(cost model.Term) (steps []step) {
	for _, p := range cost.Curve.Pieces {
		for _, x := range [3]int64{p.First, max(p.First, p.Last-1), p.Last} {
			steps = appendStep(steps, x, min(1, cost.At(x)))
		}
	}
	return steps
}

// stepsOf returns nil for a term with a long slope.
func stepsOf(t model.Term) (steps []step) {
	for _, p := range t.Curve.Pieces {
		if p.Slope == 0 {
			steps = appendStep(steps, p.Last, t.At(p.Last))
			continue
		}
		if p.Last-p.First > 2 {
			return nil
		}
		for x := p.First; x <= p.Last; x++ {
			steps = appendStep(steps, x, t.At(x))
		}
	}
	return steps
}
