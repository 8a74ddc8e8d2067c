package analyzer

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/choosedb/choosedb/analyzer/internal/aggregate"
	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

const (
	maxAggregateParts = 10_000
	maxAggregateBits  = 256
)

// aggregateProblem is checked input, with the multisets numbered in the order of their names.
type aggregateProblem struct {
	names   []string
	domains []aggregate.Domain
	lists   [][]aggregate.Constraint
}

func (m Multisets) problem(lists ...[]AggregateConstraint) (*aggregateProblem, error) {
	if parts := m.parts(lists); parts > maxAggregateParts {
		return nil, fmt.Errorf("%d multisets, intervals, constraints and terms are more than the limit of %d", parts, maxAggregateParts)
	}
	p := &aggregateProblem{names: slices.Sorted(maps.Keys(m)), lists: make([][]aggregate.Constraint, len(lists))}
	for _, name := range p.names {
		domain, err := m[name].domain()
		if err != nil {
			return nil, fmt.Errorf("multiset %q: %w", name, err)
		}
		p.domains = append(p.domains, domain)
	}
	for l, list := range lists {
		for i, c := range list {
			constraint, err := p.constraint(c)
			if err != nil && len(lists) > 1 {
				return nil, fmt.Errorf("constraint %d of list %d: %w", i+1, l+1, err)
			} else if err != nil {
				return nil, fmt.Errorf("constraint %d: %w", i+1, err)
			}
			p.lists[l] = append(p.lists[l], constraint)
		}
	}
	return p, nil
}

func (m Multisets) parts(lists [][]AggregateConstraint) (n int) {
	for _, multiset := range m {
		n += 1 + len(multiset.Within)
	}
	for _, list := range lists {
		for _, c := range list {
			n += 1 + len(c.Terms)
		}
	}
	return n
}

func (m Multiset) domain() (aggregate.Domain, error) {
	d := aggregate.Domain{Step: m.Step}
	if m.Step != nil && m.Step.Sign() <= 0 {
		return d, errors.New("the step must be positive")
	}
	for _, in := range m.Within {
		if err := checkAggregateNumbers(in.Low, in.High); err != nil {
			return d, err
		}
		d.Elements = append(d.Elements, logic.Range{
			Low: logic.End{Value: in.Low, Open: in.LowOpen}, High: logic.End{Value: in.High, Open: in.HighOpen},
		})
	}
	return d, checkAggregateNumbers(m.Step)
}

func (p *aggregateProblem) index(name string) (int, error) {
	set, ok := slices.BinarySearch(p.names, name)
	if !ok {
		return 0, fmt.Errorf("multiset %q is not declared", name)
	}
	return set, nil
}

func (p *aggregateProblem) constraint(c AggregateConstraint) (aggregate.Constraint, error) {
	out := aggregate.Constraint{Op: logic.Op(c.Op), Value: c.Value}
	if !c.Op.valid() {
		return out, fmt.Errorf("%v is not a comparison", c.Op)
	}
	if c.Value == nil {
		return out, errors.New("the value is missing")
	}
	for _, term := range c.Terms {
		if term.Aggregate < Min || term.Aggregate > Count {
			return out, fmt.Errorf("%d is not an aggregate function", term.Aggregate)
		}
		set, err := p.index(term.Of)
		if err = errors.Join(err, checkAggregateNumbers(term.Factor)); err != nil {
			return out, err
		}
		if term.Factor == nil {
			term.Factor = big.NewRat(1, 1)
		}
		// Both packages list the functions in one order.
		out.Terms = append(out.Terms, aggregate.Term{Factor: term.Factor, Function: aggregate.Function(term.Aggregate - Min), Set: set})
	}
	return out, checkAggregateNumbers(c.Value)
}

func checkAggregateNumbers(numbers ...*big.Rat) error {
	for _, n := range numbers {
		if n != nil && max(n.Num().BitLen(), n.Denom().BitLen()) > maxAggregateBits {
			return fmt.Errorf("a numerator or denominator has more than %d bits", maxAggregateBits)
		}
	}
	return nil
}
