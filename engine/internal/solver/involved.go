package solver

import (
	"cmp"
	"slices"
)

// polishMoves is how many moves are spent on making a witness break little else.
const polishMoves = 20_000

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
	complete := minimal
	for _, cause := range e.core {
		if e.timed.Err() != nil || !complete && e.isSpent() {
			complete = false
			break
		}
		s, ok := e.sight(cause)
		if complete = complete && ok; ok {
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
func (e *explaining) sight(cause int32) (s sighting, ok bool) {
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
	if cost := e.model.Causes[cause].Cost; cost.Max() > max(1, cost.Min()) || slices.ContainsFunc(w.broken, isOther) {
		if result := e.test(w.options, polishMoves, rest, others, []int32{cause}); result != nil && result.Best.IsSolution() {
			if polished, ok := e.judge(result.Best.Options); ok {
				w = &polished
			}
		}
	}
	offenders, err := e.plan.Offenders(e.timed, s.check, w.options)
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
