package binding

import (
	"math/big"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/analyzer"
	"github.com/choosedb/choosedb/internal/facts"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// Judge says what is certain of a check in every filling that keeps to the extents, which are by view.
func (b *Bound) Judge(ctx *sql.Context, check *Rule, extents []*facts.Extent) (verdict facts.Verdict, err error) {
	defer recoverInto(&err)
	node, err := b.Plan(ctx, check, nil)
	if err != nil {
		return verdict, err
	}
	return analyzer.Judge(ctx, node, func(table sql.Table) *facts.Extent {
		if chosen, ok := table.(*Table); ok {
			return extents[chosen.View.Index]
		}
		return nil
	}), nil
}

// Extents returns what holds of the view in every filling. The second says nothing of the fixed columns, nor that the view is empty.
func (l *Listing) Extents() (whole, ofOptions *facts.Extent) {
	rows, width := int64(len(l.Fixed)), len(l.View.Columns)
	whole = &facts.Extent{Rows: rows, Columns: make([]facts.Column, width)}
	ofOptions = &facts.Extent{Rows: rows, Columns: make([]facts.Column, width)}
	if rows == 0 {
		ofOptions.Rows = -1
		return whole, ofOptions
	}
	for c, column := range l.View.Columns {
		s := spread{inexact: !sqlvalue.IsExact(l.View.Schema[c].Type)}
		if column.Choice == nil {
			s.addColumn(l.Fixed, column.At)
			whole.Columns[c] = s.column()
			continue
		}
		s.null = column.Choice.Nullable
		for _, set := range l.catalogues[column.Choice.Index].sets {
			if !column.Choice.IsInterval() {
				s.addColumn(set.Rows, column.At)
			} else if low, high := set.Domain.Keys(); set.Domain.Size() > 0 && set.Domain.Null() != 0 {
				s.addDecimal(apd.New(low, -int32(column.Choice.Scale)))
				s.addDecimal(apd.New(high, -int32(column.Choice.Scale)))
			}
		}
		whole.Columns[c] = s.column()
		ofOptions.Columns[c] = whole.Columns[c]
	}
	return whole, ofOptions
}

// spread is the range of a column's values so far.
type spread struct {
	low, high           apd.Decimal
	some, null, inexact bool
}

func (s *spread) addColumn(rows []sql.Row, at int) {
	var whole apd.Decimal
	for _, row := range rows {
		if row[at] == nil {
			s.null = true
		} else if n, ok := sqlvalue.Integer(row[at]); ok {
			s.addDecimal(whole.SetInt64(n))
		} else if d, ok := row[at].(*apd.Decimal); ok {
			s.addDecimal(d)
		} else {
			s.inexact = true
		}
	}
}

func (s *spread) addDecimal(d *apd.Decimal) {
	if !s.some || d.Cmp(&s.low) < 0 {
		s.low.Set(d)
	}
	if !s.some || d.Cmp(&s.high) > 0 {
		s.high.Set(d)
	}
	s.some = true
}

func (s *spread) column() facts.Column {
	column := facts.Column{NotNull: !s.null}
	if s.some && !s.inexact {
		// An end that is no number stays nil, which is unknown.
		column.Low, _ = new(big.Rat).SetString(s.low.Text('f'))
		column.High, _ = new(big.Rat).SetString(s.high.Text('f'))
	}
	return column
}
