package joins

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

// Blame implements model.Batcher. A check on joined rows gets cheaper only by a move that removes one of them, and a
// check on crowded groups only by one that removes a member. Any other rule may gain from rows that come as well.
func (s *State) Blame() (_ []int, err error) {
	if s.blamed != nil {
		return s.blamed, nil
	}
	rows := make([]map[int]bool, len(s.views))
	for view := range rows {
		rows[view] = map[int]bool{}
	}
	switch {
	case s.rule.Element.IsObjective():
		rows = nil
	case s.total == 0:
	case readsOnlyViews(s.root):
		err = s.trace(s.root, []sql.Expression{s.value}, rows, func(cost sql.Row) (bool, error) { return cost[0] != int64(0), nil })
	case s.crowd != nil:
		err = s.traceCrowds(rows)
	default:
		rows = nil
	}
	if err != nil {
		return nil, err
	}
	s.blamed = []int{}
	for at := range s.args {
		if p := s.placeOf(at); s.reads[p.view][p.choice] && (rows == nil || rows[p.view][p.row]) {
			s.blamed = append(s.blamed, at)
		}
	}
	return s.blamed, nil
}

func readsOnlyViews(b block) bool {
	return !slices.ContainsFunc(b.inputs, func(in *input) bool { return in.relation != nil })
}

// trace notes the rows of choose views that make up the guilty rows of a block.
func (s *State) trace(b block, values []sql.Expression, rows []map[int]bool, guilty func(sql.Row) (bool, error)) error {
	views, first := b.changing(), len(values)
	for _, in := range views {
		values = append(values, in.identity)
	}
	return s.newPass(1).join(b, values, nil, func(_, _ int64, row sql.Row) error {
		is, err := guilty(row)
		for i := 0; is && i < len(views); i++ {
			rows[views[i].view][int(row[first+i].(int64))] = true
		}
		return err
	})
}

func (s *State) traceCrowds(rows []map[int]bool) error {
	r, crowded := s.crowd.relation, map[string]bool{}
	err := s.newPass(1).join(s.root, []sql.Expression{s.crowd.identity}, nil, func(_, _ int64, row sql.Row) error {
		crowded[row[0].(string)] = true
		return nil
	})
	if err != nil {
		return err
	}
	return s.trace(r.feeds[0].block, r.values(0), rows, func(row sql.Row) (bool, error) {
		key, err := r.appendKey(s.ctx, nil, row)
		return crowded[string(key)], err
	})
}

// crowdOf returns the one changing input of a block, if that groups a join of choose views, and the block only asks
// for its counts to be above some numbers.
func crowdOf(b block) *input {
	changing := b.changing()
	if len(changing) != 1 || changing[0].isView() {
		return nil
	}
	r := changing[0].relation
	if !r.grouped || !readsOnlyViews(r.feeds[0].block) {
		return nil
	}
	for _, a := range r.aggregates {
		isResult := func(e sql.Expression) bool { return e == sql.Expression(a.field) }
		for _, condition := range b.conditions {
			if a.kind != common && contains(condition, isResult) && (a.kind != count || !isLowerBound(condition)) {
				return nil
			}
		}
	}
	return changing[0]
}

func isLowerBound(condition sql.Expression) bool {
	switch condition.(type) {
	case *expression.GreaterThan, *expression.GreaterThanOrEqual:
		_, isConstant := condition.Children()[1].(*expression.Literal)
		return isConstant && isField(condition.Children()[0])
	}
	return false
}
