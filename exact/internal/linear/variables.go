package linear

import (
	"maps"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// mostOptions is the most options that get a 0/1 column each. Larger tables are left to membership.
	mostOptions = 1000
	// fewPieces is the most pieces that the curves of an interval may have, for it to stay one integer.
	fewPieces = 4
)

// encoding is a variable as one integer column, or as a truth for each of its options.
type encoding struct {
	number  expression
	options []int64
	truths  []expression
}

func (t *Translation) encodeVariables() {
	m := t.model
	listed := make([]bool, len(m.Variables))
	note := func(term *model.Term, always bool) {
		if !term.IsConstant() && int(term.Node) < len(listed) {
			domain := m.Variables[term.Node].Domain
			listed[term.Node] = listed[term.Node] || always ||
				!term.IsLinear() && (!domain.IsInterval() || domain.Size() <= 12 || len(term.Curve.Pieces) > fewPieces)
		}
	}
	m.Roots(func(term *model.Term) { note(term, false) })
	for i := range m.Nodes {
		for j := range m.Nodes[i].Inputs {
			note(&m.Nodes[i].Inputs[j], m.Nodes[i].Kind == model.MatchNode)
		}
	}
	for i, v := range m.Variables {
		view := &m.Views[v.View]
		t.variables = append(t.variables, t.encode(int32(i), listed[i] || view.Distinct[v.Choice] && view.Rows > 1))
	}
	for v := range m.Views {
		for choice, distinct := range m.Views[v].Distinct {
			if distinct && m.Views[v].Rows > 1 {
				t.keepDistinct(&m.Views[v], choice)
			}
		}
	}
}

func (t *Translation) encode(variable int32, listed bool) (e encoding) {
	allowed := t.model.Variables[variable].Allowed
	count := allowed.Count()
	if count == 0 || listed && count > mostOptions {
		model.Abort(errUnfit)
	}
	if !listed && count > 2 {
		e.number = t.column(allowed.At(0), allowed.At(count-1), false, func(nodes []int64) int64 { return nodes[variable] })
		return e
	}
	// Of two options, the first is the lack of the second.
	var all expression
	for rank := range count {
		option, truth := allowed.At(rank), expression{}
		if rank > 0 || count > 2 {
			truth = t.column(0, 1, false, func(nodes []int64) int64 { return model.Truth(nodes[variable] == option).Offset })
		}
		all.add(1, truth)
		e.options, e.truths = append(e.options, option), append(e.truths, truth)
	}
	if count > 2 {
		t.require(1, all, 1)
	} else {
		e.truths[0] = combine(1, constant(1), -1, all)
	}
	return e
}

// of returns a function of the option, which must be the identity unless the options are listed.
func (e *encoding) of(value func(option int64) int64) expression {
	if e.options == nil {
		return e.number
	}
	// The truths add up to 1, so the commonest value can go into the constant.
	counts, commonest := map[int64]int{}, value(e.options[0])
	for _, option := range e.options {
		v := value(option)
		if counts[v]++; counts[v] > counts[commonest] {
			commonest = v
		}
	}
	if 2*counts[commonest] <= len(e.options) && counts[0] > 0 {
		commonest = 0
	}
	sum := constant(commonest)
	for i, option := range e.options {
		if v := value(option); v != commonest {
			sum.add(v-commonest, e.truths[i])
		}
	}
	return sum
}

func (e expression) at(point []int64) int64 {
	value := e.constant
	for _, en := range e.entries {
		value += en.coefficient * point[en.column]
	}
	return value
}

func (e *encoding) optionAt(point []int64) int64 {
	if e.options == nil {
		return e.number.at(point)
	}
	return e.options[max(0, slices.IndexFunc(e.truths, func(truth expression) bool { return truth.at(point) == 1 }))]
}

// truthsBy returns, for each value that a function of a listed variable takes, the truth that it does.
func (e *encoding) truthsBy(value func(option int64) int64) map[int64]*expression {
	truths := map[int64]*expression{}
	for i, option := range e.options {
		if v := value(option); v != model.Absent {
			if truths[v] == nil {
				truths[v] = &expression{}
			}
			truths[v].add(1, e.truths[i])
		}
	}
	return truths
}

// eachMeeting visits, for each value that both sides of a match can take, the truths that they do.
func (t *Translation) eachMeeting(match *model.Node, visit func(left, right expression)) {
	x, y := match.Inputs[0], match.Inputs[1]
	left, right := t.variables[x.Node].truthsBy(x.At), t.variables[y.Node].truthsBy(y.At)
	for _, value := range slices.Sorted(maps.Keys(left)) {
		if right[value] != nil {
			visit(*left[value], *right[value])
		}
	}
}

func (t *Translation) keepDistinct(view *model.View, choice int) {
	takers := map[int64][]expression{}
	for row := range view.Rows {
		variable := view.Variable(row, choice)
		e, domain := &t.variables[variable], t.model.Variables[variable].Domain
		for i, option := range e.options {
			if option != domain.Null() {
				takers[domain.Key(option)] = append(takers[domain.Key(option)], e.truths[i])
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(takers)) {
		var taken expression
		for _, truth := range takers[key] {
			taken.add(1, truth)
		}
		if len(takers[key]) > 1 {
			t.require(noFloor, taken, 1)
		}
	}
}
