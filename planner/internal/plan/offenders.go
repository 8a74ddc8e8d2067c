package plan

import (
	"sync"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// Offenders runs one of the model's checks as ordinary SQL over a state, and returns the rows that break it.
// against has the model's causes that the check is in conflict with.
func (p *Plan) Offenders(ctx *sql.Context, check int32, options []int64, against []int32) ([]Cause, error) {
	var costs []model.Term
	for _, cause := range against {
		if c := p.Model.Causes[cause]; c.Check != check {
			costs = append(costs, c.Cost)
		}
	}
	r, score := p.rules[check], Score{}
	report := &Report{Violations: new(apd.Decimal)}
	pressed := p.choicesUnder(func() []model.Term { return costs })
	_, err := p.verifyCheck(ctx, r, p.snapshot.fill(p.snapshot.bound.Views, options), pressed, &score, report)
	return score.Causes, err
}

// demands returns the costs of the causes that each rest on one variable.
func (p *Plan) demands() (costs []model.Term) {
	for _, c := range p.Model.Causes {
		if p.Model.Narrows(c) {
			costs = append(costs, c.Cost)
		}
	}
	return costs
}

// choicesUnder returns the test of whether some costs rest on a choice. It does its work when first asked.
func (p *Plan) choicesUnder(costs func() []model.Term) func(*binding.Choice) bool {
	choices := sync.OnceValue(func() map[*binding.Choice]bool {
		found, seen := map[*binding.Choice]bool{}, make([]bool, len(p.Model.Nodes))
		for waiting := costs(); len(waiting) > 0; {
			t := waiting[len(waiting)-1]
			if waiting = waiting[:len(waiting)-1]; t.IsConstant() || seen[t.Node] {
				continue
			}
			if seen[t.Node] = true; int(t.Node) < len(p.Model.Variables) {
				v := p.Model.Variables[t.Node]
				found[p.snapshot.bound.Views[v.View].Choices[v.Choice]] = true
			}
			waiting = append(waiting, p.Model.Nodes[t.Node].Inputs...)
		}
		return found
	})
	return func(choice *binding.Choice) bool { return choices()[choice] }
}
