// Package plan picks an evaluator for each rule, puts the rules together as one model, and checks its states.
package plan

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/internal/spec"
	"github.com/choosedb/choosedb/planner/internal/binding"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// Snapshot is the rows and options of a specification's choose views. Variables are numbered view by view,
// row by row, choice by choice.
type Snapshot struct {
	bound        *binding.Bound
	listings     []*binding.Listing
	verdicts     map[*binding.Rule]verdict
	used, memory int64
}

// Read runs the choose views.
func Read(ctx *sql.Context, bound *binding.Bound, memory int64) (*Snapshot, error) {
	s := &Snapshot{bound: bound, memory: memory}
	charge := func(bytes int) error {
		if s.used += int64(bytes); s.used > memory {
			return model.ErrMemory
		}
		return nil
	}
	for _, view := range bound.Views {
		listing, err := bound.List(ctx, view, charge)
		if err != nil {
			return nil, s.blame(view.Element, err)
		}
		s.listings = append(s.listings, listing)
	}
	s.judge(ctx)
	return s, nil
}

// blame names the element in an error, unless that only says that time has run out.
func (s *Snapshot) blame(element *spec.Element, err error) error {
	var placed *spec.Error
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded), errors.As(err, &placed):
		return err
	case errors.Is(err, model.ErrMemory):
		err = fmt.Errorf("%w of %d MB here; give it fewer rows or options, or join its tables on more columns", model.ErrMemory, s.memory>>20)
	case errors.Is(err, model.ErrOverflow):
		err = fmt.Errorf("%w, counted in units of their last decimal place; use a larger unit, or ROUND to fewer places", model.ErrOverflow)
	}
	return element.Mistake(element.At, err)
}

// Starved returns a view in which some row has nothing to choose, and a sentence about that row.
func (s *Snapshot) Starved(ctx *sql.Context) (view *spec.Element, why string, err error) {
	for _, listing := range s.listings {
		choices := listing.View.Choices
		for i, options := range listing.Options {
			if options.Domain.Size() == 0 {
				row, err := sqlvalue.JSON(ctx, listing.Fixed[i/len(choices)], listing.FixedSchema())
				return listing.View.Element, fmt.Sprintf("in view %s, the row %s has no option for %s, and may not stay NULL",
					listing.View.Element.Name, row, columnsOf(choices[i%len(choices)])), err
			}
		}
	}
	return nil, "", nil
}

// Crowded returns the view of a DISTINCT choice that has too few options, and a sentence that says so.
func (s *Snapshot) Crowded(view, choice int) (*spec.Element, string) {
	v := s.listings[view].View
	return v.Element, fmt.Sprintf("in view %s, the rows cannot all have a different %s: there are too few options", v.Element.Name, columnsOf(v.Choices[choice]))
}

func columnsOf(choice *binding.Choice) string {
	var names []string
	for _, column := range choice.Schema {
		names = append(names, column.Name)
	}
	return strings.Join(names, ", ")
}

// Match returns the option of each variable in an earlier solution, or a negative number where it has none.
func (s *Snapshot) Match(ctx *sql.Context, solution map[string][]sql.Row) ([]int64, error) {
	var options []int64
	for _, listing := range s.listings {
		matched, err := listing.Match(ctx, solution[listing.View.Element.Name])
		if err != nil {
			return nil, s.blame(listing.View.Element, err)
		}
		options = append(options, matched...)
	}
	return options, nil
}

// fill returns the rows of the given views, whose options follow one another.
func (s *Snapshot) fill(views []*binding.ChooseView, options []int64) binding.Filling {
	filling := make(binding.Filling, len(s.listings))
	for _, view := range views {
		listing := s.listings[view.Index]
		filling[view.Index], options = listing.Fill(options), options[len(listing.Options):]
	}
	return filling
}
