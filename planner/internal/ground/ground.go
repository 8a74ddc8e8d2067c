// Package ground compiles rules to a model, by running their algebra once over symbolic rows.
//
// A row has a weight, the term that says how many copies of it exist, and each of its values is a term too.
// Whatever does not depend on a choice folds to a constant, so that the joins among data are done here, once,
// and the model keeps only how a cost follows from the options.
package ground

import (
	"errors"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// Grounder compiles the rules of one specification over one snapshot.
type Grounder struct {
	*model.Builder
	*dictionary
	ctx   *sql.Context
	bound *binding.Bound
	views []model.View

	// Shared by all rules.
	tables     map[tableKey]*columnTable
	roundings  map[tableKey]*roundedTable
	stored     map[binding.Name]*stored
	chosen     []*stored
	pairCount  *pairTable
	keepsJoins bool
	splitting  solve.Splitting

	// Of the rule being compiled.
	rule         *Rule
	reach        int64 // the bound on the numbers that calls return
	used         []bool
	slots        []value
	mappings     map[*algebra.Expr]*mapping
	rounders     map[*algebra.Expr]*mapping
	known        map[*algebra.Expr]value // expressions without free slots
	plans        map[*algebra.Block][]*joinPlan
	relations    map[*algebra.Input]*relation
	wantedBlocks map[*algebra.Block]bool
	subqueries   map[*algebra.Expr]*memo[value]
	distincts    map[model.Term]*distinctCount
}

// Rule is a compiled check or objective.
type Rule struct {
	// Value is the cost of a check or the value of an objective, in units of the Scale-th decimal place.
	Value model.Term
	Scale int
	// Rounded says that it adds up floating-point numbers, and so may differ from SQL in the last digits.
	Rounded bool
	// ComparesRounded says that such a sum decides something, so that the difference may be any size.
	ComparesRounded bool
	// Calls counts the functions that the SQL engine computes during the search.
	Calls int
	// Guesses are the calls whose bounds are assumed. They fail beyond those, so they must stay in the model.
	Guesses []model.Term
	// Counted says that rows linked by chosen values are counted by value, not paired.
	Counted bool
	// Splits are its table constraints that were cut into narrower ones.
	Splits []Split

	searched    int // cells, for splits
	compared    int // pairs of rows, for windows
	conjunctive *conjunctive
}

// New returns a grounder that still needs each choose view, in order.
func New(ctx *sql.Context, b *model.Builder, bound *binding.Bound) *Grounder {
	return &Grounder{
		Builder: b, dictionary: newDictionary(ctx), ctx: ctx, bound: bound,
		tables: map[tableKey]*columnTable{}, roundings: map[tableKey]*roundedTable{}, stored: map[binding.Name]*stored{},
	}
}

// reaches are the bounds that are tried in turn on the result of a call, of which nothing is known.
// A result beyond the bound fails the rule, so the widest that does not overflow is the best.
var reaches = [...]int64{1 << 50, 1 << 40, 1 << 30}

// Compile compiles the query that lower returns. It fails with *algebra.Unsupported or model.ErrOverflow
// where another evaluator must serve.
func (g *Grounder) Compile(lower func() *algebra.Query) (rule *Rule, err error) {
	for _, reach := range reaches {
		g.rule, g.reach = &Rule{}, reach
		err = model.Try(func() { g.compile(lower()) })
		if !errors.Is(err, model.ErrOverflow) || len(g.rule.Guesses) == 0 {
			break
		}
	}
	rule, g.plans, g.relations, g.distincts, g.subqueries = g.rule, nil, nil, nil, nil
	return rule, err
}

func (g *Grounder) compile(query *algebra.Query) {
	g.begin(query, map[*algebra.Input]*relation{})
	v := g.asNumber(g.eval(query.Root))
	g.rule.Value, g.rule.Scale = g.weigh(v.null.Not(), v.number), int(v.scale)
	if g.keepsJoins && isConjunctive(query.Root) {
		g.rule.conjunctive = &conjunctive{query, g.relations}
	}
}

func (g *Grounder) begin(query *algebra.Query, relations map[*algebra.Input]*relation) {
	g.used, g.slots = query.Used, make([]value, len(query.Used))
	g.mappings, g.rounders, g.known = map[*algebra.Expr]*mapping{}, map[*algebra.Expr]*mapping{}, map[*algebra.Expr]value{}
	g.plans, g.relations = map[*algebra.Block][]*joinPlan{}, relations
	g.subqueries = map[*algebra.Expr]*memo[value]{}
	g.wantedBlocks, g.distincts = algebra.WantedBlocks(query.Root), map[model.Term]*distinctCount{}
}

// weigh returns weight * t.
func (g *Grounder) weigh(weight, t model.Term) model.Term {
	switch {
	case weight == model.True:
		return t
	case weight.IsTruth() && t.IsTruth():
		return g.And(weight, t)
	}
	return g.Multiply(weight, t)
}

// collect adds a term to a sum, and counts the memory that it takes.
func (g *Grounder) collect(sum *model.Sum, t model.Term) {
	before := sum.Len()
	if sum.Add(t); sum.Len() > before {
		g.Charge(48)
	}
}

func unsupported(format string, args ...any) {
	model.Abort(&algebra.Unsupported{Reason: fmt.Sprintf(format, args...)})
}
