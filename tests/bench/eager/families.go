//go:build unix

package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// families encode the suite's specifications as a careful modeller would: joins and filters among data are done
// beforehand, and the linear programs have small coefficients and tight bounds.
var families = map[string]func(tables) *encoding{"portfolio": portfolio, "howto": howto, "testdata": testdata, "birds": birds}

func portfolio(t tables) *encoding {
	e, holdings := &encoding{}, t.rows["holding"]
	capital, diffs := 0, map[int]int{}
	for _, holding := range holdings {
		capital += holding[1]
	}
	for _, quote := range t.rows["quote"] {
		diffs[quote[0]] = quote[1]
	}
	var stocks [][]int // id, cap, sector, diff
	for _, stock := range t.rows["stock"] {
		stocks = append(stocks, append(slices.Clone(stock), diffs[stock[0]]))
	}
	small, inSector, holders := linear{}, map[int]linear{}, make([]linear, len(stocks))
	var bought, worth string
	for h, holding := range holdings {
		names := strings.Fields(fmt.Sprintf("stock%[1]d cap%[1]d sector%[1]d diff%[1]d", h))
		e.declare(names...)
		e.member(names, stocks)
		bought, worth = bought+" "+names[0], worth+fmt.Sprintf(" (* %d %s)", holding[1], names[3])
		var one linear
		for s, stock := range stocks {
			x, sector := e.binary("x%d_%d", h, s), inSector[stock[2]]
			one.add(1, x)
			holders[s].add(1, x)
			e.cost.add(-holding[1]*stock[3], x)
			sector.add(holding[1], x)
			if inSector[stock[2]] = sector; stock[1] == t.code("small") {
				small.add(holding[1], x)
			}
		}
		e.constrain(one, "=", 1)
	}
	atMost := func(sum linear, column string, value, most int) {
		e.constrain(sum, "<=", most)
		terms := ""
		for h, holding := range holdings {
			terms += fmt.Sprintf(" (ite (= %s%d %d) %d 0)", column, h, value, holding[1])
		}
		e.assert("(<= (+%s) %d)", terms, most)
	}
	for _, sector := range slices.Sorted(maps.Keys(inSector)) {
		atMost(inSector[sector], "sector", sector, capital/3)
	}
	atMost(small, "cap", t.code("small"), capital/4)
	for _, sum := range holders {
		e.constrain(sum, "<=", 1)
	}
	e.assert("(distinct%s)", bought)
	e.optimise("maximize", "(+"+worth+")")
	return e
}

// howto joins its two memberships, which are on one key, into one over the young.
func howto(t tables) *encoding {
	e, income := &encoding{}, t.rows["goal"][0][0]
	var young [][]int // id, base
	bases := map[int]int{}
	for _, employee := range t.rows["employee"] {
		if employee[1] < 30 {
			young, bases[employee[0]] = append(young, []int{employee[0], employee[2]}), employee[2]
		}
	}
	for _, bonus := range t.rows["bonus"] {
		if base, isYoung := bases[bonus[0]]; isYoung && base+bonus[1] >= income {
			income = 0 // the goal is met already
		}
	}
	e.between("amount", 0, 1_000_000)
	e.declare("employee", "base")
	e.member([]string{"employee", "base"}, young)
	e.assert("(and (<= (* 4 amount) base) (>= (+ base amount) %d))", income)
	e.optimise("minimize", "amount")
	var one, allowed, earned linear
	for i, employee := range young {
		x := e.binary("x%d", i)
		one.add(1, x)
		allowed.add(employee[1]/4, x)
		earned.add(employee[1], x)
	}
	allowed.add(-1, "amount")
	earned.add(1, "amount")
	e.cost.add(1, "amount")
	e.constrain(one, "=", 1)
	e.constrain(allowed, ">=", 0)
	e.constrain(earned, ">=", income)
	return e
}

// testdata compares ranks in the linear program, since ids of nine digits would pass its tolerances.
func testdata(t tables) *encoding {
	e := &encoding{}
	employees := slices.SortedFunc(slices.Values(t.rows["employee"]), slices.Compare)
	for line := range t.rows["line"] {
		name := fmt.Sprint("employee", line)
		e.declare(name)
		e.member([]string{name}, employees)
		var one, rank, rise linear
		for r := range employees {
			x := e.binary("x%d_%d", line, r)
			one.add(1, x)
			rank.add(r+1, x)
		}
		rank.add(-1, name)
		e.constrain(one, "=", 1)
		e.constrain(rank, "=", 0)
		if before := fmt.Sprint("employee", line-1); line > 0 {
			e.assert("(< %s %s)", before, name)
			rise.add(1, name)
			rise.add(-1, before)
			e.constrain(rise, ">=", 1)
		}
	}
	return e
}

func birds(t tables) *encoding {
	const species, side, edge = 7, 2000, 100_000
	e := &encoding{}
	e.between("west", 0, edge)
	e.between("south", 0, edge)
	var seen strings.Builder
	for i, sighting := range t.rows["sighting"] {
		if sighting[1] != species {
			continue
		}
		x := e.binary("x%d", i)
		e.cost.add(-1, x)
		seen.WriteString("\n (ite (and")
		for axis, corner := range []string{"west", "south"} {
			at := sighting[2+axis]
			fmt.Fprintf(&seen, " (<= %s %d (+ %[1]s %[3]d))", corner, at, side)
			var from, upTo linear
			from.add(1, corner)
			from.add(side-at, x)
			e.constrain(from, ">=", 0)
			upTo.add(1, corner)
			upTo.add(edge-at, x)
			e.constrain(upTo, "<=", edge)
		}
		seen.WriteString(") 1 0)")
	}
	e.optimise("maximize", "(+ 0"+seen.String()+")")
	return e
}
