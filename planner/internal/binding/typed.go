package binding

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// Places returns where named columns stand in the view; nil names all. Unless whole, fixed ones may be left out.
func (v *ChooseView) Places(names []string, whole bool) (places []int, err error) {
	for _, name := range names {
		place := slices.IndexFunc(v.Schema, func(c *sql.Column) bool { return strings.EqualFold(c.Name, name) })
		if place < 0 {
			return nil, fmt.Errorf("it has no column %s, only %s", name, columnNames(v.Schema))
		}
		if slices.Contains(places, place) {
			return nil, fmt.Errorf("column %s is named twice", name)
		}
		places = append(places, place)
	}
	for place, column := range v.Columns {
		switch {
		case names == nil:
			places = append(places, place)
		case slices.Contains(places, place):
		case column.Choice != nil:
			return nil, fmt.Errorf("the chosen column %s is missing; only fixed columns can be left out", v.Schema[place].Name)
		case whole:
			return nil, fmt.Errorf("column %s is missing; stale rows need all columns", v.Schema[place].Name)
		}
	}
	return places, nil
}

func columnNames(schema sql.Schema) string {
	var names []string
	for _, column := range schema {
		names = append(names, column.Name)
	}
	return strings.Join(names, ", ")
}

// Typed puts the values of each given row in their places, with the view's types. Other columns are NULL.
func (v *ChooseView) Typed(ctx *sql.Context, places []int, given []sql.Row) (rows []sql.Row, err error) {
	rows = make([]sql.Row, len(given))
	for r, values := range given {
		if len(values) != len(places) {
			return nil, fmt.Errorf("row %d has %d values for the columns %s", r+1, len(values), columnNames(pick(v.Schema, places)))
		}
		rows[r] = make(sql.Row, len(v.Schema))
		for i, place := range places {
			if rows[r][place], err = asType(ctx, values[i], v.Schema[place].Type); err != nil {
				return nil, fmt.Errorf("row %d, column %s: %w", r+1, v.Schema[place].Name, err)
			}
		}
	}
	return rows, nil
}

func pick[S ~[]E, E any](all S, places []int) S {
	picked := make(S, len(places))
	for i, place := range places {
		picked[i] = all[place]
	}
	return picked
}

// asType rounds and cuts no number, text or date. The sizes of a view's types are only the library's guess, so they do not count.
func asType(ctx *sql.Context, value any, t sql.Type) (any, error) {
	value, err := sql.UnwrapAny(ctx, value)
	if value == nil || err != nil {
		return nil, err
	}
	switch {
	case sqlvalue.IsExact(t):
		return asExact(ctx, value, t)
	case types.IsTextOnly(t):
		t = types.LongText
	case types.IsText(t):
		t = types.LongBlob
	}
	converted, inRange, err := t.Convert(ctx, value)
	if err != nil {
		return nil, err
	}
	if inRange != sql.InRange {
		return nil, fmt.Errorf("%v is out of range for %s", value, t)
	}
	if instant, isTime := converted.(time.Time); isTime {
		if finest, _, err := types.DatetimeMaxPrecision.Convert(ctx, value); err == nil {
			if exact, ok := finest.(time.Time); ok && !exact.Equal(instant) {
				return exact, nil
			}
		}
	}
	return converted, nil
}

func asExact(ctx *sql.Context, value any, t sql.Type) (any, error) {
	number, ok := sqlvalue.Decimal(value)
	if text, isText := value.(string); isText {
		var err error
		number, _, err = apd.NewFromString(strings.TrimSpace(text))
		ok = err == nil && number.Form == apd.Finite
	}
	switch {
	case !ok:
		return nil, fmt.Errorf("%.40q is not a number", fmt.Sprint(value))
	case number.NumDigits()+int64(max(number.Exponent, -number.Exponent)) > 200:
		return nil, errors.New("the number has too many digits")
	case types.IsDecimal(t):
		return number, nil
	case sqlvalue.Places(number) > 0:
		return nil, fmt.Errorf("%s is not a whole number", number.Text('f'))
	}
	for _, wide := range []sql.Type{t, types.Int64, types.Uint64} {
		if converted, inRange, err := wide.Convert(ctx, number); err == nil && inRange == sql.InRange {
			if back, ok := sqlvalue.Decimal(converted); ok && back.Cmp(number) == 0 {
				return converted, nil
			}
		}
	}
	return nil, fmt.Errorf("%s is out of range", number.Text('f'))
}
