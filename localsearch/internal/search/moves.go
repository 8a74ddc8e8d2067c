package search

import (
	"cmp"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// armedChoices is the most choices of one view that get arms of their own.
	armedChoices = 4
	// armedColumns is the most fixed columns of one view whose classes guide moves.
	armedColumns = 4
	// groupSize is the most rows that move together.
	groupSize = 12
)

// arms lists the kinds of move that the shapes of the views allow.
func (w *worker) arms() []arm {
	arms := []arm{
		{propose: (*worker).changeAny},
	}
	if w.team.Earlier != nil && w.Model.Surcharge != model.False {
		arms = append(arms, arm{propose: (*worker).revertAny})
	}
	if len(w.Model.Causes) > 0 {
		arms = append(arms, arm{propose: (*worker).changeBlamed})
		if !w.Model.Costly {
			arms = append(arms, arm{run: (*worker).eject}, arm{run: (*worker).kempe})
		}
	}
	if len(w.Model.Views) > 1 || len(w.Model.Views[0].Distinct) > 1 {
		arms = append(arms, arm{propose: (*worker).changeTwo})
	}
	for _, r := range w.routes() {
		arms = append(arms, (&rerouting{route: r, worker: w}).arms()...)
	}
	for i := range w.pools {
		if l := w.listsOf(&w.pools[i]); l != nil {
			arms = append(arms, (&queueing{lists: l}).arms()...)
		}
	}
	for _, c := range w.crowds() {
		arms = append(arms, c.arms()...)
	}
	for v := range w.Model.Views {
		if view := &w.Model.Views[v]; view.Rows > 1 && len(arms) < 200 {
			arms = append(arms, w.armsOf(view)...)
		}
	}
	return arms
}

// cut is some choices of a view's rows, which move together.
type cut struct {
	*model.View
	choices []int
	pooled  bool // one of them is DISTINCT
}

func (w *worker) armsOf(view *model.View) (arms []arm) {
	whole := cut{View: view, pooled: slices.Contains(view.Distinct, true)}
	var cuts []cut
	for choice, distinct := range view.Distinct {
		whole.choices = append(whole.choices, choice)
		if len(view.Distinct) <= armedChoices {
			cuts = append(cuts, cut{view, []int{choice}, distinct})
		}
	}
	if len(whole.choices) > 1 {
		cuts = append(cuts, whole)
	}
	groupings := groupingsOf(view)
	for _, c := range cuts {
		add := func(propose func(*worker) bool) {
			arms = append(arms, arm{propose: propose})
		}
		if len(w.Model.Views) > 1 || len(view.Distinct) > 1 {
			add(c.change)
		}
		add(c.swap)
		if first := w.domain(view.Variable(0, c.choices[0])); len(c.choices) == 1 && first.IsInterval() && first.Size() > 3 {
			if c.pooled {
				add(c.reverse)
				add(c.shift)
			} else {
				add(c.transfer)
			}
		}
		for _, g := range groupings {
			add(func(w *worker) bool { return c.swapWithin(w, g) })
			if c.pooled {
				continue
			}
			add(func(w *worker) bool { return c.align(w, g) })
			add(func(w *worker) bool { return c.changeRun(w, g) })
			add(func(w *worker) bool { return c.swapRuns(w, g) })
		}
	}
	return arms
}

// grouping is a view's rows by the value of one fixed column, each group in the order of the other columns.
type grouping struct {
	groups         [][]int32
	groupOf, place []int32 // by row
}

// rowsInOrder sorts a view's rows by their fixed columns.
func rowsInOrder(view *model.View) []int32 {
	order := make([]int32, view.Rows)
	for row := range order {
		order[row] = int32(row)
	}
	slices.SortStableFunc(order, func(a, b int32) int {
		for _, classes := range view.Classes {
			if classes[a] != classes[b] {
				return cmp.Compare(classes[a], classes[b])
			}
		}
		return 0
	})
	return order
}

func groupingsOf(view *model.View) (groupings []*grouping) {
	order := rowsInOrder(view)
	for _, classes := range view.Classes {
		count := slices.Max(classes) + 1
		if count == 1 || 4*count > 3*view.Rows || len(groupings) == armedColumns {
			continue
		}
		g := &grouping{groups: make([][]int32, count), groupOf: classes, place: make([]int32, view.Rows)}
		for _, row := range order {
			g.place[row] = int32(len(g.groups[classes[row]]))
			g.groups[classes[row]] = append(g.groups[classes[row]], row)
		}
		groupings = append(groupings, g)
	}
	return groupings
}

func (w *worker) anyVariable() int32 { return int32(w.random.below(len(w.allowed))) }

func (w *worker) change(variable int32) bool { return w.assign(variable, w.nearOption(variable)) }

func (w *worker) changeAny() bool { return w.change(w.anyVariable()) }

func (w *worker) changeTwo() bool {
	x, y := w.anyVariable(), w.anyVariable()
	return (w.poolOf[x] < 0 || w.poolOf[x] != w.poolOf[y]) && w.change(x) && w.change(y)
}

// changeBlamed changes a variable that could mend a broken cause.
func (w *worker) changeBlamed() bool {
	broken := w.Broken()
	if len(broken) == 0 {
		return false
	}
	blamed := w.Blame(w.random.among(broken))
	return len(blamed) > 0 && w.change(w.random.among(blamed))
}

// copyOption has one variable take what another has.
func (w *worker) copyOption(to, from int32) bool {
	option := w.Option(from)
	if mine, other := w.domain(to), w.domain(from); mine != other {
		option = mine.Like(other, option)
	}
	return w.put(to, option)
}

func (c cut) anyRow(w *worker) int32 { return int32(w.random.below(int(c.Rows))) }

func (c cut) change(w *worker) bool {
	row := c.anyRow(w)
	for _, choice := range c.choices {
		if !w.change(c.Variable(row, choice)) {
			return false
		}
	}
	return true
}

// copyRow has one row take the options that another has.
func (c cut) copyRow(w *worker, to, from int32) bool {
	for _, choice := range c.choices {
		if !w.copyOption(c.Variable(to, choice), c.Variable(from, choice)) {
			return false
		}
	}
	return true
}

func (c cut) exchange(w *worker, a, b int32) bool { return c.copyRow(w, a, b) && c.copyRow(w, b, a) }

// swap exchanges the options of two rows. Where most rows choose alike, it looks a while for two that differ.
func (c cut) swap(w *worker) bool {
	for try := 0; try < 8 && len(w.move) == 0; try++ {
		if !c.exchange(w, c.anyRow(w), c.anyRow(w)) {
			return false
		}
	}
	return true
}

func (g *grouping) mate(w *worker, row int32) int32 {
	group := g.groups[g.groupOf[row]]
	return w.random.among(group)
}

func (c cut) swapWithin(w *worker, g *grouping) bool {
	row := c.anyRow(w)
	return c.exchange(w, row, g.mate(w, row))
}

// align has a row choose as another of its group does.
func (c cut) align(w *worker, g *grouping) bool {
	row := c.anyRow(w)
	return c.copyRow(w, row, g.mate(w, row))
}

// stretch returns a few rows that follow one another in a group: in a small group, often all.
func (g *grouping) stretch(w *worker, row int32) (group []int32, from, to int) {
	group = g.groups[g.groupOf[row]]
	if len(group) <= groupSize && w.random.oneIn(2) {
		return group, 0, len(group)
	}
	from = int(g.place[row])
	return group, from, min(len(group), from+2+w.random.below(1+w.random.below(groupSize-1)))
}

// changeRun gives a stretch of a group one option.
func (c cut) changeRun(w *worker, g *grouping) bool {
	group, from, to := g.stretch(w, c.anyRow(w))
	for _, choice := range c.choices {
		leader := c.Variable(group[from], choice)
		option := w.randomOption(leader, &w.random)
		for _, row := range group[from:to] {
			variable := c.Variable(row, choice)
			w.put(variable, w.domain(variable).Like(w.domain(leader), option)) // a row that may not stays
		}
	}
	return true
}

// swapRuns exchanges the same stretch of two groups, as two people exchange some days of their rosters.
func (c cut) swapRuns(w *worker, g *grouping) bool {
	group, from, to := g.stretch(w, c.anyRow(w))
	other := g.groups[g.groupOf[c.anyRow(w)]]
	for i := from; i < min(to, len(other)); i++ {
		if !c.exchange(w, group[i], other[i]) {
			return false
		}
	}
	return true
}

// transfer moves an amount from one row to another, which keeps their sum.
func (c cut) transfer(w *worker) bool {
	x, y := c.Variable(c.anyRow(w), c.choices[0]), c.Variable(c.anyRow(w), c.choices[0])
	amount := w.stride(w.domain(x).Size())
	if w.random.oneIn(8) {
		amount = -w.Option(x)
	}
	return x != y && w.put(x, w.Option(x)+amount) && w.put(y, w.Option(y)-amount)
}

// places returns a variable of a DISTINCT interval and two of its options, the lower first.
func (c cut) places(w *worker) (variable int32, low, high int64) {
	variable = c.Variable(c.anyRow(w), c.choices[0])
	low, high = w.Option(variable), w.nearOption(variable)
	if null := w.domain(variable).Null(); low == null || high == null || max(low-high, high-low) > 4*int64(c.Rows) {
		return variable, 0, -1
	}
	return variable, min(low, high), max(low, high)
}

// rearrange moves whoever has each option from low to high of a variable's domain to another of them.
func (w *worker) rearrange(variable int32, low, high int64, target func(place int64) int64) bool {
	w.Work += high - low
	for place := low; place <= high; place++ {
		if owner := w.owners.of(variable, place); owner >= 0 && !w.put(owner, w.domain(owner).Like(w.domain(variable), target(place))) {
			return false
		}
	}
	return true
}

// reverse turns a stretch of an order round.
func (c cut) reverse(w *worker) bool {
	variable, low, high := c.places(w)
	return w.rearrange(variable, low, high, func(place int64) int64 { return low + high - place })
}

// shift takes up to three places from one end of a stretch of an order to the other, and may turn them round.
func (c cut) shift(w *worker) bool {
	variable, low, high := c.places(w)
	if high <= low {
		return false
	}
	length, turned, forwards := min(1+w.random.below64(3), high-low), w.random.oneIn(2), w.random.oneIn(2)
	return w.rearrange(variable, low, high, func(place int64) int64 {
		if !forwards {
			place = low + high - place
		}
		switch offset := place - low; {
		case offset >= length:
			place -= length
		case turned:
			place = high - offset
		default:
			place = high - length + 1 + offset
		}
		if !forwards {
			place = low + high - place
		}
		return place
	})
}
