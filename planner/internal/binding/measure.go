package binding

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// Measure defines the cost of a check, which is 0 exactly where the check holds. It is the distance to
// falsification of Mancini, Flener and Pearson. Every evaluator computes this one definition.
type Measure struct {
	Kind  MeasureKind
	Parts []*Measure
	// Operands are the two sides of a gap, or the one condition of Holds or Fails.
	Operands []sql.Expression
	// Scale is the decimal places to which a gap is rounded up.
	Scale int
	// Tick is the unit of a gap between dates or times, in microseconds. It is 0 between numbers.
	Tick int64
	// Source gives the rows of EachRow, and Shown the columns that describe one; nil for Source's own.
	Source sql.Node
	Shown  []sql.Expression
	// Forbids says that each row of Source costs something.
	Forbids bool
	// Measured are the conditions in Source that the cost of a row makes needless: it is 0 unless they hold.
	Measured []sql.Expression
	// Merges says that rows which are shown alike are one cause.
	Merges bool
}

// MeasureKind says how a measure is computed. Gaps are 0 where a side is NULL.
type MeasureKind uint8

// The kinds of measure.
const (
	// Total adds its parts.
	Total MeasureKind = iota
	// Least takes the least of its parts, and is 1 without any.
	Least
	// EachRow adds its one part over rows.
	EachRow
	// Holds is 1 where its operand is TRUE.
	Holds
	// Fails is 1 where its operand is FALSE.
	Fails
	// Above is the gap by which the left side exceeds the right one.
	Above
	// NotBelow is the gap that the left side must fall to be less than the right one.
	NotBelow
	// Apart is the gap between two sides.
	Apart
)

// looseScale serves for gaps between floats, and between decimals whose declared scale says nothing.
const (
	looseScale  = 2
	finestScale = 8
)

// Finest returns the most decimal places of any gap. Costs are counted in units of that place.
func (m *Measure) Finest() int {
	scale := m.Scale
	for _, part := range m.Parts {
		scale = max(scale, part.Finest())
	}
	return scale
}

// Measure returns the measure of a check over a filling.
func (b *Bound) Measure(ctx *sql.Context, check *Rule, filling Filling) (*Measure, error) {
	root, err := b.Plan(ctx, check, filling)
	if err != nil {
		return nil, err
	}
	cost := distance(ctx, Unaliased(root.Projections[0]), false, root.Child)
	if cost.Kind == EachRow && isDual(root.Child) {
		return cost, nil
	}
	return &Measure{Kind: EachRow, Source: root.Child, Shown: []sql.Expression{}, Parts: []*Measure{cost}}, nil
}

func isDual(node sql.Node) bool {
	if project, ok := node.(*plan.Project); ok {
		return isDual(project.Child)
	}
	table, ok := node.(*plan.ResolvedTable)
	return ok && plan.IsDualTable(table.Table)
}

// distance returns a measure that is above 0 exactly where e has the given truth value. At the top, where
// subqueries stand alone, it may count their rows. There, top gives the one row that e reads. Elsewhere it is nil.
func distance(ctx *sql.Context, e sql.Expression, truth bool, top sql.Node) *Measure {
	both := func(kind MeasureKind, left, right sql.Expression) *Measure {
		if !truth {
			kind = Total + Least - kind
		}
		return &Measure{Kind: kind, Parts: []*Measure{distance(ctx, left, truth, top), distance(ctx, right, truth, top)}}
	}
	switch e := e.(type) {
	case *expression.Not:
		return distance(ctx, e.Child, !truth, top)
	case *expression.And:
		return both(Least, e.LeftChild, e.RightChild)
	case *expression.Or:
		if comparison := quantified(e); comparison != nil && !truth {
			if rows := unequal(ctx, comparison); rows != nil && top != nil {
				return eachRow(ctx, rows)
			}
			return distance(ctx, comparison, false, top)
		}
		return both(Total, e.LeftChild, e.RightChild)
	case *expression.Between:
		return both(Least, expression.NewGreaterThanOrEqual(e.Val, e.Lower), expression.NewLessThanOrEqual(e.Val, e.Upper))
	case *plan.ExistsSubquery:
		if truth && top != nil && e.Query.Correlated().Empty() {
			return eachRow(ctx, e.Query.Query)
		}
	case *plan.Subquery:
		if project, ok := e.Query.(*plan.Project); ok && top != nil && e.Correlated().Empty() {
			if top = nil; isWhole(project.Child) {
				top = project.Child
			}
			cost := distance(ctx, Unaliased(project.Projections[0]), truth, top)
			return &Measure{Kind: EachRow, Source: project.Child, Shown: []sql.Expression{}, Parts: []*Measure{cost}}
		}
	}
	if top != nil && !truth {
		if rows := exceptions(ctx, e, top); rows != nil {
			return eachRow(ctx, rows)
		}
	}
	if m := gap(ctx, e, truth); m != nil {
		if top != nil {
			if rows := offenders(ctx, m, top); rows != nil {
				return eachRow(ctx, rows)
			}
		}
		return m
	}
	if truth {
		return &Measure{Kind: Holds, Operands: []sql.Expression{e}}
	}
	return &Measure{Kind: Fails, Operands: []sql.Expression{e}}
}

// gap returns the measure of a comparison of numbers or of times, or nil.
func gap(ctx *sql.Context, e sql.Expression, truth bool) *Measure {
	m := &Measure{Operands: slices.Clone(e.Children())}
	switch e.(type) {
	case *expression.GreaterThan:
		m.Kind = Above
	case *expression.GreaterThanOrEqual:
		m.Kind = NotBelow
	case *expression.LessThan:
		m.Kind = Above
		slices.Reverse(m.Operands)
	case *expression.LessThanOrEqual:
		m.Kind = NotBelow
		slices.Reverse(m.Operands)
	case *expression.Equals:
		if truth {
			return nil
		}
		m.Kind = Apart
	default:
		return nil
	}
	if !truth && m.Kind != Apart {
		m.Kind = Above + NotBelow - m.Kind
		slices.Reverse(m.Operands)
	}
	if m.Kind != Apart {
		if m.Tick = tickOf(ctx, m.Operands); m.Tick != 0 {
			return m
		}
	}
	for _, side := range m.Operands {
		t := mendedType(ctx, side)
		scale := sqlvalue.Scale(t)
		if !sqlvalue.IsNumber(t) {
			return nil
		}
		if types.IsFloat(t) || scale > finestScale {
			scale = looseScale
		}
		m.Scale = max(m.Scale, scale)
	}
	return m
}

// mendedType is nearer to the true type of e than the binder's, which gives most decimals thirty places.
func mendedType(ctx *sql.Context, e sql.Expression) sql.Type {
	if subquery, ok := e.(*plan.Subquery); ok {
		if project, ok := subquery.Query.(*plan.Project); ok && len(project.Projections) == 1 {
			return mendedType(ctx, Unaliased(project.Projections[0]))
		}
	}
	mended, _, err := transform.Expr(ctx, e, func(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		return scalar.Mend(ctx, e), transform.NewTree, nil
	})
	if err != nil {
		return e.Type(ctx)
	}
	return mended.Type(ctx)
}

func (m *Measure) slopes(chosen lineage) bool {
	if m.Kind >= Above {
		return slices.ContainsFunc(m.Operands, chosen.changes)
	}
	return slices.ContainsFunc(m.Parts, func(part *Measure) bool { return part.slopes(chosen) })
}
