package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// instance is the data of a problem, as SQL.
type instance struct {
	strings.Builder
	// best is the optimum or the best known value, or empty where there is neither.
	best string
}

// row is the values of one row, as SQL.
type row []string

func rowOf(values ...int) row {
	r := make(row, len(values))
	for i, v := range values {
		r[i] = strconv.Itoa(v)
	}
	return r
}

// table adds a table, given as its name and columns.
func (in *instance) table(definition string, rows []row) {
	name, _, _ := strings.Cut(definition, " ")
	fmt.Fprintf(&in.Builder, "CREATE TABLE %s;\n", definition)
	for chunk := range slices.Chunk(rows, 1000) {
		tuples := make([]string, len(chunk))
		for i, r := range chunk {
			tuples[i] = "(" + strings.Join(r, ", ") + ")"
		}
		fmt.Fprintf(&in.Builder, "INSERT INTO %s VALUES %s;\n", name, strings.Join(tuples, ", "))
	}
}

// numbered returns a row for each number from 1 to n, which is its first value. rest gives the others, and may be nil.
func numbered(n int, rest func(id int) []int) (rows []row) {
	for id := 1; id <= n; id++ {
		values := []int{id}
		if rest != nil {
			values = append(values, rest(id)...)
		}
		rows = append(rows, rowOf(values...))
	}
	return rows
}

// crossed returns a row for each pair of numbers from 1 to n and 1 to m that rest keeps.
func crossed(n, m int, rest func(i, j int) (values []int, keep bool)) (rows []row) {
	for i := 1; i <= n; i++ {
		for j := 1; j <= m; j++ {
			if values, keep := rest(i, j); keep {
				rows = append(rows, rowOf(append([]int{i, j}, values...)...))
			}
		}
	}
	return rows
}

// dice is the seeded source of an instance.
type dice struct{ *rand.Rand }

func newDice() dice { return dice{rand.New(rand.NewPCG(1, 2))} }

func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

// cut returns some positive numbers that add up to a total.
func (d dice) cut(total, count int) []int {
	parts := slices.Repeat([]int{1}, count)
	shares, all := make([]int, count), 0
	for i := range shares {
		shares[i] = d.between(100, 1000)
		all += shares[i]
	}
	left := total - count
	for i, share := range shares {
		part := (total - count) * share / all
		parts[i], left = parts[i]+part, left-part
	}
	parts[0] += left
	return parts
}

// shuffledCuts cuts each of some equal totals into parts, and mixes them all.
func (d dice) shuffledCuts(totals, total, fewest, most int) (parts []int) {
	for range totals {
		parts = append(parts, d.cut(total, d.between(fewest, most))...)
	}
	d.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
	return parts
}

func abs(n int) int { return max(n, -n) }
