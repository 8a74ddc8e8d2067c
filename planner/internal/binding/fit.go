package binding

import (
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// fitting pairs given rows with the rows of a listing.
type fitting struct {
	*Listing
	ctx   *sql.Context
	given []sql.Row
	keys  []int // the places in the view of the fixed columns that were given
	taker []int // for each row of the listing, its given row, or -1
}

// twins are the rows, of the listing and given, that agree in the fixed columns that were given.
type twins struct{ listed, given []int }

// Fit returns the filling that given rows stand for, in their order, or says why they are none. They come from
// ChooseView.Typed, with values at the given places.
func (l *Listing) Fit(ctx *sql.Context, places []int, given []sql.Row) ([]sql.Row, error) {
	f := &fitting{Listing: l, ctx: ctx, given: given, taker: slices.Repeat([]int{-1}, len(l.Fixed))}
	f.keys = slices.DeleteFunc(slices.Clone(places), func(place int) bool { return l.View.Columns[place].Choice != nil })
	groups, err := f.group()
	if err != nil {
		return nil, err
	}
	for _, g := range groups {
		if err := f.pair(g); err != nil {
			return nil, err
		}
	}
	type claim struct {
		choice int
		key    int64
	}
	rows, options, claims := make([]sql.Row, len(given)), make([]int64, len(l.Options)), map[claim]int{}
	for r, g := range f.taker {
		for c, choice := range l.View.Choices {
			at := r*len(l.View.Choices) + c
			if options[at], err = f.option(g, r, choice); err != nil {
				return nil, err
			}
			if domain := l.Options[at].Domain; choice.Distinct && options[at] != domain.Null() {
				key := claim{c, domain.Key(options[at])}
				if other, taken := claims[key]; taken {
					return nil, fmt.Errorf("rows %d and %d both take %s, but the CHOOSE is DISTINCT",
						min(g, other)+1, max(g, other)+1, f.show(l.part(given[g], choice), choice.Schema))
				}
				claims[key] = g
			}
		}
		rows[g] = l.Row(r, options)
	}
	return rows, nil
}

func (f *fitting) show(values sql.Row, schema sql.Schema) string {
	text, err := sqlvalue.JSON(f.ctx, values, schema)
	if err != nil {
		return fmt.Sprint(values)
	}
	return text
}

// group fails unless each group has as many given rows as listed ones.
func (f *fitting) group() (groups []*twins, err error) {
	schema, whole, byKey := pick(f.View.Schema, f.keys), f.FixedSchema(), map[string]*twins{}
	var inFixed []int
	for _, place := range f.keys {
		inFixed = append(inFixed, f.View.Columns[place].At)
	}
	var key []byte
	for r, fixed := range f.Fixed {
		if key, err = sqlvalue.AppendRowKey(f.ctx, key[:0], pick(fixed, inFixed), schema); err != nil {
			return nil, err
		}
		g := byKey[string(key)]
		if g == nil {
			g = &twins{}
			byKey[string(key)], groups = g, append(groups, g)
		} else if len(schema) < len(whole) {
			if first, this := f.show(f.Fixed[g.listed[0]], whole), f.show(fixed, whole); first != this {
				return nil, fmt.Errorf("the given columns do not tell its rows %s and %s apart; name more columns", first, this)
			}
		}
		g.listed = append(g.listed, r)
	}
	for r, row := range f.given {
		values := pick(row, f.keys)
		if key, err = sqlvalue.AppendRowKey(f.ctx, key[:0], values, schema); err != nil {
			return nil, err
		}
		g := byKey[string(key)]
		switch {
		case g == nil:
			return nil, fmt.Errorf("row %d is %s, and the view has no such row", r+1, f.show(values, schema))
		case len(g.given) == len(g.listed):
			return nil, fmt.Errorf("row %d repeats %s, of which the view has only %d", r+1, f.show(values, schema), len(g.listed))
		}
		g.given = append(g.given, r)
	}
	for _, g := range groups {
		if len(g.given) < len(g.listed) {
			return nil, fmt.Errorf("its row %s is missing; it has %d rows, and %d are given", f.show(f.Fixed[g.listed[0]], whole), len(f.Fixed), len(f.given))
		}
	}
	return groups, nil
}

// option returns what a given row takes in a choice of a listed row, or a negative number if that is not on offer.
func (f *fitting) option(given, listed int, choice *Choice) (int64, error) {
	return f.catalogues[choice.Index].find(f.ctx, f.Options[listed*len(f.View.Choices)+choice.Index], f.part(f.given[given], choice))
}

// refusal returns a choice in which a listed row cannot take a given row's values, or nil.
func (f *fitting) refusal(given, listed int) (*Choice, error) {
	for _, choice := range f.View.Choices {
		if option, err := f.option(given, listed, choice); option < 0 || err != nil {
			return choice, err
		}
	}
	return nil, nil
}

// pair finds a perfect matching, since twins may differ in their options through columns that the view leaves out.
func (f *fitting) pair(g *twins) error {
	var left []int
	for i, given := range g.given {
		if refused, err := f.refusal(given, g.listed[i]); err != nil {
			return err
		} else if refused == nil {
			f.taker[g.listed[i]] = given
		} else {
			left = append(left, i)
		}
	}
	for _, i := range left {
		given := g.given[i]
		if placed, err := f.place(given, g.listed, map[int]bool{}); err != nil {
			return err
		} else if placed {
			continue
		}
		choice, err := f.refusal(given, g.listed[i])
		if err != nil {
			return err
		}
		values, why := f.part(f.given[given], choice), "which is not among its options"
		if isAllNull(values) {
			why = "but it may not stay NULL"
		}
		return fmt.Errorf("row %d, %s, takes %s, %s", given+1, f.show(f.Fixed[g.listed[i]], f.FixedSchema()), f.show(values, choice.Schema), why)
	}
	return nil
}

// place follows an augmenting path, by way of a free row if it can.
func (f *fitting) place(given int, listed []int, seen map[int]bool) (bool, error) {
	if err := f.ctx.Err(); err != nil {
		return false, err
	}
	for _, free := range []bool{true, false} {
		for _, r := range listed {
			if free != (f.taker[r] < 0) || seen[r] {
				continue
			}
			if refused, err := f.refusal(given, r); err != nil {
				return false, err
			} else if refused != nil {
				continue
			}
			if seen[r] = true; !free {
				if moved, err := f.place(f.taker[r], listed, seen); err != nil {
					return false, err
				} else if !moved {
					continue
				}
			}
			f.taker[r] = given
			return true, nil
		}
	}
	return false, nil
}
