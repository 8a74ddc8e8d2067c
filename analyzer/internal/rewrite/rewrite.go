// Package rewrite proves parts of a bound plan empty, drops implied predicates and adds useful ones.
//
// It reads the plan from the tables up, and gives each part the facts that hold of its rows. It then walks down with
// what is demanded of those rows. Every conclusion is a refutation: cases of NULL and OR are split within a budget, and
// each case goes to the procedures for inequalities and aggregation constraints. Only conditions are changed.
package rewrite

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/internal/facts"
)

// rewriter is the state of one statement's reasoning.
type rewriter struct {
	ctx     *sql.Context
	log     *facts.Log
	extents facts.Extents
	terms   int
	texts   map[sql.CollationID][]constant // in order
	work    int                            // that is left
	writes  bool
	failed  bool
}

func newRewriter(ctx *sql.Context) *rewriter {
	return &rewriter{ctx: ctx, texts: map[sql.CollationID][]constant{}, work: statementWork}
}

// Plan is analyzer.Rewrite.
func Plan(ctx *sql.Context, bound sql.Node, log *facts.Log) sql.Node {
	if isPlain(ctx, bound) {
		return bound
	}
	r := newRewriter(ctx)
	r.log, r.writes = log, !bound.IsReadOnly()
	p := r.whole(bound, nil)
	if !r.failed {
		return p.or(p.rewritten)
	}
	if log != nil {
		log.Steps = nil
	}
	return bound
}

// isPlain finds the statements that no rewrite could speed up: those on a whole table, or on a row by its primary key.
func isPlain(ctx *sql.Context, node sql.Node) bool {
	switch n := node.(type) {
	case *plan.ResolvedTable:
		return true
	case *plan.Project:
		return !slices.ContainsFunc(n.Projections, hasSubquery) && isPlain(ctx, n.Child)
	case *plan.Update, *plan.UpdateSource, *plan.DeleteFrom, *plan.TableAlias:
		return isPlain(ctx, n.Children()[0])
	case *plan.Filter:
		return isPlain(ctx, n.Child) && fixesKey(n.Expression, n.Child.Schema(ctx))
	}
	return false
}

func hasSubquery(e sql.Expression) bool {
	_, ok := e.(*plan.Subquery)
	return ok || slices.ContainsFunc(e.Children(), hasSubquery)
}

// fixesKey reports whether a condition does nothing but give each column of the primary key a value.
func fixesKey(condition sql.Expression, schema sql.Schema) bool {
	open := conjuncts(condition)
	for _, c := range schema {
		if !c.PrimaryKey {
			continue
		}
		i := slices.IndexFunc(open, func(e sql.Expression) bool {
			equals, ok := e.(*expression.Equals)
			if !ok {
				return false
			}
			field, isField := equals.Left().(*expression.GetField)
			_, isLiteral := equals.Right().(*expression.Literal)
			return isField && isLiteral && strings.EqualFold(field.Name(), c.Name)
		})
		if i < 0 {
			return false
		}
		open = slices.Delete(open, i, i+1)
	}
	return len(open) == 0
}

// Judge is analyzer.Judge.
func Judge(ctx *sql.Context, bound sql.Node, extents facts.Extents) facts.Verdict {
	project, ok := bound.(*plan.Project)
	if !ok || len(project.Projections) != 1 {
		return facts.Verdict{}
	}
	r := newRewriter(ctx)
	r.extents = extents
	rows := r.read(project.Child, nil)
	s, e := r.scopeOf(nil, rows), project.Projections[0]
	for alias, ok := e.(*expression.Alias); ok; alias, ok = e.(*expression.Alias) {
		e = alias.Child
	}
	verdict := facts.Verdict{NeverFalse: r.refutes(s.when(e, isFalse), rows.facts)}
	verdict.AlwaysFalse = !verdict.NeverFalse && rows.fewest > 0 && r.refutes(s.when(e, notFalse), rows.facts)
	if verdict.NeverFalse || verdict.AlwaysFalse {
		r.work = statementWork
		verdict.Reason = s.reason(e, verdict.NeverFalse)
	}
	return verdict
}

func (s *scope) reason(e sql.Expression, holds bool) string {
	for negation, ok := e.(*expression.Not); ok; negation, ok = e.(*expression.Not) {
		e = negation.Child
	}
	if exists, ok := e.(*plan.ExistsSubquery); ok && s.subquery(exists.Query).empty != nil {
		return "its query has no rows, since " + s.subquery(exists.Query).empty()
	}
	if holds {
		return "it follows from the ranges of its columns and the number of rows"
	}
	return "the ranges of its columns and the number of rows rule it out"
}
