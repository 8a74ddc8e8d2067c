package solver

import (
	"cmp"
	"slices"
)

// The most moves that are spent on making a witness break nothing else of a check, and on making it break less.
const clearMoves, polishMoves = 200_000, 20_000

// sighting has the rows that break the check of one cause of the core, in a state that meets all the rest of the core.
type sighting struct {
	check int32
	rows  []Cause
	alone bool // no other cause of the check is broken, so that all rows are this one's
}

// listRows replaces the rows that the best state breaks with those of the core. Where the core is not minimal, or a
// limit ends the listing, the best state's rows of the checks in conflict stay too.
func (e *explaining) listRows(answer *Answer, minimal bool) {
	var sightings []sighting
	complete, tangled := minimal, map[int32]bool{}
	for _, cause := range e.core {
		if e.timed.Err() != nil || !complete && e.isSpent() {
			complete = false
			break
		}
		s, ok := e.sight(cause, tangled)
		if complete = complete && ok && (s.alone || !e.isSpent()); ok {
			sightings = append(sightings, s)
		}
	}
	rows, order := ownRows(sightings), map[string]int{}
	for i, causes := range e.byCheck() {
		order[e.plan.CheckName(e.checkOf(causes[0]))] = i
	}
	if !complete {
		answer.Warnings = append(answer.Warnings, "a limit ended the search for the rows in conflict, so SHOW VIOLATIONS may list others, and lack some")
		for _, row := range answer.Causes {
			if _, inConflict := order[row.Element]; inConflict && !slices.ContainsFunc(rows, row.same) {
				rows = append(rows, row)
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b Cause) int { return cmp.Compare(order[a.Element], order[b.Element]) })
	answer.Causes = rows
}

func (c Cause) same(other Cause) bool { return c.Element == other.Element && c.Row == other.Row }

// sight runs the check of a cause as SQL, over a witness that breaks as little else of that check as can be found.
// tangled has the checks of which some other cause has had to stay broken.
func (e *explaining) sight(cause int32, tangled map[int32]bool) (s sighting, ok bool) {
	s.check = e.checkOf(cause)
	rest := without(e.core, []int32{cause})
	w := e.meeting(rest)
	if w == nil {
		return s, false
	}
	isOther := func(other int32) bool { return other != cause && e.checkOf(other) == s.check }
	var others []int32
	for other := range int32(len(e.model.Causes)) {
		if isOther(other) && !has(e.core, other) {
			others = append(others, other)
		}
	}
	improve := func(moves int64, causes []int32, wishes ...[]int32) bool {
		result := e.test(w.options, moves, causes, wishes...)
		if result == nil || !result.Best.IsSolution() {
			return false
		}
		better, ok := e.judge(result.Best.Options)
		if ok {
			w = &better
		}
		return ok
	}
	// Search meets causes far more surely than it grants wishes, so first ask for all the others.
	all, cost := slices.Concat(rest, others), e.model.Causes[cause].Cost
	if slices.ContainsFunc(w.broken, isOther) && (tangled[s.check] || !improve(clearMoves, all)) {
		tangled[s.check] = true
		improve(polishMoves, rest, others, []int32{cause})
	} else if cost.Max() > max(1, cost.Min()) {
		improve(polishMoves, all, []int32{cause})
	}
	offenders, err := e.plan.Offenders(e.timed, s.check, w.options, e.core)
	for _, offender := range offenders {
		s.rows = append(s.rows, Cause{e.plan.CheckName(s.check), offender.Cost, offender.Row})
	}
	s.alone = !slices.ContainsFunc(w.broken, isOther)
	return s, err == nil
}

// ownRows joins the rows of the sightings. A cause holds in the witness of every other, so a row that two sightings
// share belongs to neither, but to some other conflict.
func ownRows(sightings []sighting) (rows []Cause) {
	type key struct{ element, row string }
	seen := map[key]int{}
	for _, s := range sightings {
		for _, row := range s.rows {
			seen[key{row.Element, row.Row}]++
		}
	}
	for _, s := range sightings {
		own := slices.DeleteFunc(slices.Clone(s.rows), func(row Cause) bool { return !s.alone && seen[key{row.Element, row.Row}] > 1 })
		if len(own) == 0 {
			own = s.rows
		}
		rows = append(rows, slices.DeleteFunc(own, func(row Cause) bool { return slices.ContainsFunc(rows, row.same) })...)
	}
	return rows
}
