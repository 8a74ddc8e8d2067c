package aggregate

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

func number(n int) *big.Rat { return big.NewRat(int64(n), 1) }

func between(low, high int) logic.Range {
	return logic.Range{Low: closed(number(low)), High: closed(number(high))}
}

// allMultisets returns the aggregates of every multiset of up to size multiples of step, from -reach to reach steps.
func allMultisets(step *big.Rat, reach, size int) (all [][functions]*big.Rat) {
	var grow func(m Multiset, from, room int)
	grow = func(m Multiset, from, room int) {
		for v := from; v <= reach && room > 0; v++ {
			next := append(Multiset{}, m...).with(mul(number(v), step), one)
			all = append(all, next.aggregates())
			grow(next, v, room-1)
		}
	}
	grow(nil, -reach, size)
	return all
}

func (r Ranges) admits(values [functions]*big.Rat) bool {
	for f, v := range values {
		if !contains(*r.of(Function(f)), v) {
			return false
		}
	}
	return true
}

func randomRange(random *rand.Rand, low, high int) (r logic.Range) {
	denominator := 1 + random.IntN(3)
	from := low*denominator + random.IntN((high-low)*denominator+1)
	to := from + random.IntN(2)*random.IntN((high-low)*denominator)
	if random.IntN(2) == 0 {
		r.Low = logic.End{Value: big.NewRat(int64(from), int64(denominator)), Open: random.IntN(4) == 0}
	}
	if random.IntN(2) == 0 {
		r.High = logic.End{Value: big.NewRat(int64(to), int64(denominator)), Open: random.IntN(4) == 0}
	}
	return r
}

func randomRanges(random *rand.Rand) Ranges {
	return Ranges{
		Min: randomRange(random, -3, 2), Max: randomRange(random, -2, 3), Sum: randomRange(random, -8, 8),
		Average: randomRange(random, -2, 2), Count: randomRange(random, 0, 5),
		Step: []*big.Rat{nil, nil, one, big.NewRat(3, 2)}[random.IntN(4)],
	}
}

func checkShape(t *testing.T, m Multiset, step *big.Rat) {
	t.Helper()
	for i, run := range m {
		if !run.Times.IsInt() || run.Times.Sign() <= 0 || i > 0 && m[i-1].Value.Cmp(run.Value) >= 0 ||
			step != nil && !quo(run.Value, step).IsInt() {
			t.Fatalf("%v is no multiset with step %v", m, step)
		}
	}
}

// A yes is checked by its witness; a no, and the narrowed ranges, by enumeration.
func TestTightenAgreesWithEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	byStep := map[string][][functions]*big.Rat{}
	satisfiable := 0
	const trials = 2500
	for range trials {
		r := randomRanges(random)
		tight, ok := Tighten(r)
		m := witness(r)
		if ok != (m != nil) || ok && (!r.admits(m.aggregates()) || !tight.admits(m.aggregates())) {
			t.Fatalf("%v: got %v, %v with witness %v", r, tight, ok, m)
		}
		checkShape(t, m, r.Step)
		if ok {
			satisfiable++
			last := r
			last.Count = intersect(r.Count, logic.Range{Low: tight.Count.High})
			if m.aggregates()[Count].Cmp(tight.Count.Low.Value) != 0 || witness(last) == nil {
				t.Fatalf("%v: an end of the counts %v is not attained", r, tight.Count)
			}
		}
		step := r.Step
		if step == nil {
			step = []*big.Rat{one, big.NewRat(1, 2)}[random.IntN(2)]
		}
		if byStep[step.String()] == nil {
			byStep[step.String()] = allMultisets(step, 3, 4)
		}
		for _, values := range byStep[step.String()] {
			if r.admits(values) && (!ok || !tight.admits(values)) {
				t.Fatalf("%v: got %v, %v, which loses %v", r, tight, ok, values)
			}
		}
	}
	if satisfiable < trials/10 || satisfiable > trials*9/10 {
		t.Fatalf("%d of %d are satisfiable, which tests one answer too little", satisfiable, trials)
	}
}

func TestAxiomsAreSoundAndComplete(t *testing.T) {
	exists := map[[4]int64]bool{}
	for _, v := range allMultisets(one, 2, 4) {
		exists[[4]int64{v[Min].Num().Int64(), v[Max].Num().Int64(), v[Sum].Num().Int64(), v[Count].Num().Int64()}] = true
	}
	for i := range 5 * 5 * 17 * 4 {
		least, most, sum, count := i%5-2, i/5%5-2, i/25%17-8, i/425+1
		want := exists[[4]int64{int64(least), int64(most), int64(sum), int64(count)}]
		axioms := least <= most && (count-1)*least+most <= sum && sum <= least+(count-1)*most
		for _, step := range []*big.Rat{nil, one} {
			_, got := Tighten(Ranges{
				Min: between(least, least), Max: between(most, most), Sum: between(sum, sum), Count: between(count, count), Step: step,
			})
			if got != want || axioms != want {
				t.Fatalf("min %d max %d sum %d count %d: got %v, axioms %v, want %v", least, most, sum, count, got, axioms, want)
			}
		}
	}
}

func TestGapsInSums(t *testing.T) {
	for sum := range 50 {
		want := sum >= 10 && sum%10 <= sum/10*3
		for _, r := range []Ranges{{Min: between(10, 13), Max: between(10, 13)}, {Average: between(10, 13)}} {
			r.Sum = between(sum, sum)
			_, got := Tighten(r)
			if _, mirrored := Tighten(r.mirrored()); got != want || mirrored != want {
				t.Errorf("%v: got %v, mirrored %v, want %v", r, got, mirrored, want)
			}
		}
	}
}

func TestNearestCountAgreesWithWalking(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 1000 {
		r := point(big.NewRat(random.Int64N(200)-100, 1+random.Int64N(60)))
		if random.IntN(3) > 0 {
			r.High = logic.End{Value: add(r.Low.Value, big.NewRat(1, 1+random.Int64N(300))), Open: random.IntN(2) == 0}
			r.Low.Open = random.IntN(2) == 0
		}
		from, direction := 1+random.IntN(40), 1-2*random.IntN(2)
		want := from
		for want > 0 && isEmpty(integers(scaled(r, number(want)))) {
			want += direction
		}
		if got := nearestCount(r, number(from), int64(direction)); got.Cmp(number(want)) != 0 {
			t.Fatalf("%v from %d by %d: got %v, want %d", r, from, direction, got, want)
		}
	}
}

func TestAverageOfIntegersNeedsItsDenominator(t *testing.T) {
	const prime = 1_000_000_007
	r := Ranges{Average: point(big.NewRat(5, prime)), Count: between(1, 3*prime-1), Step: one}
	tight, ok := Tighten(r)
	if !ok || tight.Count.Low.Value.Cmp(number(prime)) != 0 || tight.Count.High.Value.Cmp(number(2*prime)) != 0 {
		t.Fatalf("got %v, %v", tight, ok)
	}
}

func BenchmarkTighten(b *testing.B) {
	r := Ranges{Min: between(1, 10000), Max: between(1, 10000), Sum: between(500, 90000), Count: between(1, 10), Step: one}
	for b.Loop() {
		Tighten(r)
	}
}
