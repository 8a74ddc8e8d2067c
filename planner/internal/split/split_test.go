package split

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/planner/internal/dependency"
)

var everyMethod = []Request{{}, {BySize: true}, {Greedy: true}, {BySize: true, Greedy: true}}

func tableOf(arity int, rows [][]int32) dependency.Table {
	table := make(dependency.Table, arity)
	for column := range table {
		codes := map[int32]int32{}
		for _, row := range rows {
			if _, ok := codes[row[column]]; !ok {
				codes[row[column]] = int32(len(codes))
			}
			table[column] = append(table[column], codes[row[column]])
		}
	}
	return table
}

func dependenciesOf(t rapid.TB, table dependency.Table) []dependency.Dependency {
	found, err := dependency.Find(context.Background(), table, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func measure(parts []Part) (arity, size int) {
	for _, p := range parts {
		arity = max(arity, width(p.Columns))
		size += width(p.Columns) * p.Tuples
	}
	return arity, size
}

func cost(parts []Part, r Request) int {
	arity, size := measure(parts)
	if r.BySize {
		return size
	}
	return arity
}

func scopesOf(parts []Part) (scopes []columns) {
	for _, p := range parts {
		scopes = append(scopes, p.Columns)
	}
	return scopes
}

// x names columns from 1, as the paper does.
func x(numbers ...int) (c columns) {
	for _, n := range numbers {
		c |= only(n - 1)
	}
	return c
}

func arrow(determinant columns, dependent int) dependency.Dependency {
	return dependency.Dependency{Determinant: determinant, Dependent: dependent - 1}
}

// checkSplit fails unless the parts are rightly counted and join to exactly the table.
func checkSplit(t rapid.TB, table dependency.Table, parts []Part) {
	t.Helper()
	for _, p := range parts {
		if want := len(project(table, p.Columns)); p.Tuples != want || p.Columns == 0 {
			t.Fatalf("part %b has %d tuples, not %d", p.Columns, want, p.Tuples)
		}
	}
	if !joinsBack(table, scopesOf(parts)) {
		t.Fatalf("%b does not join to the table", scopesOf(parts))
	}
}

var firstExample = tableOf(4, [][]int32{{0, 0, 0, 4}, {1, 0, 0, 2}, {2, 4, 1, 3}, {0, 4, 2, 4}, {2, 2, 3, 2}})

func TestPaperExamples(t *testing.T) {
	var equalities [][]int32
	for i := range int32(20) {
		equalities = append(equalities, []int32{i % 5, i / 5, i / 5, i % 5})
	}
	for _, c := range []struct {
		name         string
		table        dependency.Table
		dependencies []dependency.Dependency
		request      Request
		want         []Part
	}{
		{
			"examples 2 and 5, one dependency", firstExample, []dependency.Dependency{arrow(x(1, 2), 4)}, Request{},
			[]Part{{x(1, 2, 3), 5}, {x(1, 2, 4), 5}},
		},
		{
			"examples 2 and 5", firstExample, []dependency.Dependency{arrow(x(1, 2), 4), arrow(x(3), 2)}, Request{},
			[]Part{{x(1, 3), 5}, {x(2, 3), 4}, {x(1, 2, 4), 5}},
		},
		{
			"example 3", tableOf(4, [][]int32{{0, 0, 0, 0}, {0, 0, 0, 2}, {0, 0, 1, 1}, {1, 0, 2, 0}, {1, 0, 2, 1}, {2, 1, 3, 0}}),
			[]dependency.Dependency{arrow(x(1, 4), 3), arrow(x(1), 2), arrow(x(3), 1)}, Request{},
			[]Part{{x(1, 2), 3}, {x(1, 3), 4}, {x(3, 4), 6}},
		},
		{
			"example 4", tableOf(4, [][]int32{{0, 0, 0, 2}, {2, 0, 1, 1}, {3, 1, 0, 0}, {1, 1, 1, 3}}),
			[]dependency.Dependency{arrow(x(2, 3), 1)}, Request{},
			[]Part{{x(1, 2, 3), 4}, {x(2, 3, 4), 4}},
		},
		{
			// The paper stops at a third part, {x1, x2}. It is a full product, so algorithm 2 drops it.
			"table 3", tableOf(4, equalities), []dependency.Dependency{arrow(x(2), 3), arrow(x(1), 4)}, Request{BySize: true},
			[]Part{{x(2, 3), 4}, {x(1, 4), 5}},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			parts, proved := Find(t.Context(), c.table, c.dependencies, c.request)
			if !proved || !slices.Equal(parts, c.want) {
				t.Errorf("got %v, proved %v; want %v", parts, proved, c.want)
			}
			checkSplit(t, c.table, parts)
		})
	}
}

// Example 5 has a lossless split that no dependency gives. Of three overlapping parts, not all that are needless can go.
func TestMinimalTestsAgainstTheScopesKept(t *testing.T) {
	s := newSearch(t.Context(), firstExample, nil, Request{})
	beyond := []columns{x(2, 3), x(1, 3), x(1, 4), x(2, 4)}
	if !s.lossless(beyond) {
		t.Errorf("%b is lossless", beyond)
	}
	kept := s.minimal([]columns{x(1, 2, 4), x(1, 3, 4), x(1, 2, 3)})
	if len(kept) != 2 || !joinsBack(firstExample, kept) {
		t.Errorf("kept %b", kept)
	}
}

// randomTable has free columns, constants, and functions of earlier columns, so that dependencies nest and overlap.
func randomTable(t *rapid.T) dependency.Table {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	arity, rows := 1+random.IntN(6), make([][]int32, random.IntN(1+random.IntN(120)))
	for column := range arity {
		values, sources := 1+random.Int32N(6), columns(random.IntN(1<<column)&random.IntN(1<<column))
		images := map[tuple]int32{}
		for i, row := range rows {
			var from tuple
			for source := range each(sources) {
				from[source] = row[source]
			}
			if _, ok := images[from]; !ok || sources == 0 {
				images[from] = random.Int32N(values)
			}
			rows[i] = append(row, images[from])
		}
	}
	table := tableOf(arity, rows)
	random.Shuffle(arity, func(i, j int) { table[i], table[j] = table[j], table[i] })
	return table
}

func TestSplitsAreLosslessAndMinimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := randomTable(t)
		for _, r := range everyMethod {
			parts, proved := Find(t.Context(), table, dependenciesOf(t, table), r)
			if proved == r.Greedy {
				t.Fatalf("%+v: proved is %v", r, proved)
			}
			checkSplit(t, table, parts)
			for i := range parts {
				if joinsBack(table, slices.Delete(scopesOf(parts), i, i+1)) {
					t.Fatalf("%+v: part %d of %v is needless", r, i, parts)
				}
			}
		}
	})
}

func TestOptimalEqualsBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := randomTable(t)
		dependencies := dependenciesOf(t, table)
		for _, r := range []Request{{}, {BySize: true}} {
			want := bruteForce(table, dependencies, r)
			s := newSearch(t.Context(), table, dependencies, r)
			if scopes, proved := s.reformulate(); !proved || cost(partsOf(table, scopes), r) != want {
				t.Fatalf("%+v: got %b, proved %v; the best costs %d", r, scopes, proved, want)
			}
			r.MostNodes = rapid.IntRange(1, 40).Draw(t, "nodes")
			parts, proved := Find(t.Context(), table, dependencies, r)
			checkSplit(t, table, parts)
			if proved && cost(parts, r) > want {
				t.Fatalf("%+v: %v is proved, but the best costs %d", r, parts, want)
			}
		}
	})
}

// Columns 1 and 2 give 3, which gives 2 back. What then remains of that scope, {1, 3}, lies inside the scope of 4, so
// it pays to split a scope that would stay whole if taken alone.
func TestSizeCountsNoContainedPart(t *testing.T) {
	var rows [][]int32
	for i := range int32(4 * 36) {
		a, d, e := i%4, i/4%6, i/24
		c := (d + e) % 2
		y := 2*c + a%2
		rows = append(rows, []int32{a, c, y, (a/2 + y/2) % 2, d, e})
	}
	table, r := tableOf(6, rows), Request{BySize: true}
	dependencies := []dependency.Dependency{arrow(x(1, 2), 3), arrow(x(3), 2), arrow(x(1, 3), 4), arrow(x(5, 6), 2)}
	want := bruteForce(table, dependencies, r)
	s := newSearch(t.Context(), table, dependencies, r)
	if alone := s.measured(s.leastSum(s.whole).scopes); alone.cost <= want {
		t.Fatalf("independent scopes already reach %d", alone.cost)
	}
	scopes, proved := s.reformulate()
	parts := partsOf(table, scopes)
	checkSplit(t, table, parts)
	if !proved || cost(parts, r) != want {
		t.Errorf("got %v, proved %v; the best costs %d", parts, proved, want)
	}

	// Random tables seldom have this shape, so vary this one.
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		share := random.Float64()
		table := tableOf(6, slices.DeleteFunc(slices.Clone(rows), func([]int32) bool { return random.Float64() < share }))
		random.Shuffle(6, func(i, j int) { table[i], table[j] = table[j], table[i] })
		dependencies := slices.DeleteFunc(dependenciesOf(t, table), func(dependency.Dependency) bool { return random.IntN(4) == 0 })
		scopes, proved := newSearch(t.Context(), table, dependencies, r).reformulate()
		if want := bruteForce(table, dependencies, r); !proved || cost(partsOf(table, scopes), r) != want {
			t.Fatalf("got %b, proved %v; the best costs %d", scopes, proved, want)
		}
	})
}

func TestThousandsOfDependenciesUnderLimits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	rows := make([][]int32, 40)
	for i := range rows {
		for range 16 {
			rows[i] = append(rows[i], random.Int32N(4))
		}
	}
	table := tableOf(16, rows)
	dependencies := dependenciesOf(t, table)
	if len(dependencies) < 2000 {
		t.Fatalf("only %d dependencies", len(dependencies))
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, r := range []Request{{MostNodes: 50}, {BySize: true, MostNodes: 50}} {
		parts, proved := Find(t.Context(), table, dependencies, r)
		again, _ := Find(t.Context(), table, dependencies, r)
		late, provedLate := Find(ended, table, dependencies, Request{BySize: r.BySize})
		if proved || provedLate || !slices.Equal(parts, again) {
			t.Errorf("%+v: proved %v and %v; got %v, then %v", r, proved, provedLate, parts, again)
		}
		checkSplit(t, table, parts)
		checkSplit(t, table, late)
	}
}

func TestWidestTableOfConstants(t *testing.T) {
	table := tableOf(dependency.MostColumns, [][]int32{make([]int32, dependency.MostColumns)})
	parts, proved := Find(t.Context(), table, dependenciesOf(t, table), Request{})
	if arity, size := measure(parts); !proved || arity != 1 || size != dependency.MostColumns {
		t.Errorf("got %v, proved %v", parts, proved)
	}
}
