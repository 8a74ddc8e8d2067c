package reform

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// Prove is a prover that works beside a search.
type Prove = func(m *model.Model, partner model.Partner, alone bool) (proved bool)

// Prover returns a prover to run beside a search of the new model. It works on the last form that is as tight as the
// original: interchangeable variables, products of two choices and defined choices all help moves, and hinder proofs.
func (r *Reform) Prover(prove Prove) Prove {
	first := slices.IndexFunc(r.steps, func(s *step) bool { return s.loosens })
	if first < 0 || prove == nil {
		return prove
	}
	rest := &Reform{Model: r.Model, steps: r.steps[first:]}
	return func(_ *model.Model, partner model.Partner, alone bool) bool {
		i := &interpreter{Partner: partner, reform: rest}
		return prove(rest.steps[0].from, i, alone) && !i.failed
	}
}

// interpreter stands between a prover and a search that work on different forms. Only solutions pass.
type interpreter struct {
	model.Partner
	reform *Reform
	best   *model.Point
	failed bool // a state could not be evaluated, so that nothing is proved
}

func (i *interpreter) Offer(options []int64) bool {
	point, err := i.reform.steps[0].from.PointAt(options)
	i.failed = i.failed || err != nil
	if !point.IsSolution() {
		return false
	}
	contracted := i.reform.Contract(options)
	return !slices.Contains(contracted, model.NoOption) && i.Partner.Offer(contracted)
}

func (i *interpreter) Best() *model.Point {
	if best := i.Partner.Best(); best.IsSolution() && best.Beats(i.best) {
		expanded, err := i.reform.Expand(best)
		i.best, i.failed = expanded, i.failed || err != nil
	}
	return i.best
}
