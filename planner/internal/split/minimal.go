package split

import (
	"encoding/binary"
	"slices"
)

// joinSlack is how many times the work of a join without dead ends a test may take under a node limit.
const joinSlack = 16

// minimal drops each scope that those still kept imply, costliest first (the paper's algorithm 2). A scope whose test
// meets a limit stays, which is always safe.
func (s *search) minimal(scopes []columns) []columns {
	if s.BySize {
		slices.SortStableFunc(scopes, func(a, b columns) int { return s.table.size(b) - s.table.size(a) })
	}
	for i := 0; i < len(scopes) && s.ctx.Err() == nil; {
		if others := slices.Delete(slices.Clone(scopes), i, i+1); s.lossless(others) {
			scopes = others
		} else {
			i++
		}
	}
	return scopes
}

// lossless says whether the projections are known to join to the table. Their join contains it, so counting suffices.
func (s *search) lossless(scopes []columns) bool {
	var covered columns
	for _, scope := range scopes {
		covered |= scope
	}
	if covered != s.whole {
		return false
	}
	j := join{search: s, stages: joinOrder(scopes), values: make([]int32, len(s.table.codes))}
	j.spare = s.table.tuples(s.whole)
	j.mostSteps = s.MostNodes + joinSlack*(j.spare+1)*len(scopes)
	return j.extend(0)
}

// A stage of a join looks up the shared columns in a projection, and binds its others.
type stage struct {
	scope, shared columns
	rows          map[string][]int32
}

// joinOrder takes next the scope that binds the fewest new columns, among those linked to the ones before.
func joinOrder(scopes []columns) (stages []stage) {
	var bound columns
	rank := func(scope columns) int {
		if scope&bound == 0 {
			return width(^columns(0)) + width(^scope)
		}
		return width(scope &^ bound)
	}
	for rest := slices.Clone(scopes); len(rest) > 0; {
		next := slices.MinFunc(rest, func(a, b columns) int { return rank(a) - rank(b) })
		rest = slices.DeleteFunc(rest, func(scope columns) bool { return scope == next })
		stages = append(stages, stage{scope: next, shared: next & bound})
		bound |= next
	}
	return stages
}

// A join is enumerated depth first and never stored, since a lossy one can be vast.
type join struct {
	search           *search
	stages           []stage
	values           []int32
	key              []byte
	spare            int // rows that the join may still yield
	steps, mostSteps int
}

// extend returns false once the join has a row too many or meets a limit.
func (j *join) extend(depth int) bool {
	if depth == len(j.stages) {
		j.spare--
		return j.spare >= 0
	}
	j.steps++
	if j.search.MostNodes != 0 && j.steps > j.mostSteps || j.search.ctx.Err() != nil {
		return false
	}
	at, codes := &j.stages[depth], j.search.table.codes
	if at.rows == nil {
		at.rows = map[string][]int32{}
		for _, row := range j.search.table.distinct(at.scope) {
			key := string(j.keyOf(at.shared, func(column int) int32 { return codes[column][row] }))
			at.rows[key] = append(at.rows[key], row)
		}
	}
	for _, row := range at.rows[string(j.keyOf(at.shared, func(column int) int32 { return j.values[column] }))] {
		for column := range each(at.scope &^ at.shared) {
			j.values[column] = codes[column][row]
		}
		if !j.extend(depth + 1) {
			return false
		}
	}
	return true
}

// keyOf returns bytes that last until its next call.
func (j *join) keyOf(scope columns, value func(column int) int32) []byte {
	j.key = j.key[:0]
	for column := range each(scope) {
		j.key = binary.LittleEndian.AppendUint32(j.key, uint32(value(column)))
	}
	return j.key
}
