package split

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/choosedb/choosedb/planner/internal/dependency"
)

// A tuple has 0 in the columns outside its scope.
type tuple [20]int32

func project(table dependency.Table, scope columns) map[tuple]bool {
	tuples := map[tuple]bool{}
	for row := range table[0] {
		var t tuple
		for column := range each(scope) {
			t[column] = table[column][row]
		}
		tuples[t] = true
	}
	return tuples
}

func partsOf(table dependency.Table, scopes []columns) (parts []Part) {
	for _, scope := range scopes {
		parts = append(parts, Part{scope, len(project(table, scope))})
	}
	return parts
}

// joinsBack joins the projections by nested loops and compares the result with the table.
func joinsBack(table dependency.Table, scopes []columns) bool {
	joined, bound := map[tuple]bool{{}: true}, columns(0)
	for rest := slices.Clone(scopes); len(rest) > 0; {
		scope := slices.MaxFunc(rest, func(a, b columns) int { return width(a&bound) - width(b&bound) })
		rest = slices.DeleteFunc(rest, func(other columns) bool { return other == scope })
		next := map[tuple]bool{}
		for right := range project(table, scope) {
			for left := range joined {
				agree := true
				for column := range each(scope) {
					agree = agree && (bound&only(column) == 0 || left[column] == right[column])
					left[column] = right[column]
				}
				if agree {
					next[left] = true
				}
			}
		}
		joined, bound = next, bound|scope
	}
	return width(bound) == len(table) && maps.Equal(joined, project(table, bound))
}

// bruteForce returns the least cost over every sequence of dependencies, straight from the definition.
func bruteForce(table dependency.Table, dependencies []dependency.Dependency, r Request) int {
	known := map[columns][][]columns{}
	var splits func(scope columns) [][]columns
	splits = func(scope columns) [][]columns {
		if all, ok := known[scope]; ok {
			return all
		}
		all, seen := [][]columns{{scope}}, map[string]bool{}
		for _, d := range dependencies {
			own := d.Determinant | only(d.Dependent)
			if own == scope || own&scope != own {
				continue
			}
			for _, left := range splits(own) {
				for _, right := range splits(scope &^ only(d.Dependent)) {
					both := slices.Concat(left, right)
					slices.Sort(both)
					if key := fmt.Sprint(both); !seen[key] {
						seen[key] = true
						all = append(all, slices.Compact(both))
					}
				}
			}
		}
		known[scope] = all
		return all
	}
	tuples := make([]int, 1<<len(table))
	for scope := range tuples {
		tuples[scope] = len(project(table, columns(scope)))
	}
	best := math.MaxInt
	for _, scopes := range splits(columns(len(tuples) - 1)) {
		var parts []Part
		for _, scope := range scopes {
			if !slices.ContainsFunc(scopes, func(other columns) bool { return other != scope && other&scope == scope }) {
				parts = append(parts, Part{scope, tuples[scope]})
			}
		}
		best = min(best, cost(parts, r))
	}
	return best
}
