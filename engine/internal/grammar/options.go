package grammar

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
)

const (
	maxSeconds   = 1e9
	maxThreads   = 256
	decimalRange = "a number of at most 35 digits before the point and 30 after it"
)

// Settings are what the options of a statement set.
type Settings struct {
	solve.Options         // of Solve, ExplainSolve and Start; Await has only TimeLimit, 0 for none
	BySize, Greedy bool   // of ShowReformulation, with TimeLimit
	Prove, Stale   bool   // of SetSolution, with TimeLimit
	Definer        string // of Start: user@host, or empty for whoever runs it
}

// option is one option of a statement. Its set is given the value as text, and says what it takes instead if it refuses.
type option struct {
	name     string
	nullable bool // NULL stands for the default, which is none
	set      func(o *Settings, value string) (takes string)
}

var timeLimit = option{"time_limit", false, func(o *Settings, v string) string {
	seconds, ok := parseFloat(v)
	if !ok || seconds <= 0 || seconds > maxSeconds {
		return "a number of seconds above 0 and up to 1000000000"
	}
	o.TimeLimit = max(1, time.Duration(math.Round(seconds*float64(time.Second))))
	return ""
}}

var solveOptions = []option{
	timeLimit,
	{"move_limit", true, func(o *Settings, v string) string { return setWhole(&o.MoveLimit, v, 1, math.MaxInt64) }},
	{"seed", false, func(o *Settings, v string) string { return setWhole(&o.Seed, v, math.MinInt64, math.MaxInt64) }},
	{"threads", false, func(o *Settings, v string) string { return setWhole(&o.Threads, v, 1, maxThreads) }},
	{"target", true, func(o *Settings, v string) string {
		target, ok := parseDecimal(v)
		if !ok {
			return decimalRange
		}
		o.Target = target
		return ""
	}},
	{"gap", false, func(o *Settings, v string) string {
		gap, ok := parseFloat(v)
		if !ok || gap < 0 || gap > 1 {
			return "a fraction from 0 to 1, such as 0.01 for 1%"
		}
		o.Gap = gap
		return ""
	}},
	{"start", false, func(o *Settings, v string) string {
		var start string
		takes := setWord(&start, v, "previous", "fresh")
		o.Fresh = start == "fresh"
		return takes
	}},
	{"change_cost", false, func(o *Settings, v string) string {
		cost, ok := parseDecimal(v)
		if !ok || cost.Negative {
			return "a number that is not negative"
		}
		o.ChangeCost = cost
		return ""
	}},
	{"accept_violations", false, func(o *Settings, v string) string { return setFlag(&o.AcceptViolations, v) }},
	{"engine", false, func(o *Settings, v string) string {
		return setWord(&o.Engine, v, solve.AutoEngine, solve.Local, solve.Exact)
	}},
	{"algorithm", false, func(o *Settings, v string) string {
		return setWord(&o.Algorithm, v, solve.AutoAlgorithm, solve.Steepest, solve.MinConflicts, solve.Tabu, solve.Annealing)
	}},
	{"evaluator", false, func(o *Settings, v string) string {
		return setWord(&o.Evaluator, v, solve.AutoEvaluator, solve.Compiled, solve.Joins, solve.Recompute)
	}},
}

var startOptions = append(slices.Clip(solveOptions), option{"definer", true, func(o *Settings, v string) string {
	if o.Definer = v; !strings.Contains(v, "@") {
		return "an account, as in 'ann@%'"
	}
	return ""
}})

// Parameter is an option whose value is a placeholder or a variable.
type Parameter struct {
	Variable string // with its @; empty for a placeholder
	option   *option
	at       spec.Position
}

// Set gives the option its value, as text; nil is NULL.
func (p Parameter) Set(o *Settings, value *string) error {
	var err error
	switch {
	case value == nil && !p.option.nullable:
		err = fmt.Errorf("%s cannot be NULL", p.option.name)
	case value != nil:
		if takes := p.option.set(o, *value); takes != "" {
			err = fmt.Errorf("%s cannot be %s: it takes %s", p.option.name, shorten(*value), takes)
		}
	}
	if err != nil {
		return &spec.Error{At: p.at, Err: err}
	}
	return nil
}

func (p *parser) solve(s *Statement) error {
	if err := p.specificationName(s); err != nil {
		return err
	}
	if s.Verb != Await {
		s.Options = solve.Defaults()
	}
	if s.Verb == Start {
		return p.with(s, startOptions)
	}
	return p.with(s, solveOptions)
}

// with reads a WITH clause, if there is one.
func (p *parser) with(s *Statement, options []option) error {
	if p.done() || p.peek().isSymbol(';') {
		return nil
	}
	if !p.accept("WITH") || !p.acceptSymbol('(') {
		return p.expected("WITH (option = value, ...)")
	}
	given := map[*option]bool{}
	for !p.acceptSymbol(')') {
		if len(given) > 0 && !p.acceptSymbol(',') {
			return p.expected(`"," or ")"`)
		}
		o, err := p.optionName(options)
		if err != nil {
			return err
		}
		if s.Verb == Await && o.name != "time_limit" {
			return p.fail(p.at-1, "AWAIT takes only time_limit; give %s to START SPECIFICATION", o.name)
		}
		if given[o] {
			return p.fail(p.at-1, "%s is given twice; keep one", o.name)
		}
		given[o] = true
		if !p.acceptSymbol('=') {
			return p.expected(`"=" and a value for ` + o.name)
		}
		if err := p.optionValue(s, o); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) optionName(options []option) (*option, error) {
	name, err := p.name("an option, such as time_limit")
	if err != nil {
		return nil, err
	}
	names := make([]string, len(options))
	for i := range options {
		if names[i] = options[i].name; strings.EqualFold(names[i], name) {
			return &options[i], nil
		}
	}
	guess, near := nearest(name, names)
	if near {
		return nil, p.fail(p.at-1, "there is no option %s; did you mean %s?", name, guess)
	}
	return nil, p.fail(p.at-1, "there is no option %s; the nearest is %s, and all are: %s", name, guess, strings.Join(names, ", "))
}

func (p *parser) optionValue(s *Statement, o *option) error {
	parameter := Parameter{option: o, at: p.position(p.at)}
	if text, ok := p.signedNumber(); ok {
		return parameter.Set(&s.Settings, &text)
	}
	switch t := p.peek(); {
	case t.isSymbol('?'):
		s.Parameters = append(s.Parameters, parameter)
	case t.kind == variable && len(t.text) > 1:
		parameter.Variable = t.text
		s.Parameters = append(s.Parameters, parameter)
	case t.is("NULL"):
		p.at++
		return parameter.Set(&s.Settings, nil)
	case t.isName() || t.kind == singleQuoted:
		p.at++
		text := t.unquoted()
		return parameter.Set(&s.Settings, &text)
	default:
		return p.expected("a value for " + o.name)
	}
	p.at++
	return nil
}

func setWhole[T int | int64](field *T, value string, least, most int64) string {
	if d, ok := parseDecimal(value); ok {
		if n, err := d.Int64(); err == nil && least <= n && n <= most {
			*field = T(n)
			return ""
		}
	}
	return fmt.Sprintf("a whole number from %d to %d", least, most)
}

func setFlag(field *bool, value string) string {
	switch strings.ToLower(value) {
	case "true", "on", "1":
		*field = true
	case "false", "off", "0":
	default:
		return "TRUE or FALSE"
	}
	return ""
}

func setWord[T ~string](field *T, value string, words ...T) string {
	if i := slices.Index(words, T(strings.ToLower(value))); i >= 0 {
		*field = words[i]
		return ""
	}
	names := make([]string, len(words))
	for i, w := range words {
		names[i] = string(w)
	}
	last := len(names) - 1
	takes := fmt.Sprintf("'%s' or '%s'", strings.Join(names[:last], "', '"), names[last])
	if guess, near := nearest(value, names); near {
		takes += fmt.Sprintf("; did you mean '%s'?", guess)
	}
	return takes
}

// parseDecimal reads a number that fits MySQL's widest DECIMAL. Its exponent is never positive, and zero has no sign.
func parseDecimal(text string) (*apd.Decimal, bool) {
	if len(text) > 100 {
		return nil, false
	}
	d, _, err := apd.NewFromString(text)
	if err != nil || d.Form != apd.Finite || d.Exponent < -30 || d.NumDigits()+int64(d.Exponent) > 35 {
		return nil, false
	}
	d.Negative = d.Negative && !d.IsZero()
	if d.Exponent > 0 {
		d, _, err = apd.NewFromString(d.Text('f'))
	}
	return d, err == nil
}

func parseFloat(text string) (float64, bool) {
	d, ok := parseDecimal(text)
	if !ok {
		return 0, false
	}
	f, err := d.Float64()
	return f, err == nil
}
