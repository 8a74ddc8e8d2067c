package joins

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// State is a rule under one choice of options. It holds the choose views and the groups, and no stored table.
type State struct {
	*Program
	ctx    *sql.Context
	args   []int64
	err    error       // why there is no state for args
	views  [][]sql.Row // by view
	groups map[*relation]*groups
	total  int64
	blamed []int // nil until asked for
}

var _ model.Batcher = (*State)(nil)

// NewState returns a state whose queries run under ctx. Commit gives it its options.
func (p *Program) NewState(ctx *sql.Context) *State { return &State{Program: p, ctx: ctx} }

// Commit implements model.Batcher.
func (s *State) Commit(args []int64) error {
	var move []model.Argument
	for at, option := range s.args {
		if option != args[at] {
			move = append(move, model.Argument{At: at, Value: args[at]})
		}
	}
	if s.groups != nil && len(move) == 0 {
		return s.err
	}
	// A fresh start is cheaper than a long move, and lacks the mixed rows on which a delta query may fail.
	if s.groups == nil || s.err != nil || len(move) > 4+len(args)/4 || s.advance(move) != nil {
		s.args = slices.Clone(args)
		s.err = s.start()
	}
	s.blamed = nil
	return s.err
}

func (s *State) start() error {
	s.views, s.groups, s.total = nil, map[*relation]*groups{}, 0
	args := s.args
	for _, listing := range s.rule.Listings {
		rows := listing.Fill(args)
		for i := range rows {
			rows[i] = viewRow(rows[i], i)
		}
		s.views, args = append(s.views, rows), args[len(listing.Options):]
	}
	p := s.newPass(1)
	p.fresh, p.commits = true, true
	for _, r := range s.relations {
		s.groups[r] = &groups{entries: map[string]*entry{}}
		if err := p.revise(r); err != nil {
			return err
		}
		p.write()
	}
	totals, err := p.totals()
	s.total = totals[0]
	return err
}

func (s *State) advance(move []model.Argument) error {
	p := s.newPass(1)
	p.commits = true
	totals, err := p.score([][]model.Argument{move})
	if err != nil {
		return err
	}
	p.write()
	for _, change := range move {
		s.args[change.At] = change.Value
	}
	s.total = totals[0]
	return nil
}

// Score implements model.Batcher.
func (s *State) Score(moves [][]model.Argument) ([]int64, error) {
	totals, err := s.newPass(len(moves)).score(moves)
	for i := range totals {
		if !s.rule.Element.IsObjective() {
			totals[i] = min(totals[i], s.rule.MostCost)
		}
	}
	return totals, err
}

func viewRow(values sql.Row, number int) sql.Row {
	row := append(make(sql.Row, 0, len(values)+extraColumns), values...)
	return append(row, int64(number), int64(1), int64(0))
}

// place is the choice of a row that an argument stands for.
type place struct {
	view, row, choice int
	first             int // the row's first argument
}

func (p *Program) placeOf(at int) place {
	view, within := 0, at
	for ; within >= len(p.rule.Listings[view].Options); view++ {
		within -= len(p.rule.Listings[view].Options)
	}
	choices := len(p.reads[view])
	return place{view, within / choices, within % choices, at - within%choices}
}

// rowAfter returns a row of a choose view as a move leaves it.
func (s *State) rowAfter(at place, move []model.Argument) sql.Row {
	listing, choices := s.rule.Listings[at.view], len(s.reads[at.view])
	options := slices.Clone(s.args[at.first : at.first+choices])
	for _, change := range move {
		if choice := change.At - at.first; choice >= 0 && choice < choices {
			options[choice] = change.Value
		}
	}
	alone := binding.Listing{View: listing.View, Fixed: listing.Fixed[at.row : at.row+1], Options: listing.Options[at.row*choices:]}
	return viewRow(alone.Fill(options)[0], at.row)
}
