package execute

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// mostRounds is the library's limit on a recursive common table expression.
const mostRounds = 10001

// workingTable holds the rows that the last round of a recursion added.
type workingTable struct {
	rows []sql.Row
	// version is a slot that changes with rows, so that whatever reads them counts as correlated.
	version int
	rounds  int64
}

func (c *compiler) recursion(n *plan.RecursiveCte, outer *scope) (relation, error) {
	m, union := c.mark(), n.Union()
	r, in := c.source(n)
	seed, err := c.relation(n.Left(), outer)
	if err != nil {
		return r, err
	}
	working, name := &workingTable{}, strings.ToLower(n.Name())
	_, working.version = c.inSlot(column{}, types.Int64, false)
	if c.working == nil {
		c.working = map[string]*workingTable{}
	}
	shadowed := c.working[name]
	c.working[name] = working
	round, err := c.relation(n.Right(), outer)
	c.working[name] = shadowed
	if err != nil {
		return r, err
	}
	if len(seed.columns) != len(r.columns) || len(round.columns) != len(r.columns) {
		return r, ErrUnsupported
	}
	in.needs = c.needsSince(m)
	first := assigning(seed.operator(), valuesOf(seed.columns), in.slots)
	next := assigning(round.operator(), valuesOf(round.columns), in.slots)
	var key *keyer
	if union.Distinct {
		key = newKeyer(c.ctx, valuesOf(r.columns))
	}
	in.run = working.iterate(first, next, in.slots, n.Schema(c.ctx), key)
	if r, err = c.sorted(r, m, union.SortConditions, outer); err != nil {
		return r, err
	}
	return c.sliced(r, m, union.Offset, union.Limit)
}

// iterate runs first once, then next until it adds no row. With a key, rows seen before are dropped.
func (w *workingTable) iterate(first, next operator, own slots, schema sql.Schema, key *keyer) operator {
	return func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		var added []sql.Row
		seen := map[string]bool{}
		add := func() (err error) {
			for i, slot := range own {
				if frame[slot], _, err = schema[i].Type.Convert(ctx, frame[slot]); err != nil {
					return err
				}
			}
			if key != nil {
				row, _, err := key.key(ctx, frame)
				if err != nil || seen[string(row)] {
					return err
				}
				seen[string(row)] = true
			}
			added = append(added, own.save(frame))
			return emit()
		}
		err := first(ctx, frame, add)
		for round := 1; err == nil && len(added) > 0; round++ {
			if round > mostRounds {
				return sql.ErrCteRecursionLimitExceeded.New()
			}
			w.rounds++
			w.rows, added, frame[w.version] = added, nil, w.rounds
			err = next(ctx, frame, add)
		}
		return err
	}
}

func (c *compiler) workingTable(n *plan.RecursiveTable) (relation, error) {
	working := c.working[strings.ToLower(n.Name())]
	if working == nil {
		return relation{}, ErrUnsupported
	}
	r, in := c.source(n)
	c.reads = append(c.reads, working.version)
	in.needs, in.estimate = slots{working.version}, 1
	in.run = func(ctx *sql.Context, frame sql.Row, emit func() error) error {
		return replay(ctx, frame, in.slots, working.rows, emit)
	}
	return r, nil
}
