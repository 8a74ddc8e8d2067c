package analyzer

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/choosedb/choosedb/analyzer/internal/inequality"
	"github.com/choosedb/choosedb/analyzer/internal/logic"
	"github.com/choosedb/choosedb/analyzer/internal/textorder"
)

// A scale maps the values of a domain to numbers in the same order.
type scale interface {
	// Number returns the number of a constant. It may change until Finish is called.
	Number(constant string) (*big.Rat, error)
	// Finish is called after the last constant, with a limit on the number of variables.
	Finish(variables int)
	// Range returns the numbers that stand for values.
	Range() logic.Range
	Constant(number *big.Rat) string
}

// A question is conjunctions over the same variables, translated to numbers.
type question struct {
	names        []Variable
	scales       []scale
	steps        []*big.Rat
	limits       []inequality.Atom // the ends of the domains
	conjunctions [][]inequality.Atom
}

func newQuestion(variables Variables, conjunctions ...[]Comparison) (*question, error) {
	q := &question{names: slices.Sorted(maps.Keys(variables))}
	shared := map[Domain]scale{Integer: numberScale{}, Real: numberScale{}, Date: dateScale{}}
	for _, name := range q.names {
		if err := q.declare(variables[name], shared); err != nil {
			return nil, fmt.Errorf("analyzer: variable %q: %w", name, err)
		}
	}
	for _, conjunction := range conjunctions {
		atoms := make([]inequality.Atom, len(conjunction))
		for i, c := range conjunction {
			var err error
			if atoms[i], err = q.atom(variables, c); err != nil {
				return nil, fmt.Errorf("analyzer: comparison %d, of %q: %w", i+1, c.Left, err)
			}
		}
		q.conjunctions = append(q.conjunctions, atoms)
	}
	for _, s := range shared {
		s.Finish(len(q.names))
	}
	return q, nil
}

// declare adds the next variable. All the variables of one domain share a scale.
func (q *question) declare(domain Domain, shared map[Domain]scale) error {
	domain = domain.canonical()
	if shared[domain] == nil {
		collation, isText := strings.CutPrefix(string(domain), textDomainPrefix)
		if !isText {
			return fmt.Errorf("unknown domain %q", domain)
		}
		texts, err := textorder.New(collation)
		if err != nil {
			return err
		}
		shared[domain] = texts
	}
	var step *big.Rat
	if domain != Real {
		step = big.NewRat(1, 1)
	}
	index, ends := len(q.steps), shared[domain].Range()
	q.scales, q.steps = append(q.scales, shared[domain]), append(q.steps, step)
	if ends.Low.Value != nil {
		q.limits = append(q.limits, inequality.Atom{Left: index, Op: logic.GreaterOrEqual, Constant: ends.Low.Value})
	}
	if ends.High.Value != nil {
		q.limits = append(q.limits, inequality.Atom{Left: index, Op: logic.LessOrEqual, Constant: ends.High.Value})
	}
	return nil
}

// canonical ignores the case of a collation's name.
func (d Domain) canonical() Domain {
	if collation, isText := strings.CutPrefix(string(d), textDomainPrefix); isText {
		return Text(strings.ToLower(collation))
	}
	return d
}

func (q *question) atom(variables Variables, c Comparison) (atom inequality.Atom, err error) {
	if !c.Op.valid() {
		return atom, fmt.Errorf("%v is not a comparison", c.Op)
	}
	atom.Op = logic.Op(c.Op)
	if atom.Left, err = q.index(c.Left); err != nil {
		return atom, err
	}
	switch right := c.Right.(type) {
	case Constant:
		atom.Constant, err = q.scales[atom.Left].Number(string(right))
	case Variable:
		if atom.Right, err = q.index(right); err == nil && q.scales[atom.Left] != q.scales[atom.Right] {
			err = fmt.Errorf("cannot compare %s with %q, which is %s", variables[c.Left], right, variables[right])
		}
	default:
		err = errors.New("the right side must be a Variable or a Constant")
	}
	return atom, err
}

func (q *question) index(name Variable) (int, error) {
	index, found := slices.BinarySearch(q.names, name)
	if !found {
		return 0, fmt.Errorf("variable %q is not declared", name)
	}
	return index, nil
}

func (q *question) system(conjunction int) inequality.System {
	return inequality.System{Steps: q.steps, Atoms: slices.Concat(q.limits, q.conjunctions[conjunction])}
}

func (q *question) implies(given, claims int) Answer {
	return Answer(inequality.Implies(q.system(given), q.conjunctions[claims]...))
}

func (q *question) witness(values []*big.Rat) Witness {
	witness := make(Witness, len(values))
	for i, value := range values {
		witness[q.names[i]] = Constant(q.scales[i].Constant(value))
	}
	return witness
}

type numberScale struct{}

const longestNumeral = 1000

var decimalNumeral = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)

func (numberScale) Number(constant string) (*big.Rat, error) {
	if len(constant) > longestNumeral {
		return nil, fmt.Errorf("a number may have at most %d characters", longestNumeral)
	}
	if decimalNumeral.MatchString(constant) {
		if number, ok := new(big.Rat).SetString(constant); ok {
			return number, nil
		}
	}
	return nil, fmt.Errorf("%q is not a decimal number", constant)
}

func (numberScale) Finish(int)         {}
func (numberScale) Range() logic.Range { return logic.Range{} }

// Constant is exact: from decimal constants the procedures make only decimal values.
func (numberScale) Constant(number *big.Rat) string {
	digits, _ := number.FloatPrec()
	return number.FloatString(digits)
}

// dateScale counts the days since 1970-01-01.
type dateScale struct{}

const secondsPerDay = 24 * 60 * 60

func dayNumber(day time.Time) *big.Rat { return big.NewRat(day.Unix()/secondsPerDay, 1) }

func (dateScale) Number(constant string) (*big.Rat, error) {
	day, err := time.Parse(time.DateOnly, constant)
	if err != nil || day.Year() == 0 {
		return nil, fmt.Errorf("%.40q is not a date from 0001-01-01 to 9999-12-31", constant)
	}
	return dayNumber(day), nil
}

func (dateScale) Finish(int) {}

func (dateScale) Range() logic.Range {
	return logic.Range{
		Low:  logic.End{Value: dayNumber(time.Date(1, time.January, 1, 0, 0, 0, 0, time.UTC))},
		High: logic.End{Value: dayNumber(time.Date(9999, time.December, 31, 0, 0, 0, 0, time.UTC))},
	}
}

func (dateScale) Constant(number *big.Rat) string {
	return time.Unix(number.Num().Int64()*secondsPerDay, 0).UTC().Format(time.DateOnly)
}
