package rewrite

import (
	"math/big"
	"slices"

	"github.com/choosedb/choosedb/analyzer/internal/aggregate"
	"github.com/choosedb/choosedb/analyzer/internal/inequality"
	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// exchanges is how often inequalities and aggregation constraints hand each other their ranges.
const exchanges = 2

// averageError is the most by which SQL rounds an average, to which it gives at least four decimal places.
var averageError = big.NewRat(1, 20_000)

// theory is a branch's comparisons as a system of inequalities, with its multisets.
type theory struct {
	inequality.System
	variables map[*term]int
	mentions  map[*term]int
	multisets []*multiset
}

func (b *branch) theory() *theory {
	t := &theory{variables: map[*term]int{}, mentions: map[*term]int{}}
	for _, f := range b.literals {
		if f.form == gathering {
			t.multisets = append(t.multisets, f.multiset)
			b.work -= 100
			continue
		}
		atom := inequality.Atom{Left: t.variable(f.left), Op: f.op, Constant: f.constant}
		if f.right != nil {
			atom.Right = t.variable(f.right)
		}
		t.Atoms = append(t.Atoms, atom)
	}
	b.work -= 4 * len(t.Atoms)
	return t
}

func (t *theory) variable(of *term) int {
	t.mentions[of]++
	variable, known := t.variables[of]
	if !known {
		variable = len(t.Steps)
		t.variables[of], t.Steps = variable, append(t.Steps, of.step)
		t.limit(variable, of.bounds, logic.Range{})
	}
	return variable
}

func (t *theory) limit(variable int, r, known logic.Range) {
	for _, l := range limitsBeyond(r, known) {
		t.Atoms = append(t.Atoms, inequality.Atom{Left: variable, Op: l.op, Constant: l.value})
	}
}

func (t *theory) isContradictory() bool {
	if t.dropIdleMultisets(); len(t.multisets) > 0 {
		if _, ok := t.ranges(); !ok {
			return true
		}
	}
	answer, _ := inequality.Satisfiable(t.System)
	return answer == logic.No
}

// dropIdleMultisets keeps those whose axioms can say more than that the average lies between the least and the greatest.
// That takes a word about the sum or the average, or a limit of one element.
func (t *theory) dropIdleMultisets() {
	t.multisets = slices.DeleteFunc(t.multisets, func(m *multiset) bool {
		count := t.variable(m.count)
		return t.mentions[m.sum] == 0 && t.mentions[m.average] <= 2 && !slices.ContainsFunc(t.Atoms, func(a inequality.Atom) bool {
			return a.Left == count && a.Op&logic.Greater == 0 && a.Constant != nil && a.Constant.Cmp(two) <= 0
		})
	})
}

// ranges adds what the multisets imply to the system. It reports false for a contradiction.
func (t *theory) ranges() ([]logic.Range, bool) {
	t.dropIdleMultisets()
	variables := make([][5]int, len(t.multisets))
	for i, m := range t.multisets {
		variables[i] = [5]int{t.variable(m.min), t.variable(m.max), t.variable(m.sum), t.variable(m.average), t.variable(m.count)}
	}
	for round := 0; ; round++ {
		ranges, ok := inequality.Ranges(t.System)
		if !ok || round == exchanges {
			return ranges, ok
		}
		before := len(t.Atoms)
		for i, v := range variables {
			tight, ok := aggregate.Tighten(aggregate.Ranges{
				Min: ranges[v[0]], Max: ranges[v[1]], Sum: ranges[v[2]], Average: widened(ranges[v[3]]), Count: ranges[v[4]],
				Step: t.multisets[i].min.step,
			})
			if !ok {
				return nil, false
			}
			for k, r := range [5]logic.Range{tight.Min, tight.Max, tight.Sum, widened(tight.Average), tight.Count} {
				t.limit(v[k], r, ranges[v[k]])
			}
		}
		if len(t.Atoms) == before {
			return ranges, true
		}
	}
}

// widened leads from a range of the rounded average to one of the exact, and back.
func widened(r logic.Range) logic.Range {
	low, high := r.Low.Value, r.High.Value
	if low != nil {
		low = minus(low, averageError)
	}
	if high != nil {
		high = plus(high, averageError)
	}
	return closed(low, high)
}
