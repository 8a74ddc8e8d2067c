package dependency

import (
	"context"
	"encoding/csv"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

const plenty = 1 << 30

func encode[T comparable](rows [][]T, width int) Table {
	t := make(Table, width)
	for c := range t {
		codes := map[T]int32{}
		for _, row := range rows {
			if _, ok := codes[row[c]]; !ok {
				codes[row[c]] = int32(len(codes))
			}
			t[c] = append(t[c], codes[row[c]])
		}
	}
	return t
}

// randomTable has columns of up to so many values, about a third of which follow from two earlier ones.
func randomTable(seed uint64, height, width, values int) Table {
	random := rand.New(rand.NewPCG(seed, 0))
	rows := make([][]int, height)
	for c := range width {
		n, derived := 1+random.IntN(values), c > 0 && random.IntN(3) == 0
		a, b := random.IntN(max(c, 1)), random.IntN(max(c, 1))
		for i, row := range rows {
			if derived {
				rows[i] = append(row, (row[a]+3*row[b])%n)
			} else {
				rows[i] = append(row, random.IntN(n))
			}
		}
	}
	return encode(rows, width)
}

func holds(t Table, determinant Columns, dependent int) bool {
	seen := map[string]int32{}
	for row, code := range t[dependent] {
		var key []rune
		for c := range t {
			if determinant>>c&1 == 1 {
				key = append(key, t[c][row])
			}
		}
		if earlier, ok := seen[string(key)]; ok && earlier != code {
			return false
		}
		seen[string(key)] = code
	}
	return true
}

func bruteForce(t Table) (all []Dependency) {
	sets := make([]Columns, 1<<len(t))
	for i := range sets {
		sets[i] = Columns(i)
	}
	slices.SortFunc(sets, smallerFirst)
	for dependent := range t {
		for _, set := range sets {
			implies := func(d Dependency) bool { return d.Dependent == dependent && d.Determinant&^set == 0 }
			if set>>dependent&1 == 0 && !slices.ContainsFunc(all, implies) && holds(t, set, dependent) {
				all = append(all, Dependency{set, dependent})
			}
		}
	}
	return all
}

func TestFindEqualsBruteForce(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		height := rapid.SampledFrom([]int{0, 1, 2, 5, 12, 30, 100, 600}).Draw(r, "height")
		table := randomTable(rapid.Uint64().Draw(r, "seed"), height, 9-rapid.IntRange(0, 9).Draw(r, "narrowing"),
			rapid.IntRange(1, 40).Draw(r, "values"))
		got, err := Find(t.Context(), table, plenty)
		if want := bruteForce(table); err != nil || !slices.Equal(got, want) {
			r.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestWidth(t *testing.T) {
	table := slices.Repeat(Table{{0, 1, 1}}, MostColumns)
	if got, err := Find(t.Context(), table, plenty); err != nil || len(got) != MostColumns*(MostColumns-1) {
		t.Errorf("equal columns: %d dependencies, %v", len(got), err)
	}
	if _, err := Find(t.Context(), append(table, table[0]), plenty); !errors.Is(err, ErrTooLarge) {
		t.Errorf("one column more: %v", err)
	}
}

func TestRefusalKeepsWhatWasFound(t *testing.T) {
	table := randomTable(1, 60, 40, 6)
	got, err := Find(t.Context(), table, 512<<10)
	if !errors.Is(err, ErrTooLarge) || len(got) == 0 {
		t.Fatalf("%d dependencies, %v", len(got), err)
	}
	for _, d := range got {
		if !holds(table, d.Determinant, d.Dependent) {
			t.Fatalf("%v does not hold", d)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := Find(ctx, randomTable(1, 500, MostColumns, 5), plenty); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

var publishedCounts = []struct {
	name  string
	count int
}{{"iris", 4}, {"chess", 1}, {"abalone", 137}, {"bridges", 142}, {"hepatitis", 8250}}

func suiteTable(t testing.TB, name string) Table {
	file, err := os.Open(filepath.Join("../../../../shared/suite/data/tables", name+".csv"))
	if err != nil {
		t.Skipf("the suite's tables are not beside the checkout: %v", err)
	}
	rows, err := csv.NewReader(file).ReadAll()
	if err := errors.Join(err, file.Close()); err != nil {
		t.Fatal(err)
	}
	return encode(rows, len(rows[0]))
}

func TestPublishedCounts(t *testing.T) {
	for _, c := range publishedCounts {
		t.Run(c.name, func(t *testing.T) {
			if got, err := Find(t.Context(), suiteTable(t, c.name), plenty); err != nil || len(got) != c.count {
				t.Errorf("%d dependencies, %v; want %d", len(got), err, c.count)
			}
		})
	}
}

func timeFind(b *testing.B, t Table) time.Duration {
	start := time.Now()
	if _, err := Find(b.Context(), t, plenty); err != nil {
		b.Fatal(err)
	}
	return time.Since(start)
}

func BenchmarkPublishedTables(b *testing.B) {
	for _, c := range publishedCounts {
		b.Run(c.name, func(b *testing.B) {
			t := suiteTable(b, c.name)
			for b.Loop() {
				timeFind(b, t)
			}
		})
	}
}

// enlarged stacks versions of a table that share no value, so that all rows are distinct and the dependencies stay.
func enlarged(t Table, times int) Table {
	large := make(Table, len(t))
	for c, codes := range t {
		values := slices.Max(codes) + 1
		for version := range int32(times) {
			for _, code := range codes {
				large[c] = append(large[c], version*values+code)
			}
		}
	}
	return large
}

// BenchmarkTenTimesTheRows reports the ratio of the best times, which should be at most 14.
func BenchmarkTenTimesTheRows(b *testing.B) {
	compare := func(b *testing.B, small, large Table) {
		var smalls, larges []time.Duration
		for b.Loop() {
			var total time.Duration // of ten runs, so that both sizes are as exposed to interruptions
			for range 10 {
				total += timeFind(b, small)
			}
			smalls, larges = append(smalls, total/10), append(larges, timeFind(b, large))
		}
		b.ReportMetric(float64(slices.Min(larges))/float64(slices.Min(smalls)), "ratio")
	}
	b.Run("random", func(b *testing.B) { compare(b, randomTable(1, 20_000, 12, 1000), randomTable(1, 200_000, 12, 1000)) })
	for _, c := range publishedCounts {
		b.Run(c.name, func(b *testing.B) {
			t := suiteTable(b, c.name)
			compare(b, t, enlarged(t, 10))
		})
	}
}
