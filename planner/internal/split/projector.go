package split

import "github.com/choosedb/choosedb/planner/internal/dependency"

// A projector finds the distinct rows of a table's projections.
type projector struct {
	codes  dependency.Table
	counts map[columns]int
	groups []int32 // scratch: each row's group
	ids    map[uint64]int32
}

func newProjector(t dependency.Table) *projector {
	return &projector{codes: t, counts: map[columns]int{}, groups: make([]int32, len(t[0])), ids: map[uint64]int32{}}
}

// group numbers the rows' projections in order of first appearance, and returns how many there are.
func (p *projector) group(scope columns) int {
	clear(p.groups)
	count := min(1, len(p.groups))
	for column := range each(scope) {
		if count == len(p.groups) {
			break
		}
		clear(p.ids)
		for row, code := range p.codes[column] {
			pair := uint64(p.groups[row])<<32 | uint64(code)
			id, ok := p.ids[pair]
			if !ok {
				id = int32(len(p.ids))
				p.ids[pair] = id
			}
			p.groups[row] = id
		}
		count = len(p.ids)
	}
	return count
}

func (p *projector) tuples(scope columns) int {
	count, ok := p.counts[scope]
	if !ok {
		count = p.group(scope)
		p.counts[scope] = count
	}
	return count
}

func (p *projector) size(scope columns) int { return width(scope) * p.tuples(scope) }

// distinct returns one row for each tuple of the projection.
func (p *projector) distinct(scope columns) []int32 {
	rows := make([]int32, 0, p.group(scope))
	for row, group := range p.groups {
		if int(group) == len(rows) {
			rows = append(rows, int32(row))
		}
	}
	return rows
}
