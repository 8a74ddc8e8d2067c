// Package joins evaluates a rule by delta queries over a relation of moves: the DND and JINE of Mancini, Flener
// and Pearson.
//
// A rule is cut into blocks, which only join and filter, and the relations between them, which keep one entry for
// each group. The change of a relation under many moves is one table. Each row has the number of its move and a
// weight, which is negative in the paper's dnd⁻ and positive in its dnd⁺. The SQL engine joins such tables with the
// stored ones, and the groups that the result touches are revised from their counts and sums.
package joins

import (
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// Rule is what Compile needs to know of a check or an objective.
type Rule struct {
	*binding.Rule
	Bound *binding.Bound
	// Listings are beside Rule.Views. Their options, one view after another, are the rule's arguments.
	Listings []*binding.Listing
	// Units turns the value of an objective into the model's units.
	Units func(value any) (int64, error)
	// MostCost is where the cost of a check is cut off.
	MostCost int64
	// Memory is about the most bytes that the groups of one relation, or their changes, may take.
	Memory int64
}

// Program is a rule cut into blocks and relations. It is immutable.
type Program struct {
	rule      Rule
	relations []*relation // each after those that it reads
	// The rule's value is the sum of value over the rows of root.
	root  block
	value sql.Expression
	// reads says for each choice of each view whether the rule depends on it.
	reads [][]bool
	// crowd is set for a check on groups that only losing a row can mend.
	crowd *input
}

// Compile prepares a rule. It fails with *algebra.Unsupported for a shape that has no delta queries.
func Compile(ctx *sql.Context, rule Rule) (*Program, error) {
	l := &lowering{Program: &Program{rule: rule}, ctx: ctx, lastID: firstID, needed: map[sql.ColumnId]bool{}}
	for _, view := range rule.Views {
		l.reads = append(l.reads, make([]bool, len(view.Choices)))
	}
	return l.Program, model.Try(func() {
		if rule.Element.IsObjective() {
			root, err := rule.Bound.Plan(ctx, rule.Rule, nil)
			check(err)
			l.root = l.lower(root, block{}, nil)
			l.value = l.root.columns[0].value
			l.finish()
			return
		}
		measure, err := rule.Bound.Measure(ctx, rule.Rule, nil)
		check(err)
		if measure.Parts[0].Kind == binding.EachRow {
			// Only the one row of the check itself has such a part.
			measure = measure.Parts[0]
		}
		l.root, l.value = l.cost(measure, measure.Finest())
		l.finish()
		if measure.Forbids {
			l.crowd = crowdOf(l.root)
		}
	})
}

// Size returns how many delta queries score a batch of moves at most, and how many relations keep groups.
func (p *Program) Size() (queries, relations int) {
	queries = 1<<len(p.root.changing()) - 1
	for _, r := range p.relations {
		for _, f := range r.feeds {
			queries += 1<<len(f.changing()) - 1
		}
	}
	return queries, len(p.relations)
}

// mostChanging bounds the changing inputs of a block, which needs a query for each set of them.
const mostChanging = 6

// finish drops the columns that nothing reads, and has the SQL engine type the others.
func (l *lowering) finish() {
	l.need(l.value)
	for _, r := range slices.Backward(l.relations) {
		l.prune(r)
	}
	for _, r := range l.relations {
		l.settleTypes(r)
	}
	l.typesOf(l.root, []sql.Expression{l.value})
	for _, in := range l.chosen {
		for c, column := range l.rule.Views[in.view].Columns {
			if column.Choice != nil && l.needed[in.fields[c].Id()] {
				l.reads[in.view][column.Choice.Index] = true
			}
		}
	}
}

func (l *lowering) typesOf(b block, values []sql.Expression) sql.Schema {
	if n := len(b.changing()); n > mostChanging {
		unsupported("it joins %d tables that change with the choices, and the limit is %d", n, mostChanging)
	}
	schema, err := l.rule.Bound.SchemaOf(l.ctx, b.query(l.ctx, values, nil, func(*input) []sql.Row { return nil }))
	check(err)
	return schema
}

func check(err error) {
	if err != nil {
		model.Abort(err)
	}
}

func unsupported(format string, args ...any) {
	model.Abort(&algebra.Unsupported{Reason: fmt.Sprintf(format, args...)})
}
