package statements

import (
	"errors"
	"io"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/planner"
)

// tableMemory bounds a table's coded rows and the search for its dependencies, together.
const tableMemory = 512 << 20

var (
	dependencyColumns    = sql.Schema{{Name: "determinant", Type: types.LongText}, {Name: "dependent", Type: types.LongText}}
	reformulationColumns = sql.Schema{
		{Name: "columns", Type: types.LongText}, {Name: "tuples", Type: types.Int64}, {Name: "proved", Type: types.Boolean},
	}
)

// examineTable runs SHOW DEPENDENCIES or SHOW REFORMULATION.
func (n *node) examineTable(ctx *sql.Context) (_ sql.RowIter, err error) {
	defer backend.Recover(&err)
	settings, err := n.settings(ctx)
	if err != nil {
		return nil, err
	}
	deadline := time.Now().Add(settings.TimeLimit)
	table, err := n.readTable(ctx)
	if err != nil {
		return nil, err
	}
	if n.statement.Verb == grammar.ShowDependencies {
		found, err := planner.Dependencies(ctx, table)
		if err != nil {
			return nil, err
		}
		return &dependencyRows{table, found}, nil
	}
	parts, proved, err := planner.Reformulate(ctx, table, planner.SplitRequest{BySize: settings.BySize, Greedy: settings.Greedy}, deadline)
	if err != nil {
		return nil, err
	}
	var flag int8
	if proved {
		flag = 1
	}
	rows := make([]sql.Row, len(parts))
	for i, part := range parts {
		rows[i] = sql.Row{table.Names(part.Columns), int64(part.Tuples), flag}
	}
	return sql.RowsToRowIter(rows...), nil
}

// readTable runs the user's own SELECT *, so that names, privileges and the snapshot are those of any query.
func (n *node) readTable(ctx *sql.Context) (_ *planner.CodedTable, err error) {
	quote := func(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }
	name := quote(n.statement.Name)
	if n.statement.Database != "" {
		name = quote(n.statement.Database) + "." + name
	}
	schema, rows, err := n.query(ctx, "SELECT * FROM "+name)
	if err != nil {
		return nil, err
	}
	defer func() {
		if closeErr := rows.Close(ctx); err == nil {
			err = closeErr
		}
	}()
	return planner.ReadTable(ctx, schema, rows, tableMemory)
}

// query starts a query as ctx's user, within the running statement.
func (n *node) query(ctx *sql.Context, text string) (sql.Schema, sql.RowIter, error) {
	query, _, _, flags, err := planbuilder.New(ctx, n.analyzer.Catalog, nil).Parse(text, nil, false)
	if err != nil {
		return nil, nil, err
	}
	if !query.IsReadOnly() {
		return nil, nil, errors.New("only a query can stand here")
	}
	// A statement's own scope would cut the rows short at sql_select_limit.
	nested := new(plan.Scope).NewScopeFromSubqueryAlias(new(plan.SubqueryAlias))
	if query, err = n.analyzer.Analyze(ctx, query, nested, flags); err != nil {
		return nil, nil, err
	}
	rows, err := n.analyzer.ExecBuilder.Build(ctx, query, nil)
	return query.Schema(ctx), rows, err
}

// dependencyRows spells each dependency out only when it is asked for, since there may be millions.
type dependencyRows struct {
	table *planner.CodedTable
	left  []planner.Dependency
}

func (r *dependencyRows) Next(ctx *sql.Context) (sql.Row, error) {
	if len(r.left) == 0 {
		return nil, io.EOF
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	d := r.left[0]
	r.left = r.left[1:]
	return sql.Row{r.table.Names(d.Determinant), r.table.Names(1 << d.Dependent)}, nil
}

func (r *dependencyRows) Close(*sql.Context) error { return nil }
