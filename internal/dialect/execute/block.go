package execute

import (
	"bytes"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/dolthub/go-mysql-server/sql"
)

// block runs a relation as nested steps, one for each input. It chooses their order when first run.
type block struct {
	relation
	planned bool
	before  []sql.Expression // conditions that read none of the inputs
	steps   []*step
	parts   []operator // in place of steps: the alternatives of an OR
	// merges lets it emit one row for several that agree in the wanted slots. copies then says for how many.
	merges bool
	wanted slots
	copies int
	cut    int // where the tail starts, or 0
	tail   *tail

	// The current run. A block is never run from within itself.
	ctx   *sql.Context
	frame sql.Row
	emit  func() error
}

func (b *block) run(ctx *sql.Context, frame sql.Row, emit func() error) error {
	if !b.planned {
		if err := b.plan(ctx, frame); err != nil {
			return err
		}
		b.link()
		b.planned = true
	}
	if b.copies = 1; b.tail != nil {
		b.tail.known, b.tail.kept = map[string][]copiedRow{}, 0
	}
	if holds, err := allHold(ctx, b.before, frame); !holds {
		return err
	}
	if b.parts != nil {
		for _, part := range b.parts {
			if err := part(ctx, frame, emit); err != nil {
				return err
			}
		}
		return nil
	}
	if len(b.steps) == 0 {
		return emit()
	}
	b.ctx, b.frame, b.emit = ctx, frame, emit
	return b.steps[0].run()
}

func (b *block) link() {
	next := func() error { return b.emit() }
	if b.cut > 0 {
		b.tail = b.newTail(b.cut)
		next = b.tail.leave
	}
	for i := len(b.steps) - 1; i >= 0; i-- {
		s := b.steps[i]
		s.block, s.next, s.leads = b, next, i == 0
		s.checkAll = s.checking(s.conditions)
		s.checkRest = s.checking(s.rest)
		if next = s.run; i == b.cut && i > 0 {
			next = b.tail.enter
		}
	}
}

func allHold(ctx *sql.Context, conditions []sql.Expression, frame sql.Row) (bool, error) {
	for _, condition := range conditions {
		if holds, err := scalar.Holds(ctx, condition, frame); !holds || err != nil {
			return false, err
		}
	}
	return true, nil
}

// step finds the rows of one input that go with what is known so far.
type step struct {
	input *input
	// conditions are all that can be decided once the input's row is known. Each is also in keys, filters or rest.
	conditions []sql.Expression
	keys       []equality
	filters    []sql.Expression // read the input alone
	rest       []sql.Expression
	lookup     *lookup // nil without a usable index
	visited    float64 // an estimate of the rows looked at for each row so far

	block               *block
	leads               bool
	next                func() error
	checkAll, checkRest func() error

	hashed   *hashedRows
	identity []byte // of the input's needs, for which hashed and visits count
	scratch  []byte
	visits   int
	seen     int // rows, over all visits
}

// equality is a condition own = known, where own reads only the input and known does not read it.
type equality struct {
	own, known sql.Expression
	domain     scalar.Domain
}

func (s *step) checking(conditions []sql.Expression) func() error {
	return func() error {
		b := s.block
		if s.seen++; s.seen%cancellationStride == 0 && b.ctx.Err() != nil {
			return b.ctx.Err()
		}
		if holds, err := allHold(b.ctx, conditions, b.frame); !holds {
			return err
		}
		return s.next()
	}
}

// run reads the input directly while it may be the only visit, uses an index until that has cost as much as reading
// the whole table, and from then on uses a hash table.
func (s *step) run() error {
	ctx, frame, in := s.block.ctx, s.block.frame, s.input
	if len(in.needs) > 0 && !s.sameNeeds(frame) {
		s.hashed, s.visits = nil, 0
	}
	s.visits++
	if s.hashed == nil {
		if s.lookup != nil && !in.loaded && float64(s.visits*lookupCost+s.seen) <= max(in.estimate, lookupCost) {
			if done, err := s.lookup.run(ctx, frame, s.checkAll); done || err != nil {
				return err
			}
		}
		if s.visits == 1 && s.readsDirectly() {
			return in.scan(ctx, frame, s.checkAll)
		}
		if err := s.hash(ctx, frame); err != nil {
			return err
		}
	}
	rows, err := s.hashed.find(ctx, frame)
	if err != nil {
		return err
	}
	return replay(ctx, frame, in.slots, rows, s.checkRest)
}

// readsDirectly reports whether a first visit does better without keeping rows. Those of a subquery that is
// searched by a varying key are worth keeping at once, since they are dear to make again.
func (s *step) readsDirectly() bool {
	if len(s.input.needs) > 0 {
		return true
	}
	for _, key := range s.keys {
		if s.input.table == nil && len(slotsOf(key.known)) > 0 {
			return false
		}
	}
	return s.leads
}

func (s *step) sameNeeds(frame sql.Row) bool {
	now, identified := appendIdentity(s.scratch[:0], s.input.needs, frame)
	same := identified && bytes.Equal(now, s.identity)
	s.scratch, s.identity = s.identity, now
	return same
}

// hashedRows holds the rows that pass a step's filters, by key.
type hashedRows struct {
	known   keyer
	buckets [][]sql.Row
	index   map[string]int
}

func (s *step) hash(ctx *sql.Context, frame sql.Row) error {
	in := s.input
	if in.table == nil && len(in.needs) == 0 {
		if err := in.load(ctx, frame); err != nil {
			return err
		}
	}
	h, own := &hashedRows{index: map[string]int{}}, &keyer{}
	for _, key := range s.keys {
		own.add(key.own, key.domain)
		h.known.add(key.known, key.domain)
	}
	position := -1
	err := in.scan(ctx, frame, func() error {
		position++
		if holds, err := allHold(ctx, s.filters, frame); !holds {
			return err
		}
		key, null, err := own.key(ctx, frame)
		if null || err != nil {
			return err
		}
		if in.loaded {
			h.add(key, in.rows[position])
		} else {
			h.add(key, in.slots.save(frame))
		}
		return nil
	})
	if err == nil {
		s.hashed = h
	}
	return err
}

func (h *hashedRows) add(key []byte, row sql.Row) {
	bucket, ok := h.index[string(key)]
	if !ok {
		bucket = len(h.buckets)
		h.index[string(key)], h.buckets = bucket, append(h.buckets, nil)
	}
	h.buckets[bucket] = append(h.buckets[bucket], row)
}

func (h *hashedRows) find(ctx *sql.Context, frame sql.Row) ([]sql.Row, error) {
	if len(h.buckets) == 0 {
		return nil, nil
	}
	key, _, err := h.known.key(ctx, frame) // no stored key holds a NULL
	if bucket, ok := h.index[string(key)]; ok && err == nil {
		return h.buckets[bucket], nil
	}
	return nil, err
}
