package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// CauseLimit is the most causes that a report lists for one check.
const CauseLimit = 10000

// Report is a state as ordinary SQL finds it.
type Report struct {
	Solution   map[string][]sql.Row // by the name of each choose view
	Violations *apd.Decimal         // 0 exactly where every check holds
	Objective  *apd.Decimal         // nil without one
	Scores     []Score
	Warnings   []string
	Advice     []string // on the state as a solution
}

// Score is the cost of a check, with its causes, or the value of an objective.
type Score struct {
	Element *spec.Element
	Value   *apd.Decimal
	Causes  []Cause
}

// Cause is an offending row, as JSON.
type Cause struct {
	Cost *apd.Decimal
	Row  string
}

// disagreement says that the model and ordinary SQL differ about a state.
type disagreement struct {
	what, model, sql string
	inObjective      bool
}

func (d *disagreement) Error() string {
	return fmt.Sprintf("internal error: the solver finds %s for %s, but ordinary SQL finds %s. "+
		"Nothing was published. Please report this; WITH (evaluator = 'recompute') avoids it", d.model, d.what, d.sql)
}

// Verify runs the checks and objectives as ordinary SQL over a state. It fails unless they agree with what
// the search claims: the total cost of the checks in the model's units, and each level.
func (p *Plan) Verify(ctx *sql.Context, best *model.Point) (*Report, error) {
	s, options, violations := p.snapshot, best.Options, best.Violations
	if err := verifyChoices(s, p.Model, options); err != nil {
		return nil, err
	}
	filling := s.fill(s.bound.Views, options)
	report := &Report{Solution: map[string][]sql.Row{}, Violations: new(apd.Decimal)}
	for _, view := range s.bound.Views {
		report.Solution[view.Element.Name] = filling[view.Index]
	}
	values, units := map[*rule]*apd.Decimal{}, int64(0)
	demanded := p.choicesUnder(p.demands)
	for _, r := range p.rules {
		score := Score{Element: r.Element}
		var err error
		if r.Element.IsObjective() {
			score.Value, err = s.objective(ctx, r, filling)
		} else {
			var cost int64
			cost, err = p.verifyCheck(ctx, r, filling, demanded, &score, report)
			units += cost
		}
		if err != nil {
			return nil, s.blame(r.Element, err)
		}
		values[r], report.Scores = score.Value, append(report.Scores, score)
	}
	approximate := slices.ContainsFunc(p.rules, (*rule).isApproximate)
	if units != violations && (!approximate || units == 0 || violations == 0) {
		return nil, &disagreement{"the cost of the checks" + brokenIn(report), fmt.Sprint(violations), fmt.Sprint(units), false}
	}
	if err := p.verifyLevels(best, values, report); err != nil {
		return nil, err
	}
	report.Advice = s.emptyChoices(options)
	return report, nil
}

func brokenIn(report *Report) (names string) {
	for _, score := range report.Scores {
		if !score.Element.IsObjective() && !score.Value.IsZero() {
			names += fmt.Sprintf(" (%s is broken)", score.Element.Name)
		}
	}
	return names
}

// verifyChoices makes sure that each variable has one of its options, and that DISTINCT ones differ.
func verifyChoices(s *Snapshot, m *model.Model, options []int64) error {
	type claim struct {
		view, choice int32
		key          int64
	}
	taken := map[claim]bool{}
	for i, v := range m.Variables {
		what := "view " + s.bound.Views[v.View].Element.Name
		if options[i] < 0 || options[i] >= v.Domain.Size() {
			return &disagreement{what, "an option", "none such", false}
		}
		if m.Views[v.View].Distinct[v.Choice] && options[i] != v.Domain.Null() {
			c := claim{v.View, v.Choice, v.Domain.Key(options[i])}
			if taken[c] {
				return &disagreement{what, "distinct choices", "one twice", false}
			}
			taken[c] = true
		}
	}
	return nil
}

// verifyCheck runs a check as it was written, and only if it fails measures by how much.
func (p *Plan) verifyCheck(ctx *sql.Context, r *rule, filling binding.Filling, pressed func(*binding.Choice) bool, score *Score, report *Report) (int64, error) {
	bound := p.snapshot.bound
	score.Value = new(apd.Decimal)
	value, err := bound.Value(ctx, r.Rule, filling)
	if err != nil || value == nil {
		return 0, err
	}
	if holds, err := sql.ConvertToBool(ctx, value); holds || err != nil {
		return 0, err
	}
	cost, err := bound.Cost(ctx, r.Rule, filling, CauseLimit, pressed)
	if err != nil {
		return 0, err
	}
	if cost.Units == 0 {
		return 0, &disagreement{r.Element.Label(), "no cost", "it broken", false}
	}
	score.Value = plainly(apd.New(cost.Units, -int32(cost.Scale)))
	for _, cause := range cost.Causes {
		score.Causes = append(score.Causes, Cause{plainly(apd.New(cause.Units, -int32(cost.Scale))), cause.Row})
	}
	if cost.More {
		report.Warnings = append(report.Warnings, fmt.Sprintf("SHOW VIOLATIONS lists only the first %d causes of %s", CauseLimit, r.Element.Label()))
	}
	_, err = sqlvalue.Exact.Add(report.Violations, report.Violations, score.Value)
	return min(cost.Units, costLimit), err
}

// plainly returns d without the zeros at the end of its fraction.
func plainly(d *apd.Decimal) *apd.Decimal {
	plain := new(apd.Decimal)
	_, _ = sqlvalue.Exact.Quantize(plain, d, -int32(sqlvalue.Places(d))) // drops only zeros
	return plain
}

// tolerance is how far, for its size, a level with floating-point numbers may be from SQL's.
const tolerance = 1e-6

func (p *Plan) verifyLevels(best *model.Point, values map[*rule]*apd.Decimal, report *Report) error {
	levels := slices.Clone(best.Levels)
	if len(levels) > 0 {
		levels[0] -= best.Surcharge
	}
	exact := apd.MakeErrDecimal(sqlvalue.Exact)
	for i, l := range p.levels {
		total, slack := new(apd.Decimal), 0.0
		for _, r := range l.rules {
			term := exact.Mul(new(apd.Decimal), values[r], r.Element.Weight)
			exact.Add(total, total, exact.Mul(term, term, apd.New(signOf(r), 0)))
			if r.Rounded {
				slack += tolerance * (math.Abs(asFloat(term)) + asFloat(r.Element.Weight)*(1+r.reach()))
			}
		}
		claimed := apd.New(levels[i], -int32(l.scale))
		if gap := exact.Sub(new(apd.Decimal), total, claimed); !gap.IsZero() && math.Abs(asFloat(gap)) >= slack {
			return &disagreement{"the cost of " + l.rules[0].Element.Label() + " and any others of its priority", claimed.Text('f'), total.Text('f'), true}
		}
		if i == 0 {
			if report.Objective = total; signOf(l.rules[0]) < 0 {
				total.Neg(total)
			}
		}
	}
	return exact.Err()
}

// reach is about how large the numbers are that a compiled rule adds, which may cancel in its value.
func (r *rule) reach() float64 {
	if r.reason != "" {
		return 0
	}
	return (float64(r.Value.Max()) - float64(r.Value.Min())) / math.Pow10(r.Scale+3)
}

func asFloat(d *apd.Decimal) float64 {
	f, _ := d.Float64() // infinite where it is too large
	return f
}

// emptyChoices warns of each CHOOSE that is NULL in every row.
func (s *Snapshot) emptyChoices(options []int64) (warnings []string) {
	for _, listing := range s.listings {
		for c, choice := range listing.View.Choices {
			empty := len(listing.Fixed) > 0
			for at := c; at < len(listing.Options) && empty; at += len(listing.View.Choices) {
				empty = options[at] == listing.Options[at].Domain.Null()
			}
			if empty {
				warnings = append(warnings, fmt.Sprintf(
					"in view %s, %s is NULL in every row; if each row must choose, write CHOOSE(NOT NULL ...)", listing.View.Element.Name, columnsOf(choice)))
			}
		}
		options = options[len(listing.Options):]
	}
	return warnings
}
