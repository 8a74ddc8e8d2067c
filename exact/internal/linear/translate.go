// Package linear translates a model to an integer linear program.
//
// Every solution of the model is a point of the program at the same cost, and every point of the program is a
// solution of the model at that cost or less. A column that stands for a function is tied to it only from the sides
// that matter, which keeps convex costs free of extra 0/1 columns.
package linear

import (
	"slices"

	"github.com/choosedb/choosedb/exact/internal/ilp"
	"github.com/choosedb/choosedb/internal/model"
)

// side says how an expression may err. With over it is never below the true value, with under never above.
type side uint8

const (
	over side = 1 << iota
	under
	both = over | under
)

func (s side) flipped() side { return s&over<<1 | s&under>>1 }

type limits struct{ columns, rows, entries, switches int }

// Beside a local search, only a program whose relaxation is quick and not mostly switches is worth a thread.
var (
	beside = limits{columns: 60_000, rows: 20_000, entries: 1_500_000, switches: 4_000}
	only   = limits{columns: 300_000, rows: 200_000, entries: 5_000_000, switches: 100_000}
)

// Translation is a program, and the way between its points and the model's states.
type Translation struct {
	Program *ilp.Program

	model    *model.Model
	limits   limits
	entries  int
	switches int
	offset   int64                       // of the objective
	values   []func(nodes []int64) int64 // by column

	variables []encoding
	nodes     []translated
	curves    map[curveKey]*translated
}

// translated is a node or a curve of one, and the sides from which it has been tied so far.
type translated struct {
	expression
	tied side
}

type curveKey struct {
	node  int32
	curve *model.Curve
}

// Translate returns nil if the model calls a function, or if its program would be too large to help.
func Translate(m *model.Model, alone bool) *Translation {
	t := &Translation{Program: &ilp.Program{}, model: m, limits: beside, nodes: make([]translated, len(m.Nodes)), curves: map[curveKey]*translated{}}
	if alone {
		t.limits = only
	}
	if model.Try(t.translate) != nil {
		return nil
	}
	return t
}

func (t *Translation) translate() {
	t.encodeVariables()
	for _, cause := range t.model.Causes {
		t.forbid(cause.Cost)
	}
	for _, level := range t.model.Levels {
		objective := t.term(level, over)
		t.offset = objective.constant
		for _, en := range t.fitting(objective) {
			t.Program.Cost[en.column] = en.coefficient
		}
	}
}

// forbid requires a cost to be 0.
func (t *Translation) forbid(cost model.Term) {
	if cost.Min() > 0 {
		t.require(1, expression{}, noCeiling)
		return
	}
	if cost.IsConstant() {
		return
	}
	node := &t.model.Nodes[cost.Node]
	if node.Kind == model.MatchNode && cost.Scale > 0 {
		t.eachMeeting(node, func(left, right expression) { t.require(noFloor, combine(1, left, 1, right), 1) })
		return
	}
	low, high, unbroken := zerosOf(cost)
	switch {
	case node.Kind == model.VariableNode && t.variables[cost.Node].options != nil || !unbroken:
		t.require(noFloor, t.term(cost, over), 0)
	case low == 0:
		t.require(noFloor, t.node(cost.Node, over), high)
	case high == node.Span:
		t.require(low, t.node(cost.Node, under), noCeiling)
	default:
		t.require(low, t.node(cost.Node, both), high)
	}
}

// zerosOf returns the first and the last value of its node at which a cost is 0, and whether it is 0 between them.
func zerosOf(cost model.Term) (low, high int64, unbroken bool) {
	low, count := cost.Curve.Span, int64(0)
	for _, p := range cost.Curve.Pieces {
		first, last := p.First, p.Last
		if cost.At(first) != 0 {
			first = last
		}
		if cost.At(last) != 0 {
			last = first
		}
		if cost.At(first) == 0 {
			low, high, count = min(low, first), max(high, last), count+last-first+1
		}
	}
	return low, high, count == high-low+1
}

func (t *Translation) term(term model.Term, s side) expression {
	if term.IsConstant() {
		return constant(term.Offset)
	}
	if term.Scale < 0 {
		s = s.flipped()
	}
	return combine(term.Scale, t.curve(term.Node, term.Curve, s), 1, constant(term.Offset))
}

func (t *Translation) node(id int32, s side) expression {
	known, node := &t.nodes[id], &t.model.Nodes[id]
	if s &^= known.tied; s == 0 {
		return known.expression
	}
	switch node.Kind {
	case model.VariableNode:
		known.expression = t.variables[id].of(func(option int64) int64 { return option })
	case model.SumNode:
		var sum expression
		for _, input := range node.Inputs {
			sum.add(1, t.term(input, s))
		}
		if known.expression = sum; len(sum.entries) > t.limits.entries {
			model.Abort(errUnfit)
		}
	case model.MatchNode:
		if known.tied == 0 {
			known.expression = t.column(0, 1, true, func(nodes []int64) int64 { return nodes[id] })
		}
		t.tieMatch(node, known.expression, s)
	default:
		model.Abort(errUnfit)
	}
	known.tied |= s
	return known.expression
}

func (t *Translation) tieMatch(node *model.Node, match expression, s side) {
	var possible expression
	t.eachMeeting(node, func(left, right expression) {
		if possible.add(1, left); s&over != 0 {
			t.require(noFloor, combine(1, combine(1, left, 1, right), -1, match), 1)
		}
		if s&under != 0 {
			t.require(noFloor, combine(1, combine(1, left, -1, right), 1, match), 1)
		}
	})
	if s&under != 0 {
		t.atMost(match, possible)
	}
}

// host is a model's host as a program sees it.
type host struct {
	model.Host
	*Translation
	hinted  []int64 // the state that point stands for
	point   []int64
	options []int64
}

// HostOf returns the host for the program.
func (t *Translation) HostOf(h model.Host) model.Host { return &host{Host: h, Translation: t} }

func (h *host) Cutoff() int64 {
	if cutoff := h.Host.Cutoff(); cutoff != model.NoCutoff {
		return cutoff - h.offset
	}
	return model.NoCutoff
}

func (h *host) Bound(lower int64) {
	h.Host.Bound(max(-2*model.Limit, min(lower, 2*model.Limit)) + h.offset)
}

func (h *host) Offer(point []int64) bool {
	h.options = h.options[:0]
	for i := range h.variables {
		h.options = append(h.options, h.variables[i].optionAt(point))
	}
	return h.Host.Offer(h.options)
}

func (h *host) Hint() []int64 {
	state := h.Host.Hint()
	if state == nil || slices.Equal(state, h.hinted) {
		return h.point
	}
	nodes, err := h.model.Evaluate(state)
	if err != nil {
		return h.point
	}
	h.hinted, h.point = slices.Clone(state), make([]int64, len(h.values))
	for column, value := range h.values {
		h.point[column] = max(h.Program.Lower[column], min(value(nodes), h.Program.Upper[column]))
	}
	return h.point
}
