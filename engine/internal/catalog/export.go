package catalog

import (
	"errors"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/solver"
	"github.com/choosedb/choosedb/internal/solve"
)

// Stored is a specification as a dump needs it.
type Stored struct {
	Name   Name
	Text   string
	Views  []string
	Status solve.Status // empty before the first solve
	Stale  bool
	Live   *Live // nil unless it is live
}

// Live is a START SPECIFICATION.
type Live struct {
	Definer   string
	Options   solve.Options
	Settings  map[string]string
	Variables []Variable
	Repaired  bool // since the START
}

// Variable is a user variable, as text. Its type is signed, unsigned, double, decimal, binary or text.
type Variable struct {
	Name, Type string
	Scale      uint8
	Value      []byte
}

// Export returns the specifications of a database, by name. It checks no privilege.
func (c *Catalog) Export(ctx *sql.Context, database string) (all []Stored, err error) {
	records, err := c.store.ListRecords(ctx, database, definitionKind)
	if err != nil {
		return nil, err
	}
	for _, record := range records {
		name := Name{Database: database, Name: record.Name}
		s, err := c.standingOf(ctx, name)
		if err != nil {
			return nil, err
		}
		stored := Stored{Name: name, Text: string(s.definition.Text), Views: s.definition.Views, Status: s.outcome.Status}
		if stored.Stale, err = c.readsChanged(ctx, s.outcome); err != nil {
			return nil, err
		}
		if l := s.live; l != nil {
			stored.Live = &Live{Definer: l.User + "@" + l.Host, Options: solve.Options(l.Options), Settings: l.Settings, Repaired: s.outcome.Run == l.ID}
			for _, v := range l.Variables {
				stored.Live.Variables = append(stored.Live.Variables, Variable(v))
			}
		}
		all = append(all, stored)
	}
	return all, nil
}

// Trial tells what SET SOLUTION would make of some rows.
type Trial struct {
	Restless bool // the specification reads what no table holds, such as the time
	Fits     bool // the rows are a filling of their views
}

// Try is SET SOLUTION without its effect, under a live specification's settings. It fails if even `stale` would.
func (c *Catalog) Try(ctx *sql.Context, name Name, given []solver.Given) (t Trial, err error) {
	s, err := c.standingOf(ctx, name)
	if err != nil {
		return t, err
	}
	if s.live != nil {
		var before liveRun
		if err := before.capture(ctx, ""); err != nil {
			return t, err
		}
		defer func() { err = errors.Join(err, before.restore(ctx)) }()
		if err := s.live.restore(ctx); err != nil {
			return t, err
		}
	}
	r := &run{Catalog: c, name: name, definition: s.definition}
	if r.spec, r.problem, err = c.rebind(ctx, name.Database, r.definition); err != nil {
		return t, err
	}
	if t.Restless = r.problem.IsRestless(); given == nil {
		return t, nil
	}
	if _, misfit := r.judge(ctx, given, grammar.Settings{}); misfit == nil {
		t.Fits = true
		return t, nil
	}
	if _, err := r.judge(ctx, given, grammar.Settings{Stale: true}); err != nil {
		return t, fmt.Errorf("its rows no longer fit its columns, so solve it again: %w", err)
	}
	return t, nil
}
