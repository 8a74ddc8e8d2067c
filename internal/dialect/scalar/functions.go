package scalar

import (
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
)

// Function returns our function of that lower-case name. These replace the library's while a statement is bound,
// because the types of the columns above them are fixed then.
func Function(name string) (sql.Function, bool) {
	switch name {
	case "sum", "avg":
		return sql.Function1{Name: name, Fn: func(_ *sql.Context, arg sql.Expression) sql.Expression {
			return &total{name: name, arg: arg}
		}}, true
	case "repeat", "space", "lpad", "rpad":
		return sizedFunction(name), true
	case "greatest", "least":
		return sql.FunctionN{Name: name, Fn: func(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
			return newExtreme(ctx, name, args)
		}}, true
	}
	if spread, ok := spreads[name]; ok {
		// The library gives these the type of their argument, although their values are floats.
		return sql.Function1{Name: name, Fn: func(_ *sql.Context, arg sql.Expression) sql.Expression {
			return spread(expression.NewConvert(arg, expression.ConvertToDouble))
		}}, true
	}
	return nil, false
}

var spreads = map[string]func(sql.Expression) sql.Expression{
	"std": deviation, "stddev": deviation, "stddev_pop": deviation, "variance": variance, "var_pop": variance,
	"stddev_samp": func(e sql.Expression) sql.Expression { return aggregation.NewStdDevSamp(e) },
	"var_samp":    func(e sql.Expression) sql.Expression { return aggregation.NewVarSamp(e) },
}

func deviation(e sql.Expression) sql.Expression { return aggregation.NewStdDevPop(e) }

func variance(e sql.Expression) sql.Expression { return aggregation.NewVarPop(e) }

// extreme is GREATEST or LEAST.
type extreme struct {
	name    string
	args    []sql.Expression
	widened []sql.Expression
	typ     sql.Type
	domain  Domain
}

func newExtreme(ctx *sql.Context, name string, args []sql.Expression) (sql.Expression, error) {
	if len(args) == 0 {
		return nil, sql.ErrInvalidArgumentNumber.New(strings.ToUpper(name), "1 or more", 0)
	}
	widened, t := unified(ctx, args)
	if widened != nil {
		domain, _ := CommonDomain(ctx, widened...)
		return &extreme{name: name, args: args, widened: widened, typ: t, domain: domain}, nil
	}
	if name == "least" {
		return function.NewLeast(ctx, args...)
	}
	return function.NewGreatest(ctx, args...)
}

func (x *extreme) FunctionName() string         { return x.name }
func (x *extreme) Description() string          { return "returns the " + x.name + " of its arguments." }
func (x *extreme) Type(*sql.Context) sql.Type   { return x.typ }
func (x *extreme) IsNullable(*sql.Context) bool { return true }
func (x *extreme) Children() []sql.Expression   { return x.args }

func (x *extreme) Resolved() bool {
	for _, arg := range x.args {
		if !arg.Resolved() {
			return false
		}
	}
	return true
}

func (x *extreme) String() string {
	args := make([]string, len(x.args))
	for i, arg := range x.args {
		args[i] = arg.String()
	}
	return fmt.Sprintf("%s(%s)", x.name, strings.Join(args, ","))
}

func (x *extreme) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return newExtreme(ctx, x.name, children)
}

func (x *extreme) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return commonCollation(ctx, x.args...)
}

func (x *extreme) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	best := extremum{domain: &x.domain, greatest: x.name == "greatest"}
	for _, arg := range x.widened {
		value, err := arg.Eval(ctx, row)
		if value == nil || err != nil {
			return nil, err
		}
		if err := best.add(ctx, value); err != nil {
			return nil, err
		}
	}
	return best.value, nil
}
