package analyzer

import (
	"fmt"
	"math/big"
	"strings"
	"testing"
)

// aggregateList reads constraints such as "max.S -2*min.S = 0, count.S >= 3".
func aggregateList(text string) (list []AggregateConstraint) {
	functions := map[string]Aggregate{"min": Min, "max": Max, "sum": Sum, "avg": Average, "count": Count}
	ops := map[string]Op{"<": Less, "<=": LessOrEqual, "=": Equal, "<>": NotEqual, ">=": GreaterOrEqual, ">": Greater}
	for part := range strings.SplitSeq(text, ",") {
		words := strings.Fields(part)
		if len(words) == 0 {
			continue
		}
		c := AggregateConstraint{Op: ops[words[len(words)-2]]}
		c.Value, _ = new(big.Rat).SetString(words[len(words)-1])
		for _, word := range words[:len(words)-2] {
			var term AggregateTerm
			if factor, rest, ok := strings.Cut(word, "*"); ok {
				term.Factor, _ = new(big.Rat).SetString(factor)
				word = rest
			}
			name, of, _ := strings.Cut(word, ".")
			term.Aggregate, term.Of = functions[name], of
			c.Terms = append(c.Terms, term)
		}
		list = append(list, c)
	}
	return list
}

func multisetWithin(ends ...int64) (m Multiset) {
	for i := 0; i < len(ends); i += 2 {
		m.Within = append(m.Within, Interval{Low: big.NewRat(ends[i], 1), High: big.NewRat(ends[i+1], 1)})
	}
	return m
}

func runsMeet(witness map[string][]Run, c AggregateConstraint) bool {
	total := new(big.Rat)
	for _, term := range c.Terms {
		runs, sum, count := witness[term.Of], new(big.Rat), new(big.Rat)
		for _, run := range runs {
			times := new(big.Rat).SetInt(run.Times)
			count.Add(count, times)
			sum.Add(sum, times.Mul(times, run.Value))
		}
		value := map[Aggregate]*big.Rat{
			Min: runs[0].Value, Max: runs[len(runs)-1].Value, Sum: sum, Count: count, Average: new(big.Rat).Quo(sum, count),
		}[term.Aggregate]
		if term.Factor != nil {
			value = new(big.Rat).Mul(value, term.Factor)
		}
		total.Add(total, value)
	}
	return c.Op&[]Op{Less, Equal, Greater}[total.Cmp(c.Value)+1] != 0
}

var (
	wholeMultiset   = Multiset{Step: big.NewRat(1, 1)}
	naturalMultiset = Multiset{Step: big.NewRat(1, 1), Within: []Interval{{Low: new(big.Rat)}}}
)

// The numbers are those of the examples and theorems in Foundations of Aggregation Constraints.
func TestMultisetsSatisfiable(t *testing.T) {
	const (
		view      = "count.S <= 10, min.S > 0, max.S <= 10000, "
		example41 = "min.S max.S -1*sum.S = 0, avg.S -1*sum.S = -3, "
		example51 = "max.S max.T = 2, min.S 2*min.T >= 5, "
		squares   = "min.S -1*max.S = 0, min.S -1*count.S = 0, "
	)
	for _, c := range []struct {
		name    string
		s       Multiset
		text    string
		want    Answer
		witness string
	}{
		{"1.1", Multiset{}, view + "sum.S > 100000", No, ""},
		{"1.1 at the limit", Multiset{}, view + "sum.S >= 100000", Yes, "[{10000/1 10}]"},
		{"2.1", naturalMultiset, "max.S -2*min.S = 0, count.S >= 3", Yes, ""},
		{"2.1 negated", naturalMultiset, "max.S -2*min.S = 0, count.S >= 3, sum.S < 0", No, ""},
		{"4.1", Multiset{}, example41, Yes, ""},
		{"4.2 first", Multiset{}, example41 + "min.S = 1, max.S = 5, sum.S = 6, avg.S = 3", Yes, "[{1/1 1} {5/1 1}]"},
		{"4.2 second", Multiset{}, example41 + "min.S = 5, max.S = 2, sum.S = 7, avg.S = 4", No, ""},
		{"average above max", Multiset{}, "max.S -1*avg.S < 0", No, ""},
		{"average at min", Multiset{}, "min.S -1*avg.S = 0, min.S -1*max.S < 0", No, ""},
		{"theorem 4.3 square", Multiset{}, squares + "sum.S = 49", Yes, "[{7/1 7}]"},
		{"theorem 4.3 no square", Multiset{}, squares + "sum.S = 50", No, ""},
		{"5.1", Multiset{}, example51, Yes, ""},
		{"5.1 not negative", Multiset{}, example51 + "min.S >= 0, min.T >= 0", No, ""},
		{"5.2", Multiset{}, "count.S = 2, sum.S -1*avg.S = 0, min.S >= 0", Yes, "[{0/1 2}]"},
		{"6.1 view alone", Multiset{}, view + "sum.S > 50000", Yes, ""},
		{"6.1", multisetWithin(1000, 5000), view + "sum.S > 50000", No, ""},
		{"6.2 extremes", multisetWithin(0, 0, 2, 2), "max.S > 0, max.S < 2", No, ""},
		{"6.2 and 6.3 incomplete", multisetWithin(0, 0, 2, 2), "sum.S = 3, count.S = 3", Unknown, ""},
		{"6.2 by a step", Multiset{Step: big.NewRat(2, 1), Within: multisetWithin(0, 2).Within}, "sum.S = 3", No, ""},
		{"7.2 one element", Multiset{}, "sum.S = 5, min.S >= 1, max.S > 4", Yes, "[{5/1 1}]"},
		{"7.3", Multiset{}, "sum.S = 13, count.S = 4, min.S = 1, max.S = 10", Yes, "[{1/1 3} {10/1 1}]"},
		{"parity", wholeMultiset, "2*min.S -4*max.S = 1", No, ""},
		{"many elements", multisetWithin(1, 1), "sum.S = 1e20", Yes, "[{1/1 100000000000000000000}]"},
		{"no terms", Multiset{}, "> 1", No, ""},
		{"never empty", Multiset{}, "count.S = 0", No, ""},
	} {
		list := aggregateList(c.text)
		got, witness, err := Multisets{"S": c.s, "T": {}}.Satisfiable(list)
		if err != nil || got != c.want || c.witness != "" && fmt.Sprint(witness["S"]) != c.witness {
			t.Errorf("%s: got %v, %v, %v; want %v %s", c.name, got, witness, err, c.want, c.witness)
		}
		for _, constraint := range list {
			if got == Yes && !runsMeet(witness, constraint) {
				t.Errorf("%s: %v breaks %v", c.name, witness, constraint)
			}
		}
	}
}

func TestMultisetsImplyAndAreEquivalent(t *testing.T) {
	for _, c := range []struct {
		name                string
		s                   Multiset
		a, b                string
		implies, equivalent Answer
	}{
		{"2.1", naturalMultiset, "max.S -2*min.S = 0, count.S >= 3", "sum.S >= 0", Yes, No},
		{"one element", Multiset{}, "count.S = 1", "min.S -1*max.S = 0", Yes, No},
		{"6.1", multisetWithin(1000, 5000), "", "min.S >= 1000, max.S <= 5000, avg.S <= 5000", Yes, Yes},
		{"8.1, with T for X", Multiset{}, "max.S -1*max.T = 0", "max.S -1*max.T >= 0", Yes, No},
		{"integers", wholeMultiset, "min.S > 5", "min.S >= 6", Yes, Yes},
		{"reals", Multiset{}, "min.S > 5", "min.S >= 6", No, No},
		{"sum and average", Multiset{}, "count.S = 4, sum.S = 6", "count.S = 4, avg.S = 3/2", Yes, Yes},
		{"impossible elsewhere", Multiset{}, "count.T < 1", "min.S = 3", Yes, No},
		{"not equal", Multiset{}, "count.S <= 2, count.S <> 1", "count.S = 2", Yes, Yes},
	} {
		sets, a, b := Multisets{"S": c.s, "T": {}}, aggregateList(c.a), aggregateList(c.b)
		if got, err := sets.Implies(a, b); err != nil || got != c.implies {
			t.Errorf("%s: implies is %v, %v; want %v", c.name, got, err, c.implies)
		}
		if got, err := sets.Equivalent(a, b); err != nil || got != c.equivalent {
			t.Errorf("%s: equivalent is %v, %v; want %v", c.name, got, err, c.equivalent)
		}
	}
}

func TestMultisetsElements(t *testing.T) {
	for _, c := range [][3]string{
		{"7.1", "min.S > 5", "{5/1 <nil> true false}"},
		{"7.2, where the paper overlooks {5}", "sum.S = 5, min.S >= 1", "{1/1 5/1 false false}"},
		{"7.2 with two or more", "sum.S = 5, min.S >= 1, count.S > 1", "{1/1 4/1 false false}"},
		{"7.2 unbounded", "sum.S >= 10, count.S = 1", "{10/1 <nil> false false}"},
		{"7.3", "sum.S = 13, count.S = 4, min.S = 1, max.S = 10", "{1/1 10/1 false false}"},
		{"linked", "max.S max.T < 2, min.T >= -1, min.S -1*max.T >= 0", "{-1/1 3/1 false true}"},
	} {
		got, answer, err := Multisets{"S": {}, "T": {}}.Elements("S", aggregateList(c[1]))
		if err != nil || answer != Yes || fmt.Sprint(got) != c[2] {
			t.Errorf("%s: got %v, %v, %v; want %s", c[0], got, answer, err, c[2])
		}
	}
}

// The reduction of theorem 3.1 states x*x = 2*y*y, which has no solution and no finite search.
func TestMultisetsGiveUp(t *testing.T) {
	got, _, err := Multisets{"X": {}, "Y": {}}.Satisfiable(aggregateList(
		"avg.X -1*count.X = 0, avg.Y -1*count.Y = 0, sum.X -2*sum.Y = 0"))
	if got != Unknown || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestMultisetsRefuseBadInput(t *testing.T) {
	sets := Multisets{"S": {}}
	for text, want := range map[string]string{
		"min.S = 1, min.U = 1":               `constraint 2: multiset "U" is not declared`,
		"median.S = 1":                       "not an aggregate function",
		"min.S ~ 1":                          "not a comparison",
		"min.S = none":                       "value is missing",
		"min.S = 1e100":                      "256 bits",
		"1e-100*min.S = 1":                   "256 bits",
		strings.Repeat("min.S = 1, ", 5_000): "limit of 10000",
	} {
		list := aggregateList(text)
		if _, _, err := sets.Satisfiable(list); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if _, err := sets.Equivalent(nil, list); err == nil {
			t.Errorf("Equivalent gives no error for %q", want)
		}
	}
	if _, _, err := (Multisets{"S": {Step: new(big.Rat)}}).Satisfiable(nil); err == nil {
		t.Error("a step of zero is accepted")
	}
	if _, _, err := sets.Elements("U", nil); err == nil {
		t.Error("an undeclared multiset has elements")
	}
}

func TestMultisetWitnessBelongsToTheCaller(t *testing.T) {
	for range 2 {
		_, witness, err := Multisets{"S": {}}.Satisfiable(nil)
		if err != nil || fmt.Sprint(witness["S"]) != "[{0/1 1}]" {
			t.Fatalf("got %v, %v", witness, err)
		}
		witness["S"][0].Value.SetInt64(7)
		witness["S"][0].Times.SetInt64(7)
	}
}
