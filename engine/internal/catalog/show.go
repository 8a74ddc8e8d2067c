package catalog

import (
	"errors"
	"fmt"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine/internal/accounts"
)

// ErrUnsolved says that there is no last solve to show.
var ErrUnsolved = errors.New("has not been solved yet")

// The columns of each statement's result.
var (
	SolveColumns = sql.Schema{
		text("status"), number("objective"), number("bound"), number("violations"), optional(text("conflict")),
		optional(text("stopped_by")), {Name: "moves", Type: types.Int64}, {Name: "seconds", Type: types.Float64},
	}
	ExplainColumns    = sql.Schema{text("element"), text("kind"), optional(text("evaluator")), text("detail")}
	ScoreColumns      = sql.Schema{text("element"), text("kind"), number("value")}
	ViolationColumns  = sql.Schema{text("element"), number("cost"), text("cause")}
	DefinitionColumns = sql.Schema{text("Specification"), text("Create Specification")}
	ListColumns       = sql.Schema{
		text("name"), text("state"), optional(text("status")), number("objective"),
		{Name: "stale", Type: types.Boolean}, optional(text("error")),
	}
)

func text(name string) *sql.Column { return &sql.Column{Name: name, Type: types.LongText} }

// number is a column of decimals that each keep their own digits.
func number(name string) *sql.Column {
	return &sql.Column{Name: name, Type: types.InternalDecimalType, Nullable: true}
}

func optional(c *sql.Column) *sql.Column {
	c.Nullable = true
	return c
}

func decimal(d *apd.Decimal) any {
	if d == nil {
		return nil
	}
	return d
}

func textOrNull(s string) any {
	if s == "" {
		return nil
	}
	return s
}

// Definition returns the one row of DefinitionColumns.
func (c *Catalog) Definition(ctx *sql.Context, name Name) ([]sql.Row, error) {
	d, err := c.open(ctx, name)
	if err != nil {
		return nil, err
	}
	if err := c.require(ctx, name, d.Views, sql.PrivilegeType_ShowView); err != nil {
		return nil, err
	}
	return []sql.Row{{d.Name, string(d.Text)}}, nil
}

func (c *Catalog) lastSolve(ctx *sql.Context, name Name) (*outcome, error) {
	d, err := c.open(ctx, name)
	if err != nil {
		return nil, err
	}
	o, err := load[outcome](ctx, c.store, outcomeKind, name)
	if err == nil && (o == nil || o.Status == "") {
		err = fmt.Errorf("specification %s %w; run SOLVE %s", d.Name, ErrUnsolved, d.Name)
	}
	return o, err
}

// Scores returns the rows of ScoreColumns.
func (c *Catalog) Scores(ctx *sql.Context, name Name) (rows []sql.Row, err error) {
	o, err := c.lastSolve(ctx, name)
	if err != nil {
		return nil, err
	}
	for _, s := range o.Scores {
		rows = append(rows, sql.Row{s.Element, string(s.Kind), decimal(s.Value)})
	}
	return rows, nil
}

// Violations returns the rows of ViolationColumns.
func (c *Catalog) Violations(ctx *sql.Context, name Name) (rows []sql.Row, err error) {
	o, err := c.lastSolve(ctx, name)
	if err != nil {
		return nil, err
	}
	for _, v := range o.Causes {
		rows = append(rows, sql.Row{v.Element, decimal(v.Cost), v.Row})
	}
	return rows, nil
}

// List returns a row of ListColumns for each specification of a database that the user may read.
func (c *Catalog) List(ctx *sql.Context, database string) ([]sql.Row, error) {
	records, err := c.store.ListRecords(ctx, database, definitionKind)
	if err != nil {
		return nil, err
	}
	var rows []sql.Row
	for _, record := range records {
		row, err := c.describe(ctx, Name{Database: database, Name: record.Name})
		if err == nil {
			rows = append(rows, row)
		} else if accounts.Refusal(err) == nil {
			return nil, err
		}
	}
	return rows, nil
}

func (c *Catalog) describe(ctx *sql.Context, name Name) (sql.Row, error) {
	d, err := c.open(ctx, name)
	if err != nil {
		return nil, err
	}
	s, err := c.standingOf(ctx, name)
	if err != nil {
		return nil, err
	}
	o, state, now := s.outcome, "idle", c.note(d.ID, func(*activity) {})
	if now.solves > 0 {
		state = "solving"
	}
	behind, err := c.readsChanged(ctx, o)
	if s.live != nil && err == nil {
		state, now.failure = "live", ""
		if behind, err = c.behind(ctx, name, map[Name]bool{}); behind {
			now = c.note(s.live.ID, func(*activity) {})
		}
	}
	if err != nil {
		return nil, err
	}
	stale := int8(0)
	if behind {
		stale = 1
	}
	if _, _, err := c.rebind(ctx, name.Database, d); accounts.Refusal(err) != nil {
		return nil, err
	} else if err != nil {
		now.failure = err.Error()
	}
	return sql.Row{d.Name, state, textOrNull(string(o.Status)), decimal(o.Objective), stale, textOrNull(now.failure)}, nil
}
