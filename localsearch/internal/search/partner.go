package search

import (
	"slices"
	"time"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/solve"
)

const (
	// workPerMove is how much of a prover's work stands for one move, under a move limit.
	workPerMove = 30
	// loneShare is the part of its claim that a prover gets where there is only one thread.
	loneShare = 0.5
	// greedyWork, a fraction of a second, is the most that a prover spends on a start of its own.
	greedyWork = 10_000_000
)

// partner is a worker that runs a prover instead of a strategy. Its state serves to judge what the prover offers.
// It shares the last thread with a worker, and takes its part of each round first.
type partner struct {
	*worker
	claim   float64
	bound   int64
	bounded bool
	proved  bool
	// What is left of the round: work under a move limit, and otherwise time.
	workLeft int64
	until    time.Time
	// debt is the time that it has taken beyond its parts, since one step can outlast many rounds.
	debt time.Duration
}

// prove is the partner's strategy. Without other workers, it makes a greedy start for itself.
func (p *partner) prove(w *worker) {
	p.worker = w
	if drawn := w.begin(); w.team.ProverOnly {
		for i := 0; i < len(drawn) && w.Work < greedyWork; i++ {
			w.construct(drawn[i : i+1])
		}
	}
	if p.proved = w.goesOn() && w.team.Prover(w.Model, p, w.team.ProverOnly) && !w.over && w.Err() == nil; p.proved && w.reached != solve.BySolution {
		w.reached = solve.ByProof
		w.team.hurry.Store(true)
	}
}

// startRound gives the prover its part of a round of some length, and reports whether that is all of it.
func (p *partner) startRound(t *team, threads int, length time.Duration) (all bool) {
	share := p.claim
	if threads == 1 {
		share *= loneShare
	}
	if t.ProverOnly {
		share = 1
	}
	p.workLeft += int64(share * roundMoves * workPerMove)
	part := time.Duration(share * float64(length))
	if share == 1 || t.MoveLimit > 0 {
		p.debt = 0
	}
	p.until, p.debt = time.Now().Add(part-p.debt), max(0, p.debt-part)
	return share == 1 && t.MoveLimit == 0
}

// take plays the prover's part of a round, unless that goes to its debt.
func (p *partner) take(prover *member) {
	if p.debt == 0 {
		prover.play()
		p.debt = max(0, time.Since(p.until))
	}
}

func (p *partner) Pause(work int64) bool {
	w, t := p.worker, p.team
	if p.workLeft -= work; t.ProverOnly && t.MoveLimit > 0 {
		w.moves = min(w.moveLimit, w.moves+(work+workPerMove-1)/workPerMove)
	}
	for !w.over && (w.reached != "" || w.Err() != nil || t.isOver() || w.moves >= w.moveLimit || p.roundIsOver()) {
		w.over = w.Err() != nil || !w.rest()
	}
	return !w.over
}

func (p *partner) roundIsOver() bool {
	if p.team.MoveLimit > 0 {
		return p.workLeft <= 0
	}
	if !p.team.hurry.Load() && !time.Now().After(p.until) {
		return false
	}
	p.team.proving.Store(false)
	return p.claim < 1 || p.team.hurry.Load() || p.team.working.Load() == 0
}

func (p *partner) Best() *model.Point {
	if p.hasBest && p.best.Beats(p.team.Best) {
		return &p.best
	}
	return p.team.Best
}

func (p *partner) Offer(options []int64) bool {
	owners := p.newOwners()
	for i, option := range options {
		variable := int32(i)
		if !p.allowed[i].has(option) || owners.of(variable, option) >= 0 {
			return false
		}
		owners.set(variable, option, variable)
	}
	p.jump(slices.Clone(options))
	return p.Violations() == 0 && p.Err() == nil
}

func (p *partner) Bound(lower int64) {
	if best := p.Best(); best.IsSolution() {
		lower = min(lower, best.Levels[0])
	}
	if !p.bounded || lower > p.bound {
		p.bound, p.bounded = lower, true
	}
}

func (p *partner) Claim(share float64) { p.claim = share }

// report hands the prover's bound and proof to the team.
func (p *partner) report(t *team) {
	if p.bounded && len(p.Model.Levels) > 0 {
		if t.Bound = &p.bound; t.Best.IsSolution() {
			p.bound = min(p.bound, t.Best.Levels[0])
		}
	}
	if !p.proved {
		return
	}
	if t.Exhausted = true; !t.Best.IsSolution() {
		for _, cause := range p.Model.Causes {
			t.Conflict = append(t.Conflict, cause.Check)
		}
		slices.Sort(t.Conflict)
		t.Conflict = slices.Compact(t.Conflict)
	}
}
