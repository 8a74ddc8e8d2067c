package binding

import (
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// Listing is a choose view in one snapshot: its rows, and what each may choose.
type Listing struct {
	View  *ChooseView
	Fixed []sql.Row
	// Options has an entry for each choice of the first row, then of the second, and so on.
	Options    []*Options
	catalogues []*catalogue
}

// List runs a choose view. It calls charge with the memory that it takes, and stops at its error.
func (b *Bound) List(ctx *sql.Context, view *ChooseView, charge func(bytes int) error) (*Listing, error) {
	listing, err := b.list(ctx, view, 0, charge)
	if err != nil || !view.countsRows {
		return listing, err
	}
	return b.list(ctx, view, len(listing.Fixed), charge)
}

func (b *Bound) list(ctx *sql.Context, view *ChooseView, rowCount int, charge func(int) error) (*Listing, error) {
	l := &Listing{View: view}
	for _, choice := range view.Choices {
		l.catalogues = append(l.catalogues, &catalogue{choice: choice, charge: charge, byKey: map[string]int{}, keys: map[string]int64{}})
	}
	node, err := b.bind(ctx, view.overlay(l.catalogues, rowCount), view.query)
	if err != nil {
		return nil, err
	}
	return l, b.Run(ctx, node, func(row sql.Row) error {
		fixed, next := make(sql.Row, 0, len(row)-len(view.Choices)), 0
		for i, choice := range view.Choices {
			set, _ := sqlvalue.Integer(row[choice.item])
			l.Options = append(l.Options, l.catalogues[i].sets[set])
			fixed, next = append(fixed, row[next:choice.item]...), choice.item+1
		}
		l.Fixed = append(l.Fixed, stored(append(fixed, row[next:]...)))
		return charge(40 + 32*len(row))
	})
}

// Fill returns the view's rows, given the option of each choice of each row.
func (l *Listing) Fill(options []int64) []sql.Row {
	rows := make([]sql.Row, len(l.Fixed))
	for r := range rows {
		rows[r] = l.Row(r, options)
	}
	return rows
}

// Row returns one row of what Fill does.
func (l *Listing) Row(r int, options []int64) sql.Row {
	row := make(sql.Row, len(l.View.Columns))
	for c, column := range l.View.Columns {
		if column.Choice == nil {
			row[c] = l.Fixed[r][column.At]
			continue
		}
		at := r*len(l.View.Choices) + column.Choice.Index
		switch set, option := l.Options[at], options[at]; {
		case option == set.Domain.Null():
		case !column.Choice.IsInterval():
			row[c] = set.Rows[option][column.At]
		case column.Choice.Scale == 0:
			row[c] = set.Domain.Key(option)
		default:
			row[c] = apd.New(set.Domain.Key(option), int32(-column.Choice.Scale))
		}
	}
	return row
}

// FixedSchema returns the fixed columns.
func (l *Listing) FixedSchema() (schema sql.Schema) {
	for c, column := range l.View.Columns {
		if column.Choice == nil {
			schema = append(schema, l.View.Schema[c])
		}
	}
	return schema
}

// The entries of Match that are no option.
const (
	// NewRow marks the choices of a row that the earlier filling did not have.
	NewRow = model.NoOption
	// LostOption marks a choice whose earlier value is no longer among its options.
	LostOption = -2
)

// Match returns what each choice of each row chose in an earlier filling. Rows are matched by their fixed
// columns, and equal ones in their order.
func (l *Listing) Match(ctx *sql.Context, earlier []sql.Row) ([]int64, error) {
	view, schema := l.View, l.FixedSchema()
	waiting := map[string][]sql.Row{}
	var key []byte
	var err error
	for _, row := range earlier {
		if len(row) != len(view.Columns) {
			continue
		}
		if key, err = sqlvalue.AppendRowKey(ctx, key[:0], l.part(row, nil), schema); err != nil {
			return nil, err
		}
		waiting[string(key)] = append(waiting[string(key)], row)
	}
	options := slices.Repeat([]int64{NewRow}, len(l.Options))
	for r, fixed := range l.Fixed {
		if key, err = sqlvalue.AppendRowKey(ctx, key[:0], fixed, schema); err != nil {
			return nil, err
		}
		twins := waiting[string(key)]
		if len(twins) == 0 {
			continue
		}
		waiting[string(key)] = twins[1:]
		for c, choice := range view.Choices {
			at := r*len(view.Choices) + c
			if options[at], err = l.catalogues[c].find(ctx, l.Options[at], l.part(twins[0], choice)); err != nil {
				return nil, err
			}
			if options[at] < 0 {
				options[at] = LostOption
			}
		}
	}
	return options, nil
}

// part returns the columns of a filled row that belong to a choice, or for nil the fixed ones.
func (l *Listing) part(row sql.Row, choice *Choice) (part sql.Row) {
	for c, column := range l.View.Columns {
		if column.Choice == choice {
			part = append(part, row[c])
		}
	}
	return part
}

// find returns the option with the given values, or -1.
func (c *catalogue) find(ctx *sql.Context, set *Options, values sql.Row) (int64, error) {
	if isAllNull(values) {
		return set.Domain.Null(), nil
	}
	if c.choice.IsInterval() {
		if d, ok := sqlvalue.Decimal(values[0]); ok && sqlvalue.Places(d) <= c.choice.Scale {
			if key, fits := sqlvalue.Scaled(d, c.choice.Scale, apd.RoundDown); fits {
				return set.Domain.Option(key), nil
			}
		}
		return -1, nil
	}
	text, err := sqlvalue.AppendRowKey(ctx, nil, values, c.choice.Schema)
	if key, known := c.keys[string(text)]; known {
		return set.Domain.Option(key), err
	}
	return -1, err
}
