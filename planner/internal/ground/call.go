package ground

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

const (
	// memoSize is the most results that one function remembers.
	memoSize = 1 << 18
	// memoWidth is the most arguments of a function that remembers them.
	memoWidth = 4
	codeLimit = 1 << 31
)

// RuleError is the failure of a rule's function during the search.
type RuleError struct {
	Rule *Rule
	Err  error
}

func (e *RuleError) Error() string { return e.Err.Error() }

func (e *RuleError) Unwrap() error { return e.Err }

// mappingOf returns the function that has the SQL engine compute an expression, and remembers the results.
func (g *Grounder) mappingOf(e *algebra.Expr) *mapping {
	if f := g.mappings[e]; f != nil {
		return f
	}
	d, twin := g.dictionary, e.Twin
	result := twin.Type(d.ctx)
	argTypes := make([]sql.Type, len(e.Args))
	for i, arg := range e.Args {
		argTypes[i] = arg.Like.Type(d.ctx)
	}
	plain, row, memo := isPlain(result), make(sql.Row, len(e.Args)), map[[memoWidth]datum]datum{}
	f := &mapping{key: tableKey{expr: e}, kind: coded, truth: e.Op >= algebra.Equal}
	if sqlvalue.IsExact(result) && sqlvalue.Scale(result) <= maxScale {
		f.kind, f.scale = exact, int8(sqlvalue.Scale(result))
	}
	f.apply = func(args []datum) datum {
		var key [memoWidth]datum
		copy(key[:], args)
		if known, ok := memo[key]; ok {
			return known
		}
		for i, arg := range args {
			row[i] = d.box(arg, argTypes[i])
		}
		v, err := twin.Eval(d.ctx, row)
		check(err)
		found := d.datumOf(v, plain)
		if len(memo) == memoSize {
			clear(memo)
		}
		if len(args) <= memoWidth {
			memo[key] = found
		}
		return found
	}
	g.mappings[e] = f
	return f
}

// call returns f(args), computed during the search. One below the least result stands for NULL.
func (g *Grounder) call(f *mapping, args []value) value {
	low, high := -g.reach, g.reach
	if f.truth {
		low, high = 0, 1
	} else if f.kind == coded {
		low, high = 0, codeLimit
	}
	d, rule, shapes := g.dictionary, g.rule, slices.Clone(args)
	var terms []model.Term
	for i := range args {
		terms = append(terms, args[i].number, args[i].null)
	}
	data := make([]datum, len(args))
	eval := func(terms []int64) (n int64, err error) {
		d.Lock()
		defer d.Unlock()
		err = model.Try(func() {
			result := f.apply(d.decodeAll(shapes, terms, data))
			fits := true
			if f.kind == coded {
				n = d.code(result)
			} else {
				n, fits = result.at(f.scale)
			}
			if result.kind == null {
				n = low - 1
			} else if !fits || n < low || n > high {
				model.Abort(model.ErrOverflow)
			}
		})
		if err != nil {
			return 0, &RuleError{rule, err}
		}
		return n, nil
	}
	g.rule.Calls++
	g.Charge(200 + 100*len(args))
	result := g.Call(&model.Function{Eval: eval, Low: low - 1, High: high}, terms)
	if high == g.reach {
		g.rule.Guesses = append(g.rule.Guesses, result)
	}
	return value{number: g.Clamp(result, low, high), null: g.Is(result, low-1), kind: f.kind, scale: f.scale}
}

// atMostOne returns count, and fails the rule in any state where that passes 1.
func (g *Grounder) atMostOne(count model.Term) model.Term {
	if count.Max() <= 1 {
		return count
	}
	rule := g.rule
	return g.Call(&model.Function{High: 1, Eval: func(args []int64) (int64, error) {
		if args[0] > 1 {
			return 0, &RuleError{rule, sql.ErrExpectedSingleRow.New()}
		}
		return args[0], nil
	}}, []model.Term{count})
}
