package joins

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// pass takes a relation of moves through a rule, from the choose views up.
type pass struct {
	*State
	moves int
	// A fresh pass has one move, which leads from nothing to the present state.
	fresh, commits bool
	viewDeltas     [][]sql.Row
	deltas         map[*relation][]sql.Row
	writes         []func()
}

func (s *State) newPass(moves int) *pass {
	return &pass{State: s, moves: moves, viewDeltas: make([][]sql.Row, len(s.views)), deltas: map[*relation][]sql.Row{}}
}

func (p *pass) write() {
	for _, write := range p.writes {
		write()
	}
	p.writes = nil
}

// score returns the rule's value after each move.
func (p *pass) score(moves [][]model.Argument) ([]int64, error) {
	var done []int
	for number, move := range moves {
		done = done[:0]
		for _, change := range move {
			at := p.placeOf(change.At)
			if !p.reads[at.view][at.choice] || change.Value == p.args[change.At] || slices.Contains(done, at.first) {
				continue
			}
			done = append(done, at.first)
			row := p.rowAfter(at, move)
			p.viewDeltas[at.view] = appendMoved(appendMoved(p.viewDeltas[at.view], p.views[at.view][at.row], -1, number), row, 1, number)
			if p.commits {
				p.writes = append(p.writes, func() { p.views[at.view][at.row] = row })
			}
		}
	}
	for _, r := range p.relations {
		if err := p.revise(r); err != nil {
			return nil, err
		}
	}
	return p.totals()
}

func (p *pass) totals() ([]int64, error) {
	totals := slices.Repeat([]int64{p.total}, p.moves)
	return totals, p.run(p.root, []sql.Expression{p.value}, func(move, weight int64, values sql.Row) (err error) {
		units, _ := sqlvalue.Integer(values[0])
		if p.rule.Element.IsObjective() {
			if units, err = p.rule.Units(values[0]); err != nil {
				return err
			}
		}
		units, fits := model.Product(units, weight)
		if totals[move] += units; !fits || totals[move] > 4*model.Limit || totals[move] < -4*model.Limit {
			return model.ErrOverflow
		}
		return nil
	})
}

func (s *State) rowsOf(in *input) []sql.Row {
	if in.isView() {
		return s.views[in.view]
	}
	return s.groups[in.relation].list()
}

func (p *pass) deltaOf(in *input) []sql.Row {
	if in.isView() {
		return p.viewDeltas[in.view]
	}
	return p.deltas[in.relation]
}

// sink takes the values of a row of which a move adds weight copies.
type sink func(move, weight int64, values sql.Row) error

// run gives the change in a block. Since (R + ΔR)(S + ΔS) − RS = ΔR·S + R·ΔS + ΔR·ΔS, that is one join for each
// set of the inputs that change.
func (p *pass) run(b block, values []sql.Expression, take sink) error {
	if p.fresh {
		return p.join(b, values, nil, take)
	}
	changed := slices.DeleteFunc(b.changing(), func(in *input) bool { return len(p.deltaOf(in)) == 0 })
	for set := 1; set < 1<<len(changed); set++ {
		var moved []*input
		for i, in := range changed {
			if set>>i&1 == 1 {
				moved = append(moved, in)
			}
		}
		if err := p.join(b, values, moved, take); err != nil {
			return err
		}
	}
	return nil
}

// join runs a block with some inputs replaced by their deltas.
func (p *pass) join(b block, values []sql.Expression, moved []*input, take sink) error {
	selected := append(slices.Clip(values), zero())
	if len(moved) > 0 {
		selected[len(values)] = moved[0].move
	}
	for _, in := range b.changing() {
		selected = append(selected, in.weight)
	}
	query := b.query(p.ctx, selected, moved, func(in *input) []sql.Row {
		if slices.Contains(moved, in) {
			return p.deltaOf(in)
		}
		return p.rowsOf(in)
	})
	return p.rule.Bound.Run(p.ctx, query, func(row sql.Row) error {
		var fits bool
		weight := int64(1)
		for _, factor := range row[len(values)+1 : len(selected)] {
			if weight, fits = model.Product(weight, factor.(int64)); !fits {
				return model.ErrOverflow
			}
		}
		return take(row[len(values)].(int64), weight, row[:len(values)])
	})
}
