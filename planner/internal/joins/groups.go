package joins

import (
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// entry is one group of a relation, or what a move adds to it.
type entry struct {
	keys    sql.Row
	members int64
	tallies []tally
	row     sql.Row // as the relation's input has it
}

// groups is a relation in one state.
type groups struct {
	entries map[string]*entry
	rows    []sql.Row // listed when first needed
}

func (g *groups) list() []sql.Row {
	if g.rows == nil {
		for _, e := range g.entries {
			g.rows = append(g.rows, e.row)
		}
	}
	return g.rows
}

func (r *relation) appendKey(ctx *sql.Context, text []byte, values sql.Row) (_ []byte, err error) {
	for i, k := range r.keys {
		if r.grouped {
			text, err = k.domain.AppendKey(ctx, text, values[i])
		} else {
			text, err = sqlvalue.AppendKey(ctx, text, values[i], sql.Collation_binary)
		}
		if err != nil {
			return nil, err
		}
	}
	return text, nil
}

// About the bytes that an entry takes, and each of its tallies.
const entryBytes, tallyBytes = 300, 200

// changes groups the rows that each move adds to a relation's feeds, or takes from them.
func (p *pass) changes(r *relation) ([]map[string]*entry, error) {
	byMove, room := make([]map[string]*entry, p.moves), p.rule.Memory
	var key []byte
	for i, f := range r.feeds {
		err := p.run(f.block, r.values(i), func(move, weight int64, values sql.Row) (err error) {
			if key, err = r.appendKey(p.ctx, key[:0], values); err != nil {
				return err
			}
			change := byMove[move][string(key)]
			if change == nil {
				if room -= int64(entryBytes + tallyBytes*len(r.aggregates)); room < 0 {
					return model.ErrMemory
				}
				if byMove[move] == nil {
					byMove[move] = map[string]*entry{}
				}
				change = &entry{keys: values[:len(r.keys)], tallies: make([]tally, len(r.aggregates))}
				byMove[move][string(key)] = change
			}
			if f.members {
				change.members += weight
			}
			for j := 0; f.aggregated && j < len(r.aggregates) && err == nil; j++ {
				err = r.aggregates[j].take(p.ctx, &change.tallies[j], values[len(r.keys)+j], weight)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return byMove, nil
}

// revise works out the rows that each move takes from a relation, and those that it adds.
// A pass that commits also changes the entries.
func (p *pass) revise(r *relation) error {
	byMove, err := p.changes(r)
	if err != nil {
		return err
	}
	g, none, next := p.groups[r], &entry{tallies: make([]tally, len(r.aggregates))}, make([]tally, len(r.aggregates))
	var delta []sql.Row
	for move, changes := range byMove {
		if err := p.ctx.Err(); err != nil {
			return err
		}
		for key, change := range changes {
			old := g.entries[key]
			if old == nil {
				old = none
			}
			row, err := r.rowAfter(p.ctx, key, old, change, next)
			if err != nil {
				return err
			}
			if !p.fresh && !slices.EqualFunc(old.row, row, identical) {
				delta = appendMoved(appendMoved(delta, old.row, -1, move), row, 1, move)
			}
			if p.commits {
				p.writes = append(p.writes, g.writing(key, change, slices.Clone(next), row))
			}
		}
	}
	p.deltas[r] = delta
	return nil
}

// rowAfter returns an entry's row after a change, or nil if it has no member left. It leaves the tallies in next.
func (r *relation) rowAfter(ctx *sql.Context, key string, old, change *entry, next []tally) (row sql.Row, err error) {
	copies := old.members + change.members
	if copies == 0 {
		return nil, nil
	}
	row = make(sql.Row, 0, len(r.input.schema))
	if r.grouped {
		copies = 1
	} else {
		row = append(row, change.keys...)
	}
	for i, a := range r.aggregates {
		if a.key >= 0 {
			row = append(row, change.keys[a.key])
			continue
		}
		if next[i], err = a.revise(ctx, &old.tallies[i], &change.tallies[i]); err != nil {
			return nil, err
		}
		value, err := a.result(&next[i], copies)
		if err != nil {
			return nil, err
		}
		row = append(row, value)
	}
	return append(row, key, copies, int64(0)), nil
}

// writing returns the step that makes a change last. It waits until all queries have seen the old state.
func (g *groups) writing(key string, change *entry, next []tally, row sql.Row) func() {
	return func() {
		old := g.entries[key]
		if g.rows = nil; row == nil {
			delete(g.entries, key)
			return
		}
		if old == nil {
			old = &entry{tallies: make([]tally, len(next))}
		}
		for i := range next {
			next[i].values = old.tallies[i].values
			for _, it := range change.tallies[i].values.items {
				next[i].values.add(it)
			}
		}
		g.entries[key] = &entry{members: old.members + change.members, tallies: next, row: row}
	}
}

// appendMoved adds a row to a delta, with a sign.
func appendMoved(delta []sql.Row, row sql.Row, sign int64, move int) []sql.Row {
	if row == nil {
		return delta
	}
	row, last := row.Copy(), len(row)-1
	row[last-1], row[last] = sign*row[last-1].(int64), int64(move)
	return append(delta, row)
}

// identical may say no for the rarer kinds of value, which only makes a delta longer.
func identical(x, y any) bool {
	switch x := x.(type) {
	case nil, bool, int8, int16, int32, int64, uint8, uint16, uint32, uint64, float64, string:
		return x == y
	case *apd.Decimal:
		y, ok := y.(*apd.Decimal)
		return ok && x.Cmp(y) == 0
	}
	return false
}
