package aggregate

import (
	"math/big"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// nudged is base + tiny*ε for an ε > 0 that is as small as need be. It turns strict bounds into closed ones.
type nudged struct{ base, tiny *big.Rat }

func (a nudged) plus(b nudged, factor *big.Rat) nudged {
	return nudged{add(a.base, mul(b.base, factor)), add(a.tiny, mul(b.tiny, factor))}
}

func (a nudged) over(divisor *big.Rat) nudged {
	return nudged{quo(a.base, divisor), quo(a.tiny, divisor)}
}

func (a nudged) compare(b nudged) int {
	if order := a.base.Cmp(b.base); order != 0 {
		return order
	}
	return a.tiny.Cmp(b.tiny)
}

// row is a linear form: a factor other than zero for each of its variables.
type row map[int]*big.Rat

func (r row) add(variable int, factor *big.Rat) {
	if old := r[variable]; old != nil {
		factor = add(old, factor)
	}
	if factor.Sign() == 0 {
		delete(r, variable)
	} else {
		r[variable] = factor
	}
}

// tableau is an exact simplex over bounded variables, after Dutertre and de Moura. A variable with a row is basic;
// the others always lie within their bounds. Every choice takes the least variable, which rules out cycling.
type tableau struct {
	bounds []logic.Range
	values []nudged
	rows   []row
	budget *budget
}

func (t *tableau) addVariable(bounds logic.Range) {
	t.bounds, t.values, t.rows = append(t.bounds, bounds), append(t.values, nudged{pick(bounds), zero}), append(t.rows, nil)
}

// require bounds a form over the variables. It must come before the first pivot.
func (t *tableau) require(form row, bounds logic.Range) {
	value := nudged{zero, zero}
	for v, factor := range form {
		value = value.plus(t.values[v], factor)
	}
	t.budget.spend(4 * len(form))
	t.bounds, t.values, t.rows = append(t.bounds, bounds), append(t.values, value), append(t.rows, form)
}

// limit returns the bound that a variable meets when it moves in a direction of 1 or -1.
func (t *tableau) limit(v, direction int) (nudged, bool) {
	end, inward := t.bounds[v].High, minusOne
	if direction < 0 {
		end, inward = t.bounds[v].Low, one
	}
	if !end.Open {
		inward = zero
	}
	return nudged{end.Value, inward}, end.Value != nil
}

// excess is positive, zero or negative as a variable is past, at or short of its limit.
func (t *tableau) excess(v, direction int) int {
	if limit, ok := t.limit(v, direction); ok {
		return t.values[v].compare(limit) * direction
	}
	return -1
}

// mover returns a variable that can move a form in a direction, or -1.
func (t *tableau) mover(form row, direction int) int {
	least := -1
	for v, factor := range form {
		if (least < 0 || v < least) && t.excess(v, direction*factor.Sign()) < 0 {
			least = v
		}
	}
	return least
}

// distance returns the change of a variable of a basic one's row that takes the basic one to a target.
func (t *tableau) distance(basic, v int, target nudged) nudged {
	return target.plus(t.values[basic], minusOne).over(t.rows[basic][v])
}

func (t *tableau) move(v int, change nudged) {
	t.values[v] = t.values[v].plus(change, one)
	for basic, form := range t.rows {
		if factor := form[v]; factor != nil {
			t.values[basic] = t.values[basic].plus(change, factor)
			t.budget.spend(4)
		}
	}
	t.budget.spend(1 + len(t.rows)/4)
}

// pivot reports false, and leaves the tableau useless, if the budget runs out.
func (t *tableau) pivot(leaving, entering int) bool {
	old := t.rows[leaving]
	solved := row{leaving: quo(one, old[entering])}
	for v, factor := range old {
		if v != entering {
			solved[v] = neg(quo(factor, old[entering]))
		}
	}
	t.rows[leaving] = nil
	for _, form := range t.rows {
		weight := form[entering]
		if weight == nil {
			continue
		}
		if !t.budget.spend(len(solved) * (1 + (weight.Num().BitLen()+weight.Denom().BitLen())/32)) {
			return false
		}
		delete(form, entering)
		for v, factor := range solved {
			form.add(v, mul(factor, weight))
		}
	}
	t.rows[entering] = solved
	return true
}

func (t *tableau) violated() (v, direction int) {
	for v, form := range t.rows {
		for _, direction := range [...]int{1, -1} {
			if form != nil && t.excess(v, direction) > 0 {
				return v, direction
			}
		}
	}
	return -1, 0
}

// solve brings every variable within its bounds.
func (t *tableau) solve() logic.Answer {
	for _, bounds := range t.bounds {
		if isEmpty(bounds) {
			return logic.No
		}
	}
	for t.budget.spend(len(t.rows) / 2) {
		basic, direction := t.violated()
		if basic < 0 {
			return logic.Yes
		}
		entering := t.mover(t.rows[basic], -direction)
		if entering < 0 {
			return logic.No
		}
		target, _ := t.limit(basic, direction)
		t.move(entering, t.distance(basic, entering, target))
		if !t.pivot(basic, entering) {
			break
		}
	}
	return logic.Unknown
}

// solution gives ε a value in a solved tableau.
func (t *tableau) solution() []*big.Rat {
	epsilon := one
	for v, value := range t.values {
		for _, direction := range [...]int{1, -1} {
			if limit, ok := t.limit(v, direction); ok && value.tiny.Cmp(limit.tiny)*direction > 0 {
				if room := quo(sub(limit.base, value.base), sub(value.tiny, limit.tiny)); room.Cmp(epsilon) < 0 {
					epsilon = room
				}
			}
		}
	}
	values := make([]*big.Rat, len(t.values))
	for v, value := range t.values {
		values[v] = add(value.base, mul(value.tiny, epsilon))
	}
	return values
}

// extreme returns how far a variable of a solved tableau can go in a direction, or no limit once the budget is spent.
func (t *tableau) extreme(goal, direction int) logic.End {
	for t.budget.spend(len(t.rows)) {
		form := t.rows[goal]
		if form == nil {
			form = row{goal: one}
		}
		entering := t.mover(form, direction)
		if entering < 0 {
			return logic.End{Value: t.values[goal].base, Open: t.values[goal].tiny.Sign() != 0}
		}
		blocker, change := t.firstBlocker(entering, direction*form[entering].Sign())
		if blocker < 0 {
			break
		}
		t.move(entering, change)
		if blocker != entering && !t.pivot(blocker, entering) {
			break
		}
	}
	return logic.End{}
}

// firstBlocker returns the variable that first meets a bound as v moves, or -1, and the change of v until then.
func (t *tableau) firstBlocker(v, direction int) (blocker int, change nudged) {
	blocker = -1
	if limit, ok := t.limit(v, direction); ok {
		blocker, change = v, limit.plus(t.values[v], minusOne)
	}
	for basic, form := range t.rows {
		if form[v] == nil {
			continue
		}
		if limit, ok := t.limit(basic, direction*form[v].Sign()); ok {
			if d := t.distance(basic, v, limit); blocker < 0 || d.compare(change)*direction < 0 {
				blocker, change = basic, d
			}
		}
	}
	return blocker, change
}
