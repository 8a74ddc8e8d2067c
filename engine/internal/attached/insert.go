package attached

import (
	"errors"
	"io"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// writing is a statement that is handed to the server, which converts the values and fills in the defaults.
type writing struct {
	table   *table
	changes func(*sql.Context) ([]change, error)
}

var _ sql.ExecSourceRel = (*writing)(nil)

func (w *writing) Resolved() bool                 { return true }
func (w *writing) IsReadOnly() bool               { return false }
func (w *writing) String() string                 { return "AttachedWrite(" + w.table.name + ")" }
func (w *writing) Schema(*sql.Context) sql.Schema { return types.OkResultSchema }

// Children holds a node that is never run. The library keeps ROW_COUNT() only where it finds a write of its own.
func (w *writing) Children() []sql.Node { return []sql.Node{&plan.LoadData{}} }

func (w *writing) WithChildren(*sql.Context, ...sql.Node) (sql.Node, error) { return w, nil }

// RowIter reads all of the source before it writes, so the source may be the table itself.
func (w *writing) RowIter(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	if err := w.table.mayWrite(w.table.db.name); err != nil {
		return nil, err
	}
	changes, err := w.changes(ctx)
	if err != nil {
		return nil, err
	}
	total, err := w.table.write(ctx, changes)
	if err != nil {
		return nil, err
	}
	if total.firstID != 0 {
		ctx.GetLastQueryInfo().LastInsertId.Store(int64(total.firstID))
	}
	ctx.GetLastQueryInfo().RowCount.Store(int64(total.rows))
	return sql.RowsToRowIter(sql.Row{types.OkResult{RowsAffected: total.rows, InsertID: total.firstID}}), nil
}

func (t *table) write(ctx *sql.Context, changes []change) (written, error) {
	if len(changes) == 0 {
		return written{}, nil
	}
	guest, err := t.db.store.ClaimGuest(ctx, t.db)
	if err != nil {
		return written{}, err
	}
	tx := guest.(*transaction)
	return locked(ctx, tx, func() (written, error) { return tx.write(ctx, changes) })
}

// listing gathers items into statements that stay well below any server's max_allowed_packet.
type listing struct {
	head, separator string
	most            int // bytes
	current         strings.Builder
	done            []change
}

func (l *listing) add(item string) {
	if l.current.Len() > 0 && l.current.Len()+len(item) > l.most {
		l.changes()
	}
	if l.current.Len() == 0 {
		l.current.WriteString(l.head)
	} else {
		l.current.WriteString(l.separator)
	}
	l.current.WriteString(item)
}

func (l *listing) changes() []change {
	if l.current.Len() > 0 {
		l.done = append(l.done, change{text: l.current.String()})
		l.current.Reset()
	}
	return l.done
}

func newInsert(ctx *sql.Context, a *analyzer.Analyzer, t *table, n *plan.InsertInto) (sql.Node, error) {
	values, listed := n.Source.(*plan.Values)
	switch _, loads := n.Source.(*plan.LoadData); {
	case loads:
		return nil, t.unsupported("LOAD DATA")
	case n.OnDupExprs.HasUpdates():
		return nil, t.unsupported("ON DUPLICATE KEY UPDATE")
	case len(n.Returning) > 0:
		return nil, t.unsupported("RETURNING")
	case !listed && len(n.Source.Schema(ctx)) != len(n.ColumnNames):
		return nil, sql.ErrInsertIntoMismatchValueCount.New()
	}
	verb, names := "INSERT", make([]string, len(n.ColumnNames))
	if n.IsReplace {
		verb = "REPLACE"
	} else if n.Ignore {
		verb = "INSERT IGNORE"
	}
	for i, name := range n.ColumnNames {
		names[i] = quoteName(name)
	}
	head := verb + " INTO " + quoteName(t.name) + " (" + strings.Join(names, ", ") + ") VALUES "
	return &writing{table: t, changes: func(ctx *sql.Context) (_ []change, err error) {
		rows := &listing{head: head, separator: ", ", most: 512 << 10}
		add := func(values []string) { rows.add("(" + strings.Join(values, ", ") + ")") }
		if listed {
			err = spellValues(ctx, a, values, add)
		} else {
			err = spellQuery(ctx, a, n.Source, add)
		}
		return rows.changes(), err
	}}, nil
}

func spellValues(ctx *sql.Context, a *analyzer.Analyzer, values *plan.Values, each func([]string)) (err error) {
	for _, tuple := range values.ExpressionTuples {
		spelled := make([]string, len(tuple))
		for i, e := range tuple {
			if given, ok := e.(*expression.Literal); ok {
				spelled[i], err = literal(ctx, given.Type(ctx), given.Value())
			} else if isDefault(e) {
				spelled[i] = "DEFAULT"
			} else {
				query := plan.NewProject(ctx, []sql.Expression{e}, plan.NewResolvedDualTable())
				err = spellQuery(ctx, a, query, func(one []string) { spelled[i] = one[0] })
			}
			if err != nil {
				return err
			}
		}
		each(spelled)
	}
	return nil
}

// sourceFlags keep the analyzer from skipping a rule that a query may need.
var sourceFlags = []int{
	sql.QFlagScalarSubquery, sql.QFlagRelSubquery, sql.QFlgNotExpr, sql.QFlagStar, sql.QFlagInterval,
	sql.QFlagInnerJoin, sql.QFlagCrossJoin, sql.QFlagAggregation, sql.QFlagAnyAgg, sql.QFlagCount, sql.QFlagCountStar,
}

func spellQuery(ctx *sql.Context, a *analyzer.Analyzer, query sql.Node, each func([]string)) (err error) {
	flags := &sql.QueryFlags{}
	for _, flag := range sourceFlags {
		flags.Set(flag)
	}
	// A statement's own scope would cut the rows short at sql_select_limit.
	if query, err = a.Analyze(ctx, query, new(plan.Scope).NewScopeFromSubqueryAlias(new(plan.SubqueryAlias)), flags); err != nil {
		return err
	}
	rows, err := a.ExecBuilder.Build(ctx, query, nil)
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := rows.Close(ctx); err == nil {
			err = closeErr
		}
	}()
	schema := query.Schema(ctx)
	for {
		row, err := rows.Next(ctx)
		if errors.Is(err, io.EOF) {
			return ctx.Err() // some operators take a cancelled input for a finished one
		} else if err != nil {
			return err
		}
		spelled := make([]string, len(schema))
		for i, c := range schema {
			if spelled[i], err = literal(ctx, c.Type, row[i]); err != nil {
				return err
			}
		}
		each(spelled)
	}
}
