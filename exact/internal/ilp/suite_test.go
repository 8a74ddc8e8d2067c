package ilp

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// numbers reads a file of the OR-Library.
type numbers []float64

func readNumbers(b *testing.B, name string) *numbers {
	text, err := os.ReadFile(filepath.Join("..", "..", "..", "..", "shared", "suite", "data", name))
	if err != nil {
		b.Skipf("the benchmark suite is not at ../shared/suite: %v", err)
	}
	var all numbers
	for field := range strings.FieldsSeq(string(text)) {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			b.Fatal(err)
		}
		all = append(all, v)
	}
	return &all
}

func (n *numbers) take(count int, scale float64) []int64 {
	values := make([]int64, count)
	for k := range values {
		values[k] = int64(math.Round((*n)[k] * scale))
	}
	*n = (*n)[count:]
	return values
}

func (n *numbers) next() int { return int(n.take(1, 1)[0]) }

func binaryProgram(cost []int64) *Program {
	return &Program{Lower: make([]int64, len(cost)), Upper: ones(len(cost)), Cost: cost}
}

func ones(count int) []int64 {
	values := make([]int64, count)
	for k := range values {
		values[k] = 1
	}
	return values
}

func sequence(first, step, count int) []int32 {
	columns := make([]int32, count)
	for k := range columns {
		columns[k] = int32(first + k*step)
	}
	return columns
}

func readKnapsack(n *numbers, index int) (p *Program) {
	n.next()
	for range index + 1 {
		items, resources, _ := n.next(), n.next(), n.next()
		p = binaryProgram(n.take(items, -10))
		amounts := n.take(items*resources, 1)
		for i, capacity := range n.take(resources, 1) {
			p.Rows = append(p.Rows, Row{sequence(0, 1, items), amounts[i*items:][:items], noLow, capacity})
		}
	}
	return p
}

func readAssignment(n *numbers, _ int) *Program {
	agents, jobs := n.next(), n.next()
	p := binaryProgram(n.take(agents*jobs, 1))
	hours := n.take(agents*jobs, 1)
	for i, capacity := range n.take(agents, 1) {
		p.Rows = append(p.Rows, Row{sequence(i*jobs, 1, jobs), hours[i*jobs:][:jobs], noLow, capacity})
	}
	for j := range jobs {
		p.Rows = append(p.Rows, Row{sequence(j, jobs, agents), ones(agents), 1, 1})
	}
	return p
}

func readCover(n *numbers, _ int) *Program {
	towns, sites := n.next(), n.next()
	p := binaryProgram(n.take(sites, 1))
	for range towns {
		row := Row{Low: 1, High: noHigh}
		for _, site := range n.take(n.next(), 1) {
			row.Columns, row.Coefficients = append(row.Columns, int32(site-1)), append(row.Coefficients, 1)
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

// BenchmarkSuite solves each instance unaided, for at most ten seconds' worth of work.
func BenchmarkSuite(b *testing.B) {
	for _, c := range []struct {
		file  string
		index int
		read  func(*numbers, int) *Program
	}{
		{"knapsack/mknap1.txt", 6, readKnapsack}, {"knapsack/mknapcb1.txt", 0, readKnapsack}, {"knapsack/mknapcb5.txt", 0, readKnapsack},
		{"assignment/a05100", 0, readAssignment}, {"assignment/c05100", 0, readAssignment}, {"assignment/c10200", 0, readAssignment},
		{"assignment/d10200", 0, readAssignment}, {"assignment/e10200", 0, readAssignment}, {"assignment/d20400", 0, readAssignment},
		{"setcover/scp41.txt", 0, readCover}, {"setcover/scpa1.txt", 0, readCover},
	} {
		b.Run(filepath.Base(c.file), func(b *testing.B) {
			measure(b, c.read(readNumbers(b, c.file), c.index), 1e9)
		})
	}
}

func measure(b *testing.B, p *Program, effort int64) {
	for b.Loop() {
		h, spent, longest, proofs := newJudge(b, p), int64(0), int64(0), 0.0
		h.pause = func(work int64) bool {
			spent, longest = spent+work, max(longest, work)
			return spent < effort
		}
		if Solve(p, h) {
			proofs = 1
		}
		b.ReportMetric(proofs, "proofs")
		b.ReportMetric(float64(h.cutoff), "cost")
		b.ReportMetric(float64(h.bound), "bound")
		b.ReportMetric(float64(spent)/1e8, "work-s")
		b.ReportMetric(float64(longest)/1e5, "unpaused-ms")
	}
}
