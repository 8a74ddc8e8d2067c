package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/cockroachdb/apd/v3"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/spec"
)

// level is the objectives of one priority.
type level struct {
	Priority int
	Total    string
	Shares   []share
}

type share struct {
	engine.Element
	Value   engine.Number
	Part    string  // what it adds to the total
	Percent float64 // of the parts' sizes, whatever their signs
}

// shares groups the objectives that have a value, from the highest priority down.
func shares(elements []engine.Element, values map[string]engine.Number) (levels []level, err error) {
	for _, e := range elements {
		if kind := spec.Kind(e.Kind); kind != spec.Minimize && kind != spec.Maximize || values[e.Name] == "" {
			continue
		}
		i := slices.IndexFunc(levels, func(l level) bool { return l.Priority == e.Priority })
		if i < 0 {
			i, levels = len(levels), append(levels, level{Priority: e.Priority})
		}
		levels[i].Shares = append(levels[i].Shares, share{Element: e, Value: values[e.Name]})
	}
	for i := range levels {
		if err := levels[i].weigh(); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(levels, func(a, b level) int { return cmp.Compare(b.Priority, a.Priority) })
	return levels, nil
}

func (l *level) weigh() error {
	exact := apd.MakeErrDecimal(&apd.BaseContext)
	var total apd.Decimal
	var size float64
	for i, s := range l.Shares {
		part, _, err := apd.NewFromString(string(s.Value))
		if err != nil {
			return err
		}
		weight, _, err := apd.NewFromString(string(s.Weight))
		if err != nil {
			return err
		}
		if exact.Mul(part, part, weight); s.Kind != l.Shares[0].Kind {
			part.Neg(part)
		}
		exact.Add(&total, &total, part)
		l.Shares[i].Part = part.Text('f')
		size += math.Abs(engine.Number(l.Shares[i].Part).Float64())
	}
	for i, s := range l.Shares {
		if size > 0 {
			l.Shares[i].Percent = math.Round(1000*math.Abs(engine.Number(s.Part).Float64())/size) / 10
		}
	}
	l.Total = total.Text('f')
	return exact.Err()
}
