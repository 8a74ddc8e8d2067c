package algebra

// finish finds what is read of each input, then the free slots of everything, and then how each block's
// rows can be counted without listing them.
func (l *lowerer) finish(root *Expr) *Query {
	l.used, l.lookedUp = make([]bool, len(l.owners)), make([]bool, len(l.owners))
	u := &usage{l, map[*Expr]bool{}, map[*Input]bool{}}
	u.expr(root)
	l.finishExpr(root)
	return &Query{Root: root, Used: l.used}
}

// usage marks the slots that are read. The column behind a slot that is not is never computed.
type usage struct {
	*lowerer
	seenExprs  map[*Expr]bool
	seenInputs map[*Input]bool
}

func (u *usage) expr(e *Expr) {
	if u.seenExprs[e] {
		return
	}
	u.seenExprs[e] = true
	if e.Op == Column && !u.used[e.Slot] {
		u.used[e.Slot] = true
		o := u.owners[e.Slot]
		for _, source := range o.input.sources(o.column) {
			u.expr(source)
		}
	}
	if e.Block != nil {
		u.block(e.Block)
	}
	for _, arg := range e.Args {
		u.expr(arg)
	}
}

func (u *usage) block(b *Block) {
	u.noteLookUps(b)
	for _, condition := range b.Conditions {
		u.expr(condition)
	}
	for _, input := range b.Inputs {
		if u.seenInputs[input] {
			continue
		}
		u.seenInputs[input] = true
		for _, branch := range input.Branches {
			u.block(branch.Block)
			if input.Kind == Group {
				for _, key := range branch.Columns {
					u.expr(key)
				}
			}
		}
	}
}

// sources returns the expressions that a column of the input is made from, branch by branch.
func (in *Input) sources(column int) (sources []*Expr) {
	for _, branch := range in.Branches {
		if column >= len(branch.Columns) {
			return in.Aggregates[column-len(branch.Columns)].reads()
		}
		sources = append(sources, branch.Columns[column])
	}
	return sources
}

func (l *lowerer) finishExpr(e *Expr) {
	if e.finished {
		return
	}
	e.finished = true
	for _, arg := range e.Args {
		l.finishExpr(arg)
	}
	switch e.Free = FreeIn(e.Args...); {
	case e.Op == Column:
		e.Free = Slots{e.Slot}
	case e.Block != nil:
		e.Free = l.finishBlock(e.Block, e.Args)
	}
}

// finishBlock returns the free slots of a block and of the expressions that are read of its rows.
func (l *lowerer) finishBlock(b *Block, payload []*Expr) Slots {
	for _, e := range payload {
		l.finishExpr(e)
	}
	for _, condition := range b.Conditions {
		l.finishExpr(condition)
	}
	own := SlotsOf(b.Inputs...)
	b.Payload, b.Free = FreeIn(payload...), FreeIn(b.Conditions...)
	for _, input := range b.Inputs {
		l.finishInput(input)
		b.Free = b.Free.With(input.Free...)
	}
	b.Free = b.Free.Without(own)
	l.countBelowJoins(b, payload)
	l.findAlternatives(b)
	return b.Free.With(b.Payload.Without(own)...)
}

func (l *lowerer) finishInput(input *Input) {
	if input.finished {
		return
	}
	input.finished = true
	for b, branch := range input.Branches {
		var payload []*Expr
		for column, slot := range input.Slots {
			switch isKey := input.Kind == Group && column < len(branch.Columns); {
			case isKey, l.used[slot] && (input.Kind == Group || input.Kind == Window):
				payload = append(payload, input.sources(column)...)
			case l.used[slot]:
				payload = append(payload, input.sources(column)[b])
			}
		}
		input.Free = input.Free.With(l.finishBlock(branch.Block, payload)...)
	}
}
