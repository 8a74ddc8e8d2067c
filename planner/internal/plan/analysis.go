package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/facts"
	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// verdict is what is certain of a check. It rests on definitions and on the listings, and on no other rows,
// so it lasts as long as its snapshot does.
type verdict struct {
	facts.Verdict
	// idle says that the check never fails, whatever the fixed columns hold, and not for want of rows.
	idle bool
}

// judge asks the analyzer about each check. One that it cannot judge is left to the search.
func (s *Snapshot) judge(ctx *sql.Context) {
	whole, ofOptions := make([]*facts.Extent, len(s.listings)), make([]*facts.Extent, len(s.listings))
	for i, listing := range s.listings {
		whole[i], ofOptions[i] = listing.Extents()
	}
	s.verdicts = map[*binding.Rule]verdict{}
	for _, r := range s.bound.Rules {
		if r.Element.Kind != spec.Check || ctx.Err() != nil {
			continue
		}
		found, err := s.bound.Judge(ctx, r, whole)
		if err != nil || found.NeverFalse == found.AlwaysFalse {
			continue
		}
		s.verdicts[r] = verdict{Verdict: found}
		if found.NeverFalse {
			if found, err = s.bound.Judge(ctx, r, ofOptions); err == nil && found.NeverFalse {
				s.verdicts[r] = verdict{found, true}
			}
		}
	}
}

// Idle returns a warning for each check that was left out because the definitions and options already ensure it.
func (s *Snapshot) Idle() (warnings []string) {
	for _, r := range s.bound.Rules {
		if v := s.verdicts[r]; v.idle {
			warnings = append(warnings, fmt.Sprintf("check %s can never fail, and was left out of the search: %s", r.Element.Name, v.Reason))
		}
	}
	return warnings
}

// Refutation is a proof, found without a search, that there is no solution.
type Refutation struct {
	Checks []int32
	// Reason is a sentence, or empty where the proof is a chain of bounds.
	Reason string
	// Counted says that the proof adds up limits on groups.
	Counted bool
}

// deduce looks for a refutation, and otherwise narrows the options of the plan's new model.
func (p *Plan) deduce(ctx *sql.Context) {
	p.Refutation, p.narrowing = nil, 0
	for i, r := range p.rules {
		if v := p.snapshot.verdicts[r.Rule]; v.AlwaysFalse {
			p.Refutation = &Refutation{Checks: []int32{int32(i)}, Reason: fmt.Sprintf("check %s can never hold: %s", r.Element.Name, v.Reason)}
			return
		}
	}
	d := p.Model.Deduce(ctx, !p.settings.AcceptViolations)
	p.Refutation, p.narrowing = p.Describe(p.Model, d), d.Narrowing
}

// Narrowing returns the checks whose bounds took options away.
func (p *Plan) Narrowing() []int32 { return checksIn(p.Model, p.narrowing) }

func checksIn(m *model.Model, set model.Checks) (checks []int32) {
	for i := 0; i < len(m.Causes) && set != 0; i++ {
		if check := m.Causes[i].Check; set.Has(check) && !slices.Contains(checks, check) {
			checks = append(checks, check)
		}
	}
	slices.Sort(checks)
	return checks
}

// Describe returns the refutation in a deduction about the plan's model or a subset of it, or nil.
func (p *Plan) Describe(m *model.Model, d model.Deduction) *Refutation {
	if d.Refuted == 0 {
		return nil
	}
	if s := d.Shortage; s != nil {
		r := &Refutation{Checks: checksIn(m, d.Refuted), Counted: true}
		r.Reason = fmt.Sprintf("%s: the groups together need at least %s, but can have at most %s",
			p.cannotHold(r.Checks), arithmetic(s.Need, s.Places), arithmetic(s.Room, s.Places))
		return r
	}
	for _, c := range m.Causes {
		if c.Cost.Min() > 0 && !m.LooseChecks[c.Check] {
			checks, cost := []int32{c.Check}, plainly(apd.New(c.Cost.Min(), -int32(p.rules[c.Check].Scale)))
			return &Refutation{Checks: checks, Reason: fmt.Sprintf("%s: whatever is chosen, it is missed by at least %s", p.cannotHold(checks), cost.Text('f'))}
		}
	}
	return &Refutation{Checks: checksIn(m, d.Refuted)}
}

func (p *Plan) cannotHold(checks []int32) string {
	if len(checks) == 1 {
		return "check " + p.CheckName(checks[0]) + " can never hold"
	}
	var names []string
	for _, check := range checks {
		names = append(names, p.CheckName(check))
	}
	return "checks " + strings.Join(names, ", ") + " cannot hold together"
}

// shownParts is the most different limits that a sum is spelt out for.
const shownParts = 8

// arithmetic spells an amount out, as in "2 * 7 + 9 = 23".
func arithmetic(a model.Amount, places int8) string {
	number := func(units int64) string { return plainly(apd.New(units, -int32(places))).Text('f') }
	var terms []string
	for parts := slices.Sorted(slices.Values(a.Parts)); len(parts) > 0 && len(terms) <= shownParts; {
		equal, _ := slices.BinarySearch(parts, parts[0]+1)
		if equal > 1 {
			terms = append(terms, fmt.Sprintf("%d * %s", equal, number(parts[0])))
		} else {
			terms = append(terms, number(parts[0]))
		}
		parts = parts[equal:]
	}
	if len(a.Parts) < 2 || len(terms) > shownParts {
		return number(a.Total)
	}
	return strings.Join(terms, " + ") + " = " + number(a.Total)
}

// describeAnalysis returns what was found out about a check before the search, to follow its other details.
func (p *Plan) describeAnalysis(check int32) string {
	switch r := p.Refutation; {
	case r != nil && r.Reason != "" && slices.Contains(r.Checks, check):
		return "; " + r.Reason
	case slices.Contains(p.Narrowing(), check):
		return "; its bounds rule out options before the search"
	}
	return ""
}
