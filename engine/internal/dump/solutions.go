package dump

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	specifications "github.com/choosedb/choosedb/engine/internal/catalog"
	"github.com/choosedb/choosedb/engine/internal/solver"
	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/internal/solve"
)

// proofLimit is what a restore may spend on proving one status again.
const proofLimit = "time_limit = 60"

// writeSolutions passes the rows of choose views through temporary tables, so that no statement grows with them.
// All are published in one transaction, or else a repair could change a view before its readers have been judged.
func (c *schema) writeSolutions(s *script, source Source) error {
	var restores []definition
	var staged []string
	for _, d := range c.dependents {
		if d.specification == nil {
			continue
		}
		var given []solver.Given
		var queries []string
		for _, view := range d.views {
			if view.Unfilled {
				continue
			}
			name := quoteName(view.Database) + "." + quoteName(c.freeName())
			g, err := stageRows(s, source, view, name)
			if err != nil {
				return fmt.Errorf("cannot dump the solution of %s: %w", d.what, err)
			}
			given, staged = append(given, g), append(staged, name)
			queries = append(queries, fmt.Sprintf("\n  %s %s AS (SELECT * FROM %s)", quoteName(view.Name), nameList(g.Columns), name))
		}
		trial, err := specifications.New(source.Store, source.Analyzer).Try(source.Context, d.specification.Name, given)
		if err != nil {
			return fmt.Errorf("cannot dump the solution of %s: %w", d.what, err)
		}
		if d.text, err = restore(source.Context, d, strings.Join(queries, ","), trial); err != nil {
			return err
		} else if d.text != "" {
			restores = append(restores, d)
		}
	}
	if len(restores) > 0 {
		s.write("\nBEGIN;\n")
		s.define(restores...)
		s.write("\nCOMMIT;\n")
	}
	for _, name := range staged {
		s.write("DROP TABLE ", name, ";\n")
	}
	return nil
}

func (c *schema) freeName() string {
	for n := 1; ; n++ {
		if name := "dumped_rows_" + strconv.Itoa(n); !c.names[name] {
			c.names[name] = true
			return name
		}
	}
}

// travelsAsText holds for types whose sizes, in a choose view, are only a guess that its values may pass.
func travelsAsText(t sql.Type) bool {
	return types.IsInteger(t) && !types.IsBit(t) && !types.IsYear(t) || types.IsDecimal(t) || types.IsTextOnly(t) ||
		types.IsEnum(t) || types.IsSet(t) || t == types.Null
}

func stagedType(t sql.Type) string {
	switch {
	case travelsAsText(t):
		return "longtext"
	case types.IsText(t):
		return "longblob"
	case types.IsFloat(t):
		return "double"
	case types.IsTime(t):
		return "datetime(6)"
	}
	return t.String()
}

// stagedValue returns a value as a column of stagedType holds it.
func stagedValue(ctx *sql.Context, value any, t sql.Type) (any, error) {
	switch v := value.(type) {
	case *apd.Decimal:
		return v.Text('f'), nil
	case float32:
		return float64(v), nil
	}
	if value == nil || !travelsAsText(t) {
		return value, nil
	}
	text, _, err := types.ConvertToCollatedString(ctx, value, t)
	return text, err
}

// stageRows writes a temporary table with the rows of a choose view, and returns what that table will give.
func stageRows(s *script, source Source, view *catalog.Object, name string) (given solver.Given, _ error) {
	ctx := source.Context
	table, err := openTable(source, view)
	if err != nil {
		return given, err
	}
	var columns []string
	for i, column := range view.Columns {
		given.Columns, columns = append(given.Columns, column.Name), append(columns, fmt.Sprintf("c%d %s", i+1, stagedType(view.Types[i])))
	}
	given.View = view.Name
	s.define(definition{mode: dataMode, text: fmt.Sprintf("CREATE TEMPORARY TABLE %s (%s) COLLATE utf8mb4_0900_bin;\n", name, strings.Join(columns, ", "))})
	batch, literals := &inserts{script: s, heading: "INSERT INTO " + name + " VALUES"}, make([]string, len(columns))
	err = eachRow(ctx, table, func(row sql.Row) (err error) {
		staged := make(sql.Row, len(columns))
		for i, t := range view.Types {
			if staged[i], err = stagedValue(ctx, row[i], t); err != nil {
				return err
			}
			if travelsAsText(t) {
				t = types.LongText
			}
			if literals[i], err = literal(ctx, staged[i], t); err != nil {
				return err
			}
		}
		given.Rows = append(given.Rows, staged)
		return batch.add(literals)
	})
	if err != nil {
		return given, err
	}
	return given, batch.flush()
}

// restore returns the statements that give a specification its rows, its status and its life.
func restore(ctx *sql.Context, d definition, views string, trial specifications.Trial) (string, error) {
	s, text := d.specification, ""
	name, current := quoteName(s.Name.Name), !s.Stale && !trial.Restless
	if views != "" {
		with := when(s.Status == solve.Optimal, "\n  WITH (prove = TRUE, "+proofLimit+")")
		if !current || !trial.Fits {
			with = "\n  WITH (stale = TRUE)"
		}
		text = "SET SOLUTION FOR " + name + " TO" + views + with + ";\n"
	}
	if current && s.Status == solve.Infeasible {
		text += "SOLVE " + name + " WITH (" + proofLimit + ");\n"
	}
	if s.Live == nil {
		return text, nil
	}
	// A solution that comes after the START counts as its first repair.
	if start := "START SPECIFICATION " + name + " WITH (" + startOptions(s.Live) + ");\n"; s.Live.Repaired {
		text = start + text
	} else {
		text += start
	}
	set, unset, err := liveSession(ctx, s.Live, d.mode)
	return set + text + unset, err
}

func startOptions(live *specifications.Live) string {
	o := live.Options
	options := []string{
		"definer = '" + strings.ReplaceAll(live.Definer, "'", "''") + "'",
		"time_limit = " + apd.New(int64(o.TimeLimit), -9).Text('f'),
		when(o.MoveLimit != 0, fmt.Sprint("move_limit = ", o.MoveLimit)),
		when(o.Seed != 0, fmt.Sprint("seed = ", o.Seed)),
		when(o.Threads != 0, fmt.Sprint("threads = ", o.Threads)),
		when(o.Gap != 0, "gap = "+strconv.FormatFloat(o.Gap, 'f', -1, 64)),
		when(o.Fresh, "start = 'fresh'"),
		when(o.AcceptViolations, "accept_violations = TRUE"),
		when(o.Engine != solve.AutoEngine, fmt.Sprintf("engine = '%s'", o.Engine)),
		when(o.Algorithm != solve.AutoAlgorithm, fmt.Sprintf("algorithm = '%s'", o.Algorithm)),
		when(o.Evaluator != solve.AutoEvaluator, fmt.Sprintf("evaluator = '%s'", o.Evaluator)),
	}
	options[1] = strings.TrimSuffix(strings.TrimRight(options[1], "0"), ".")
	if o.Target != nil {
		options = append(options, "target = "+o.Target.Text('f'))
	}
	if o.ChangeCost != nil {
		options = append(options, "change_cost = "+o.ChangeCost.Text('f'))
	}
	return strings.Join(slices.DeleteFunc(options, func(option string) bool { return option == "" }), ", ")
}

// liveSession returns the statements that give a session what a START keeps of it, and those that take it back.
func liveSession(ctx *sql.Context, live *specifications.Live, mode string) (set, unset string, _ error) {
	assign := func(name, value string) string {
		if _, err := strconv.ParseUint(value, 10, 64); err != nil {
			value = quoteText(value)
		}
		return "SET " + name + " = " + value + ";\n"
	}
	for _, v := range live.Variables {
		value := textLiteral(string(v.Value))
		switch v.Type {
		case "signed", "unsigned", "double":
			value = fmt.Sprintf("CAST(%s AS %s)", value, strings.ToUpper(v.Type))
		case "decimal":
			value = fmt.Sprintf("CAST(%s AS DECIMAL(65, %d))", value, v.Scale)
		case "binary":
			value = quoteBytes(v.Value)
		}
		name := "@" + quoteName(v.Name)
		set, unset = set+"SET "+name+" = "+value+";\n", unset+"SET "+name+" = NULL;\n"
	}
	for _, name := range slices.Sorted(maps.Keys(live.Settings)) {
		value, err := ctx.GetSessionVariable(ctx, name)
		if err != nil {
			return "", "", err
		}
		before := fmt.Sprint(value)
		if name == "sql_mode" {
			before = mode
		}
		if before != live.Settings[name] {
			set, unset = set+assign(name, live.Settings[name]), unset+assign(name, before)
		}
	}
	return set, unset, nil
}
