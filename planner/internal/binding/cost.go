package binding

import (
	"fmt"
	"math"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// Cost is what a check costs in one filling, in units of the Scale-th decimal place.
type Cost struct {
	Units  int64 // at most model.Limit
	Scale  int
	Causes []Cause
	More   bool // there are more causes than were asked for
}

// Cause is an offending row.
type Cause struct {
	Units int64
	Row   string // as JSON
}

// Cost computes a check's measure with ordinary SQL, and lists up to the given number of causes. Where a rule table
// is broken, they name a clash among the pressed choices if there is one. pressed may be nil.
func (b *Bound) Cost(ctx *sql.Context, check *Rule, filling Filling, causes int, pressed func(*Choice) bool) (Cost, error) {
	m, err := b.Measure(ctx, check, filling)
	if err != nil {
		return Cost{}, err
	}
	c := &costing{bound: b, ctx: ctx, scale: m.Finest(), most: causes, pressed: pressed}
	cost, err := c.overRows(m)
	cost.Scale = c.scale
	return cost, err
}

type costing struct {
	bound   *Bound
	ctx     *sql.Context
	scale   int
	most    int
	pressed func(*Choice) bool
}

func (c *costing) add(sum *Cost, part Cost) {
	sum.Units = min(model.Limit, sum.Units+part.Units)
	room := min(len(part.Causes), c.most-len(sum.Causes))
	sum.Causes = append(sum.Causes, part.Causes[:room]...)
	sum.More = sum.More || part.More || room < len(part.Causes)
}

// operands returns the expressions that a measure needs for each row, in the order of ofRow.
func (m *Measure) operands() []sql.Expression {
	if m.Kind == EachRow {
		return nil
	}
	operands := slices.Clone(m.Operands)
	for _, part := range m.Parts {
		operands = append(operands, part.operands()...)
	}
	return operands
}

func (c *costing) overRows(m *Measure) (sum Cost, err error) {
	m, clashes := c.withClashes(m)
	var probes []sql.Expression
	if clashes != nil {
		probes = clashes.probes
	}
	query := m.Source
	if m.Shown != nil {
		// The constant keeps the list from being empty.
		columns := slices.Concat(m.Shown, probes, m.Parts[0].operands(), []sql.Expression{expression.NewTrue()})
		query = plan.NewProject(c.ctx, columns, m.Source)
	}
	shown := query.Schema(c.ctx)
	if m.Shown != nil {
		shown = shown[:len(m.Shown)]
	}
	listed := map[string]int{}
	err = c.bound.Run(c.ctx, query, func(row sql.Row) error {
		rest := row[len(shown)+len(probes):]
		cost, err := c.ofRow(m.Parts[0], &rest, len(shown) == 0)
		if err == nil && cost.Units > 0 && len(shown) > 0 {
			if cost.More = len(sum.Causes) == c.most; !cost.More {
				cost.Causes = []Cause{{Units: cost.Units}}
				cost.Causes[0].Row, err = sqlvalue.JSON(c.ctx, row, shown)
				if err == nil && clashes != nil {
					cost.Causes[0].Row, err = clashes.addTo(cost.Causes[0].Row, shown, row[len(shown):][:len(probes)])
				}
			}
		}
		if m.Merges && len(cost.Causes) == 1 {
			if at, again := listed[cost.Causes[0].Row]; again {
				sum.Causes[at].Units, cost.Causes = min(model.Limit, sum.Causes[at].Units+cost.Units), nil
			} else if len(sum.Causes) < c.most {
				listed[cost.Causes[0].Row] = len(sum.Causes)
			}
		}
		c.add(&sum, cost)
		return err
	})
	return sum, err
}

// ofRow computes a measure, taking its operands from the front of values. Where there is no row to show,
// the comparisons that fail explain themselves.
func (c *costing) ofRow(m *Measure, values *sql.Row, explain bool) (cost Cost, err error) {
	switch m.Kind {
	case EachRow:
		return c.overRows(m)
	case Total, Least:
		if len(m.Parts) == 0 {
			cost.Units = int64(math.Pow10(c.scale))
		}
		for i, part := range m.Parts {
			next, err := c.ofRow(part, values, explain)
			if err != nil {
				return cost, err
			}
			if m.Kind == Total {
				c.add(&cost, next)
			} else if i == 0 || next.Units < cost.Units {
				cost = next
			}
		}
		return cost, nil
	}
	operands := (*values)[:len(m.Operands)]
	*values = (*values)[len(m.Operands):]
	if cost.Units, err = c.ofOperands(m, operands); err != nil || cost.Units == 0 || !explain || c.most == 0 {
		return cost, err
	}
	cost.Causes = []Cause{{Units: cost.Units, Row: "{}"}}
	if m.Kind == Fails {
		cost.Causes[0].Row, err = c.whyNot(m.Operands[0])
	}
	if m.Kind >= Above {
		names := [...]string{"value", "limit"}
		if m.Kind == Apart {
			names[1] = "wanted"
		} else if !isField(m.Operands[0]) && !(lineage{}).changes(m.Operands[0]) {
			names[0], names[1] = names[1], names[0]
		}
		schema := sql.Schema{{Name: names[0], Type: m.Operands[0].Type(c.ctx)}, {Name: names[1], Type: m.Operands[1].Type(c.ctx)}}
		cost.Causes[0].Row, err = sqlvalue.JSON(c.ctx, operands, schema)
	}
	return cost, err
}

func (c *costing) ofOperands(m *Measure, operands sql.Row) (int64, error) {
	if slices.Contains(operands, nil) {
		return 0, nil
	}
	var units int64
	if m.Kind == Holds || m.Kind == Fails {
		truth, err := sql.ConvertToBool(c.ctx, operands[0])
		if err != nil || truth != (m.Kind == Holds) {
			return 0, err
		}
		units = 1
	} else {
		var err error
		if m.Tick != 0 {
			units, err = m.TicksBetween(c.ctx, operands[0], operands[1])
		} else {
			units, err = gapBetween(m, operands[0], operands[1])
		}
		if err != nil {
			return 0, err
		}
	}
	if units, fits := model.Product(units, int64(math.Pow10(c.scale-m.Scale))); fits {
		return units, nil
	}
	return model.Limit, nil
}

func gapBetween(m *Measure, left, right any) (int64, error) {
	x, xOK := sqlvalue.Decimal(left)
	y, yOK := sqlvalue.Decimal(right)
	if !xOK || !yOK {
		return 0, fmt.Errorf("%v and %v are not both numbers", left, right)
	}
	var gap apd.Decimal
	if _, err := sqlvalue.Exact.Sub(&gap, x, y); err != nil {
		return 0, err
	}
	if m.Kind == Apart {
		gap.Abs(&gap)
	}
	if gap.Sign() < 0 {
		return 0, nil
	}
	rounding, extra := apd.RoundCeiling, int64(0)
	if m.Kind == NotBelow {
		rounding, extra = apd.RoundFloor, 1
	}
	units, fits := sqlvalue.Scaled(&gap, m.Scale, rounding)
	if !fits {
		return model.Limit, nil
	}
	return units + extra, nil
}
