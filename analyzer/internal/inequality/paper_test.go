package inequality

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

var allOps = []logic.Op{
	logic.Less, logic.LessOrEqual, logic.Equal, logic.NotEqual, logic.GreaterOrEqual, logic.Greater,
}

// atoms reads "a < b, b <= 3", where a is variable 0.
func atoms(text string) []Atom {
	var read []Atom
	for part := range strings.SplitSeq(text, ",") {
		words := strings.Fields(part)
		op := allOps[slices.IndexFunc(allOps, func(o logic.Op) bool { return o.String() == words[1] })]
		atom := Atom{Left: int(words[0][0] - 'a'), Op: op}
		if constant, ok := new(big.Rat).SetString(words[2]); ok {
			atom.Constant = constant
		} else {
			atom.Right = int(words[2][0] - 'a')
		}
		read = append(read, atom)
	}
	return read
}

func system(step *big.Rat, text string) System {
	return System{Steps: slices.Repeat([]*big.Rat{step}, 8), Atoms: atoms(text)}
}

func holds(a Atom, values []*big.Rat) bool {
	right := a.Constant
	if right == nil {
		right = values[a.Right]
	}
	return a.Op.Holds(values[a.Left].Cmp(right))
}

// satisfiable is Satisfiable with its witness checked.
func satisfiable(t interface{ Fatalf(string, ...any) }, s System) logic.Answer {
	answer, witness := Satisfiable(s)
	if answer != logic.Yes {
		return answer
	}
	for v, step := range s.Steps {
		if step != nil && !new(big.Rat).Quo(witness[v], step).IsInt() {
			t.Fatalf("variable %d is %v, off its step %v", v, witness[v], step)
		}
	}
	for _, a := range s.Atoms {
		if !holds(a, witness) {
			t.Fatalf("the witness breaks %v", a)
		}
	}
	return answer
}

const example311 = `a < b, a < e, a <= h, a < 5, b <= c, b <= 5, b > 1, c <= b, c <= d, c <= 7, c >= 1,
	d < g, d <= 6, d >= 4, e < d, e < f, e <= 6, e >= 2, f <= g, f >= 5, f <= 12, g < 8, g >= 1, h <= f, h > 3`

const example421 = "a >= b, b >= c, a >= 5, a >= c, b <= 3, b <> c"

func TestSatisfiable(t *testing.T) {
	for text, want := range map[string][2]logic.Answer{ // for integers, for reals
		"a < 9, a > 3, b = 1":                    {logic.Yes, logic.Yes}, // example 1.1
		"a < 3, a > 1, a <> 2":                   {logic.No, logic.Yes},  // example 1.1
		"a >= 3, a <= 1":                         {logic.No, logic.No},   // its tautology, negated
		example311:                               {logic.Yes, logic.Yes},
		example421:                               {logic.Yes, logic.Yes},
		"a = 2, b = 2, a <> b":                   {logic.No, logic.No},
		"a <= b, b <= c, c <= a, a <> c":         {logic.No, logic.No},
		"a < a":                                  {logic.No, logic.No},
		"a <> b, b <> c, a <> c, a < 0, b < 0":   {logic.Yes, logic.Yes},
		"a > 1e30, a < b, b <= 1e30":             {logic.No, logic.No},
		"a > 9223372036854775807, a <> b, b > a": {logic.Yes, logic.Yes},
	} {
		for i, step := range []*big.Rat{one, nil} {
			if got := satisfiable(t, system(step, text)); got != want[i] {
				t.Errorf("%s with step %v: got %v, want %v", text, step, got, want[i])
			}
		}
	}
}

func describe(r logic.Range) string {
	low, high := "(", ")"
	if r.Low.Value != nil {
		low = map[bool]string{true: "(", false: "["}[r.Low.Open] + r.Low.Value.RatString()
	}
	if r.High.Value != nil {
		high = r.High.Value.RatString() + map[bool]string{true: ")", false: "]"}[r.High.Open]
	}
	return low + "," + high
}

func TestRangesOfThePaper(t *testing.T) {
	for _, c := range []struct {
		name   string
		system System
		want   string
	}{
		{"section 3.1", system(one, "a <= 6, a <= b, b <= 5, b >= 2, b >= 0"), "(,5] [2,5] (,) (,) (,) (,) (,) (,)"},
		{"example 3.1.1", system(one, example311), "(,4] [2,5] [2,5] [4,6] [2,5] [5,7] [5,7] [4,7]"},
		{"example 3.1.2", system(nil, example311), "(,5) (1,5] (1,5] [4,6] [2,6) [5,8) [5,8) (3,8)"},
	} {
		ranges, ok := Ranges(c.system)
		var got []string
		for _, r := range ranges {
			got = append(got, describe(r))
		}
		if !ok || strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, %v, want %s", c.name, got, ok, c.want)
		}
	}
}

func TestImplies(t *testing.T) {
	const diamond = "a <= b, b <= d, a <= c, c <= d"
	for _, c := range []struct {
		given, claim string
		want         logic.Answer
	}{
		{example421, "c <> a, c <> b, c <> 3, c <> 5, b <> a, b <> 5, a <> 3", logic.Yes},
		{example421, "b <> 3", logic.No},
		{example421, "a <> 5", logic.No},
		{diamond + ", b <> c", "a <> d, a < d", logic.Yes}, // axiom A8
		{diamond, "a <> d", logic.No},
		{"a <= b, b <= c", "a < c", logic.No}, // axiom A7 as misprinted
		{"a <= b, b <= c", "a <= c", logic.Yes},
		{"a <= 3, b >= 3", "a <= b", logic.Yes}, // lemma 4.1.1 (1)
		{"a = 3", "a <= b", logic.No},
		{"a < b, b < a", "c = 7", logic.Yes},
	} {
		for _, step := range []*big.Rat{one, nil} {
			if got := Implies(system(step, c.given), atoms(c.claim)...); got != c.want {
				t.Errorf("%s => %s with step %v: got %v, want %v", c.given, c.claim, step, got, c.want)
			}
		}
	}
}

// pigeons are integers that all differ, each from 1 to holes.
func pigeons(count, holes int) System {
	s := System{Steps: slices.Repeat([]*big.Rat{one}, count)}
	for v := range count {
		s.Atoms = append(s.Atoms, atoms(fmt.Sprintf("%c >= 1, %[1]c <= %d", 'a'+v, holes))...)
		for w := range v {
			s.Atoms = append(s.Atoms, Atom{Left: v, Right: w, Op: logic.NotEqual})
		}
	}
	return s
}

func TestBudget(t *testing.T) {
	for size, want := range map[[2]int]logic.Answer{{5, 4}: logic.No, {20, 20}: logic.Yes, {20, 19}: logic.Unknown} {
		if got := satisfiable(t, pigeons(size[0], size[1])); got != want {
			t.Errorf("%d pigeons in %d holes: got %v, want %v", size[0], size[1], got, want)
		}
	}
	if got := Implies(pigeons(20, 19), atoms("a = b")...); got != logic.Unknown {
		t.Errorf("an implication that rests on too many pigeons: got %v", got)
	}
}

func TestLongPathHasShortValues(t *testing.T) {
	const length = 20_000
	s := System{Steps: make([]*big.Rat, length)}
	s.Atoms = []Atom{{Op: logic.Greater, Constant: zero}, {Left: length - 1, Op: logic.Less, Constant: one}}
	for v := 1; v < length; v++ {
		s.Atoms = append(s.Atoms, Atom{Left: v - 1, Right: v, Op: logic.Less})
	}
	if satisfiable(t, s) != logic.Yes {
		t.Fatal("no solution")
	}
	_, witness := Satisfiable(s)
	if last := witness[length-1]; last.Denom().BitLen() > 32 {
		t.Errorf("the last value is %v", last)
	}
}
