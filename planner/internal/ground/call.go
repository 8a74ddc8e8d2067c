package ground

import (
	"slices"

	"github.com/cockroachdb/apd/v3"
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
	// callPlaces is the most decimal places of a float that a call returns.
	callPlaces = 9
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
	d, result := g.dictionary, e.Twin.Type(g.ctx)
	plain := isPlain(result)
	f := &mapping{key: tableKey{expr: e}, kind: coded, truth: e.Op >= algebra.Equal}
	f.apply = d.remembering(e, func(v any) datum { return d.datumOf(v, plain) })
	if sqlvalue.IsExact(result) && sqlvalue.Scale(result) <= maxScale {
		f.kind, f.scale = exact, int8(sqlvalue.Scale(result))
	}
	g.mappings[e] = f
	return f
}

// roundingOf is mappingOf for a float that is computed during the search. Its results are in fixed point, at a
// scale that suits those at the ends of the arguments' ranges, and so need no codes.
func (g *Grounder) roundingOf(e *algebra.Expr, args []value) *mapping {
	if f := g.rounders[e]; f != nil {
		return f
	}
	var samples []datum
	for _, end := range []func(model.Term) int64{model.Term.Min, model.Term.Max} {
		terms := make([]int64, 2*len(args))
		for i := range args {
			if args[i].kind == coded && args[i].number.Max() >= codeLimit {
				continue
			}
			terms[2*i] = end(args[i].number)
		}
		// An end at which the function fails says nothing about its size.
		_ = model.Try(func() { samples = append(samples, g.mappingOf(e).apply(g.decodeAll(args, terms, nil))) })
	}
	digits := 1
	for _, sample := range samples {
		if x, ok := sqlvalue.Decimal(g.box(sample, nil)); ok {
			digits = max(digits, int(x.NumDigits())+int(x.Exponent))
		}
	}
	f := &mapping{kind: rounded, scale: int8(max(0, min(floatDigits-digits, callPlaces)))}
	f.apply = g.remembering(e, func(v any) datum {
		x, ok := sqlvalue.Decimal(v)
		if !ok {
			return datum{}
		}
		n, fits := sqlvalue.Scaled(x, int(f.scale), apd.RoundHalfEven)
		if !fits {
			model.Abort(model.ErrOverflow)
		}
		return number(n, rounded, f.scale)
	})
	g.rounders[e] = f
	return f
}

// remembering returns a function that computes an expression's twin, and keeps its latest results.
func (d *dictionary) remembering(e *algebra.Expr, convert func(any) datum) func([]datum) datum {
	twin, argTypes := e.Twin, make([]sql.Type, len(e.Args))
	for i, arg := range e.Args {
		argTypes[i] = arg.Like.Type(d.ctx)
	}
	row, memo := make(sql.Row, len(e.Args)), map[[memoWidth]datum]datum{}
	return func(args []datum) datum {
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
		found := convert(v)
		if len(memo) == memoSize {
			clear(memo)
		}
		if len(args) <= memoWidth {
			memo[key] = found
		}
		return found
	}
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
	return g.atMost(count, 1, func() error { return sql.ErrExpectedSingleRow.New() })
}

// atMost returns count, and fails the rule in any state where that passes a limit.
func (g *Grounder) atMost(count model.Term, limit int64, failure func() error) model.Term {
	rule := g.rule
	return g.Call(&model.Function{High: limit, Eval: func(args []int64) (int64, error) {
		if args[0] > limit {
			return 0, &RuleError{rule, failure()}
		}
		return args[0], nil
	}}, []model.Term{count})
}
