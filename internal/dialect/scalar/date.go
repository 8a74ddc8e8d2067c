package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

// intervalOf returns the interval that e adds or subtracts, or nil.
func intervalOf(e sql.Expression) *expression.Interval {
	if sum, ok := e.(*expression.Arithmetic); ok {
		for _, side := range sum.Children() {
			if interval, ok := side.(*expression.Interval); ok {
				return interval
			}
		}
	}
	return nil
}

// shiftedDate makes a date plus an interval of NULL be NULL, where the library panics. The sum is its child, since
// the library allows an interval only right under one.
type shiftedDate struct{ sql.Expression }

func (s *shiftedDate) Children() []sql.Expression { return []sql.Expression{s.Expression} }

func (s *shiftedDate) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if guarded, ok := children[0].(*shiftedDate); ok {
		return guarded, nil
	}
	return &shiftedDate{children[0]}, nil
}

func (s *shiftedDate) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	if interval := intervalOf(s.Expression); interval != nil {
		if length, err := interval.Child.Eval(ctx, row); length == nil || err != nil {
			return nil, err
		}
	}
	return s.Expression.Eval(ctx, row)
}
