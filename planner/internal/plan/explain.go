package plan

import (
	"fmt"
	"math"
	"strings"

	"github.com/choosedb/choosedb/internal/solve"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/ground"
)

// Step says how an element is evaluated.
type Step struct {
	Element   *spec.Element
	Evaluator solve.Evaluator
	Detail    string
}

// Explain describes each element, in the order written. Without a plan, some row is starved.
func (s *Snapshot) Explain(p *Plan) []Step {
	var steps []Step
	for i := range s.bound.Specification.Elements {
		step := Step{Element: &s.bound.Specification.Elements[i], Evaluator: solve.Compiled}
		switch {
		case step.Element.Kind == spec.ChooseView:
			step.Detail = s.describeView(p, step.Element)
		case p == nil:
			step.Detail = "not needed: some row has nothing to choose from"
		case step.Element.Kind == spec.HelperView:
			p.describeHelper(&step)
		default:
			p.describeRule(&step)
		}
		steps = append(steps, step)
	}
	return steps
}

func counted[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func (s *Snapshot) describeView(p *Plan, element *spec.Element) string {
	var listing *binding.Listing
	first := 0
	for _, listing = range s.listings {
		if listing.View.Element == element {
			break
		}
		first += len(listing.Options)
	}
	parts := []string{counted(len(listing.Fixed), "row")}
	for c, choice := range listing.View.Choices {
		fewest, most, removed := int64(math.MaxInt64), int64(0), 0.0
		for at := c; at < len(listing.Options); at += len(listing.View.Choices) {
			size := listing.Options[at].Domain.Size()
			if fewest, most = min(fewest, size), max(most, size); p != nil {
				removed += float64(size - p.Model.Variables[first+at].Allowed.Count())
			}
		}
		part := columnsOf(choice) + ": "
		if fewest < most {
			part += fmt.Sprintf("%d to ", fewest)
		}
		if part += counted(most, "option"); choice.Nullable {
			part += " with NULL"
		}
		if choice.Distinct {
			part += ", distinct"
		}
		if removed > 0 {
			part += fmt.Sprintf(", of which checks rule out %.0f in all", removed)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "; ")
}

func (p *Plan) describeHelper(step *Step) {
	var users []string
	for _, r := range p.rules {
		if r.Uses(step.Element) {
			if users = append(users, r.Element.Name); r.evaluator != solve.Compiled && step.Evaluator != solve.Recompute {
				step.Evaluator = r.evaluator
			}
		}
	}
	step.Detail = "no check or objective reads it"
	if len(users) > 0 {
		step.Detail = "evaluated as a part of " + strings.Join(users, ", ")
	}
}

func (p *Plan) describeRule(step *Step) {
	for i, r := range p.rules {
		if r.Element != step.Element {
			continue
		}
		if v := p.snapshot.verdicts[r.Rule]; v.NeverFalse {
			step.Detail = "can never fail, and is left out of the search: " + v.Reason
			return
		}
		analysis := p.describeAnalysis(int32(i))
		if step.Evaluator = r.evaluator; r.evaluator == solve.Joins {
			step.Detail = r.describeJoins() + analysis
			return
		}
		if r.evaluator != solve.Compiled {
			step.Detail = "run as SQL for each move, because " + r.reason + analysis
			return
		}
		parts := []string{counted(r.nodes, "node")}
		if !r.Element.IsObjective() {
			parts = p.describeCauses(int32(i), parts)
		} else if r.Value.IsConstant() {
			parts = append(parts, "the same whatever is chosen")
		}
		if r.Counted {
			parts = append(parts, "rows that meet on a chosen value are counted, not paired")
		}
		for _, s := range r.Splits {
			parts = append(parts, describeSplit(s))
		}
		if r.Calls > 0 {
			parts = append(parts, counted(r.Calls, "call")+" to the SQL engine, remembered by their arguments")
		}
		if r.Rounded {
			parts = append(parts, "floating-point sums are kept to 12 digits")
		}
		step.Detail = strings.Join(parts, "; ") + analysis
	}
}

func describeSplit(s ground.Split) string {
	var parts []string
	for _, part := range s.Parts {
		parts = append(parts, fmt.Sprintf("(%s) with %d", strings.Join(part.Columns, ", "), part.Rows))
	}
	return fmt.Sprintf("a table of %s is split into %s", counted(s.Rows, "row"), strings.Join(parts, ", "))
}

func (p *Plan) describeCauses(check int32, parts []string) []string {
	var causes, narrowing int
	for _, c := range p.Model.Causes {
		if c.Check != check {
			continue
		}
		if c.Cost.Min() > 0 {
			if r := p.Refutation; r != nil && r.Checks[0] == check {
				return parts // its reason follows
			}
			return append(parts, "can never hold")
		}
		if causes++; p.Model.Narrows(c) {
			narrowing++
		}
	}
	if causes == 0 {
		return append(parts, "always holds")
	}
	parts = append(parts, counted(causes, "possible cause"))
	if narrowing > 0 {
		parts = append(parts, fmt.Sprintf("%d of them removed from the options before the search", narrowing))
	}
	return parts
}
