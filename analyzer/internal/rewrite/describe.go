package rewrite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/internal/facts"
)

// note logs a step once. Describing it takes none of the statement's work, so that a log changes no rewrite.
func (r *rewriter) note(action facts.Action, detail func() string) {
	if r.log == nil {
		return
	}
	work := r.work
	r.work = 4 * statementWork
	if step := (facts.Step{Action: action, Detail: detail()}); !slices.Contains(r.log.Steps, step) {
		r.log.Steps = append(r.log.Steps, step)
	}
	r.work = work
}

// causes returns the sources of a few facts that are enough to refute a goal.
func (r *rewriter) causes(goal *formula, known []fact) (sources []string) {
	for i := range slices.Backward(known) {
		if known[i].source == nil {
			continue
		}
		if rest := slices.Concat(known[:i], known[i+1:]); r.refutes(all(goal, allOf(rest)), nil) {
			known = rest
		}
	}
	for _, f := range known {
		if f.source == nil {
			continue
		}
		if source := f.source(); !slices.Contains(sources, source) {
			sources = append(sources, source)
		}
	}
	return sources
}

// contradiction returns nil unless the facts cannot all hold.
func (r *rewriter) contradiction(known []fact) func() string {
	if !r.refutes(allOf(known), nil) {
		return nil
	}
	return func() string { return r.conflict(known) }
}

func (r *rewriter) conflict(known []fact) string {
	if i := slices.IndexFunc(known, func(f fact) bool { return f.formula == never && f.source != nil }); i >= 0 {
		return known[i].source() + " can never hold"
	}
	sources := r.causes(always, known)
	if len(sources) == 1 {
		return sources[0] + " can never hold"
	}
	return "these cannot all hold: " + strings.Join(sources, "; ")
}

// because ends a sentence about a condition, given what would hold if it failed.
func (r *rewriter) because(failure *formula, known []fact) string {
	sources := r.causes(failure, known)
	if len(sources) == 0 {
		return " always holds"
	}
	return " follows from " + strings.Join(sources, "; ")
}

// sourceOf names the facts from which a limit of a term was derived, under an assumption. e reads the term.
func (r *rewriter) sourceOf(t *term, l limit, e sql.Expression, assumed *formula, known []fact) func() string {
	return func() string {
		if sources := r.causes(all(assumed, limited(t, l.op.Negated(), l.value)), known); len(sources) > 0 {
			return strings.Join(sources, "; ")
		}
		return "the range of " + e.String()
	}
}

// describe spells a condition as a user would.
func describe(e sql.Expression) string {
	not := ""
	if negation, ok := e.(*expression.Not); ok {
		e, not = negation.Child, "NOT "
	}
	args := e.Children()
	switch e := e.(type) {
	case *expression.IsNull:
		return fmt.Sprintf("%s IS %sNULL", args[0], not)
	case *expression.Between:
		return fmt.Sprintf("%s %sBETWEEN %s AND %s", e.Val, not, e.Lower, e.Upper)
	case *expression.InTuple:
		return fmt.Sprintf("%s %sIN %s", args[0], not, args[1])
	case *plan.InSubquery:
		return fmt.Sprintf("%s %sIN %s", args[0], not, operand(args[1]))
	case *plan.ExistsSubquery:
		return not + "EXISTS " + operand(e.Query)
	case *expression.And:
		return fmt.Sprintf("%s(%s AND %s)", not, describe(args[0]), describe(args[1]))
	case *expression.Or:
		return fmt.Sprintf("%s(%s OR %s)", not, describe(args[0]), describe(args[1]))
	}
	op := opOf(e)
	if op == 0 {
		return not + operand(e)
	}
	if not != "" {
		op = op.Negated()
	}
	return fmt.Sprintf("%s %s %s", operand(args[0]), op, operand(args[1]))
}

func operand(e sql.Expression) string {
	if query, ok := e.(*plan.Subquery); ok {
		return "(" + query.QueryString + ")"
	}
	return e.String()
}
