package ground

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// conjunctive is a check that forbids the rows of a plain join of tables and choose views. Its cost adds up over
// the rows of each table, so the cost of added or removed rows can be compiled alone.
type conjunctive struct {
	query *algebra.Query
	// The rows of the join's inputs, with their indexes.
	relations map[*algebra.Input]*relation
}

func isConjunctive(root *algebra.Expr) bool {
	if root.Op != algebra.Total || algebra.HasSubquery(root.Args[0]) || slices.ContainsFunc(root.Block.Conditions, algebra.HasSubquery) {
		return false
	}
	return len(root.Block.Inputs) > 0 && !slices.ContainsFunc(root.Block.Inputs, func(input *algebra.Input) bool {
		_, isTable := binding.NameOf(input.Plan)
		return input.Kind != algebra.Chosen && !isTable
	})
}

// IsConjunctive reports whether the rule forbids the rows of a plain join. It is known only after KeepJoins.
func (r *Rule) IsConjunctive() bool { return r.conjunctive != nil }

// KeepJoins has the rules that are compiled from now on keep what CostOf needs.
func (g *Grounder) KeepJoins() { g.keepsJoins = true }

// Resume has the grounder read another snapshot from now on, in which the given tables have changed.
func (g *Grounder) Resume(ctx *sql.Context, changed []binding.Name, rules []*Rule) {
	g.ctx, g.dictionary.ctx = ctx, silenced(ctx)
	g.SetContext(ctx)
	for _, name := range changed {
		delete(g.stored, name)
	}
	for _, r := range rules {
		for input := range r.relationsKept() {
			if name, _ := binding.NameOf(input.Plan); input.Kind == algebra.Data && slices.Contains(changed, name) {
				delete(r.conjunctive.relations, input)
			}
		}
	}
}

func (r *Rule) relationsKept() map[*algebra.Input]*relation {
	if r.conjunctive == nil {
		return nil
	}
	return r.conjunctive.relations
}

// CostOf returns what some rows of a table add to the cost of a conjunctive rule that reads that table once.
// Call it under model.Try.
func (g *Grounder) CostOf(r *Rule, table binding.Name, rows []sql.Row) model.Term {
	if len(rows) == 0 {
		return model.False
	}
	c := r.conjunctive
	block := *c.query.Root.Block
	block.Pairs = nil
	g.rule = r
	g.begin(c.query, c.relations)
	for _, input := range block.Inputs {
		if name, _ := binding.NameOf(input.Plan); input.Kind == algebra.Data && name == table {
			c.relations[input] = g.newRelation(input)
			g.read(c.relations[input], input, newStored(input.Plan.Schema(g.ctx), rows))
			defer delete(c.relations, input)
		}
	}
	root := *c.query.Root
	root.Block = &block
	return g.compute(&root).number
}
