package engine

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/backend"
)

// Value is a type that a Go function can take from SQL, and give back.
type Value interface {
	bool | int64 | float64 | string | time.Time
}

// Function is a Go function that SQL can call, in queries and in specifications. See [Options].
//
// Its arguments are converted as by CAST. If one is NULL the result is NULL, and the function is not called.
// It must give equal results for equal arguments, since a solve remembers them, and be safe for concurrent use.
// It must not use the engine. An error or a panic fails the statement.
type Function struct {
	parameters []sql.Type
	variadic   bool // the one parameter repeats
	result     sql.Type
	call       func(args []any) (any, error)
}

func typeOf[V Value]() sql.Type {
	var zero V
	switch any(zero).(type) {
	case bool:
		return types.Boolean
	case int64:
		return types.Int64
	case float64:
		return types.Float64
	case string:
		return types.LongText
	}
	return types.DatetimeMaxPrecision
}

// Func1 makes a function of one argument.
func Func1[A, R Value](f func(A) (R, error)) Function {
	return Function{parameters: []sql.Type{typeOf[A]()}, result: typeOf[R](), call: func(args []any) (any, error) {
		return f(args[0].(A))
	}}
}

// Func2 makes a function of two arguments.
func Func2[A, B, R Value](f func(A, B) (R, error)) Function {
	return Function{parameters: []sql.Type{typeOf[A](), typeOf[B]()}, result: typeOf[R](), call: func(args []any) (any, error) {
		return f(args[0].(A), args[1].(B))
	}}
}

// Func3 makes a function of three arguments.
func Func3[A, B, C, R Value](f func(A, B, C) (R, error)) Function {
	return Function{parameters: []sql.Type{typeOf[A](), typeOf[B](), typeOf[C]()}, result: typeOf[R](), call: func(args []any) (any, error) {
		return f(args[0].(A), args[1].(B), args[2].(C))
	}}
}

// FuncN makes a function of any number of arguments of one type.
func FuncN[A, R Value](f func(...A) (R, error)) Function {
	return Function{parameters: []sql.Type{typeOf[A]()}, variadic: true, result: typeOf[R](), call: func(args []any) (any, error) {
		typed := make([]A, len(args))
		for i, arg := range args {
			typed[i] = arg.(A)
		}
		return f(typed...)
	}}
}

var functionName = regexp.MustCompile(`^[a-z_][a-z0-9_]{0,63}$`)

// register adds functions to one engine's catalog.
func register(catalog *analyzer.Catalog, functions map[string]Function) error {
	ctx := sql.NewContext(context.Background())
	for _, given := range slices.Sorted(maps.Keys(functions)) {
		name, f := strings.ToLower(given), functions[given]
		switch _, taken := catalog.Function(ctx, "", name); {
		case !functionName.MatchString(name):
			return fmt.Errorf("function %q: a name is up to 64 letters, digits and underscores, and starts with no digit", given)
		case taken:
			return fmt.Errorf("function %q: there is already one of that name", given)
		case f.call == nil:
			return fmt.Errorf("function %q is empty; make it with Func1, Func2, Func3 or FuncN", given)
		}
		catalog.RegisterFunction(ctx, sql.FunctionN{Name: name, Fn: func(_ *sql.Context, args ...sql.Expression) (sql.Expression, error) {
			if !f.variadic && len(args) != len(f.parameters) {
				return nil, sql.ErrInvalidArgumentNumber.New(name, len(f.parameters), len(args))
			}
			return &goCall{name, &f, args}, nil
		}})
	}
	return nil
}

// goCall is a call of a Function.
type goCall struct {
	name     string
	function *Function
	args     []sql.Expression
}

func (c *goCall) Type(*sql.Context) sql.Type   { return c.function.result }
func (c *goCall) IsNullable(*sql.Context) bool { return true }
func (c *goCall) Children() []sql.Expression   { return c.args }

func (c *goCall) Resolved() bool {
	return !slices.ContainsFunc(c.args, func(arg sql.Expression) bool { return !arg.Resolved() })
}

func (c *goCall) String() string {
	args := make([]string, len(c.args))
	for i, arg := range c.args {
		args[i] = arg.String()
	}
	return c.name + "(" + strings.Join(args, ", ") + ")"
}

func (c *goCall) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return &goCall{c.name, c.function, children}, nil
}

func (c *goCall) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	values := make([]any, len(c.args))
	for i, arg := range c.args {
		value, err := arg.Eval(ctx, row)
		if value == nil || err != nil {
			return nil, err
		}
		if values[i], err = convert(ctx, value, arg.Type(ctx), c.function.parameters[min(i, len(c.function.parameters)-1)]); err != nil {
			return nil, fmt.Errorf("argument %d of %s: %w", i+1, c.name, err)
		}
	}
	result, err := c.guarded(values)
	if err != nil {
		return nil, fmt.Errorf("function %s: %w", c.name, err)
	}
	return result, nil
}

func (c *goCall) guarded(values []any) (_ any, err error) {
	defer backend.Recover(&err)
	return c.function.call(values)
}

// convert returns a value of the Go type that typeOf pairs with the wanted SQL type.
func convert(ctx *sql.Context, value any, own, wanted sql.Type) (any, error) {
	value, err := sql.UnwrapAny(ctx, value)
	switch {
	case err != nil:
		return nil, err
	case wanted == types.Boolean:
		return sql.ConvertToBool(ctx, value)
	case wanted == types.LongText:
		text, err := own.SQL(ctx, nil, value)
		return text.ToString(), err
	}
	converted, inRange, err := wanted.Convert(ctx, value)
	if err == nil && (inRange != sql.InRange || converted == nil) {
		err = sql.ErrValueOutOfRange.New(value, wanted)
	}
	return converted, err
}
