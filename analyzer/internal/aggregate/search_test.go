package aggregate

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

func meets(constraints []Constraint, values ...[functions]*big.Rat) bool {
	for _, c := range constraints {
		total := zero
		for _, term := range c.Terms {
			total = add(total, mul(term.Factor, values[term.Set][term.Function]))
		}
		if !c.Op.Holds(total.Cmp(c.Value)) {
			return false
		}
	}
	return true
}

func randomConstraints(random *rand.Rand, n, sets int, upTo Function) (constraints []Constraint) {
	for range n {
		c := Constraint{Op: logic.Op(1 + random.IntN(6)), Value: number(random.IntN(9) - 4)}
		for range 1 + random.IntN(3) {
			c.Terms = append(c.Terms, Term{number(random.IntN(5) - 2), Function(random.IntN(int(upTo))), random.IntN(sets)})
		}
		constraints = append(constraints, c)
	}
	return constraints
}

// Each class is one that the search must decide. Witnesses check a yes; enumeration checks a no, an implication and
// the range of the elements.
func TestSearchAgreesWithEnumeration(t *testing.T) {
	small := Domain{Step: one, Elements: []logic.Range{between(-2, 2)}}
	holed := Domain{Elements: []logic.Range{{High: logic.End{Value: minusOne, Open: true}}, between(0, 0), between(2, 3)}}
	for _, class := range []struct {
		name    string
		domains []Domain
		upTo    Function
		countOp logic.Op
		size    int
	}{
		{"min and max", []Domain{{}, {}}, Sum, 0, 2},
		{"elements with gaps", []Domain{holed, holed}, Sum, 0, 2},
		{"fixed count", []Domain{{}}, functions, logic.Equal, 3},
		{"fixed counts", []Domain{{}, {}}, functions, logic.Equal, 2},
		{"bounded count", []Domain{{}}, functions, logic.LessOrEqual, 4},
		{"small integers", []Domain{small}, functions, logic.LessOrEqual, 4},
		{"small integers twice", []Domain{small, small}, functions, logic.LessOrEqual, 2},
	} {
		t.Run(class.name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(5, 6))
			sets := len(class.domains)
			candidates := slices.DeleteFunc(allMultisets(one, 2, class.size), func(v [functions]*big.Rat) bool {
				return !class.domains[0].allows(v[Min]) || !class.domains[0].allows(v[Max])
			})
			seen := map[logic.Answer]int{}
			for range 200 {
				constraints := randomConstraints(random, 2+random.IntN(4), sets, class.upTo)
				for set := 0; set < sets && class.countOp != 0; set++ {
					constraints = append(constraints, Constraint{[]Term{{one, Count, set}}, class.countOp, number(class.size)})
				}
				seen[checkQuestions(t, class.domains, constraints, randomConstraints(random, 1, sets, class.upTo), candidates)]++
			}
			if seen[logic.Yes] < 20 || seen[logic.No] < 20 {
				t.Errorf("the answers %v test one side too little", seen)
			}
		})
	}
}

func checkQuestions(t *testing.T, domains []Domain, constraints, conclusion []Constraint, candidates [][functions]*big.Rat) logic.Answer {
	t.Helper()
	answer, multisets := Satisfiable(domains, constraints)
	elements, _ := ElementRange(domains, constraints, 0)
	implied := Implies(domains, constraints, conclusion)
	denied := conclusion[0]
	denied.Op = denied.Op.Negated()
	counterexample, _ := Satisfiable(domains, append(slices.Clip(constraints), denied))
	if answer == logic.Unknown || implied == logic.Unknown || implied == counterexample {
		t.Fatalf("%v => %v: satisfiable %v, implied %v, counterexample %v", constraints, conclusion, answer, implied, counterexample)
	}
	check := func(values ...[functions]*big.Rat) bool {
		if !meets(constraints, values...) {
			return false
		}
		if answer == logic.No || implied == logic.Yes && !meets(conclusion, values...) ||
			!contains(elements, values[0][Min]) || !contains(elements, values[0][Max]) {
			t.Fatalf("%v => %v: %v refutes satisfiable %v, implied %v or elements %v", constraints, conclusion, values, answer, implied, elements)
		}
		return true
	}
	if answer == logic.Yes {
		var values [][functions]*big.Rat
		for set, m := range multisets {
			checkShape(t, m, domains[set].Step)
			if slices.ContainsFunc(m, func(run Run) bool { return !domains[set].allows(run.Value) }) {
				t.Fatalf("%v: %v is outside its domain", constraints, m)
			}
			values = append(values, m.aggregates())
		}
		if !check(values...) {
			t.Fatalf("%v: %v is no witness", constraints, multisets)
		}
	}
	for _, first := range candidates {
		if len(domains) == 1 {
			check(first)
			continue
		}
		for _, second := range candidates {
			check(first, second)
		}
	}
	return answer
}
