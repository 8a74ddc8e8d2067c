package tableload

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/internal/tablefile"
)

func (l *load) chooseSchema() error {
	for _, c := range l.file.Columns {
		if l.kept == nil {
			l.schema = append(l.schema, &sql.Column{Name: c.Name, Type: typeOf(c), Nullable: true, Source: l.staged})
			continue
		}
		at := l.kept.IndexOfColName(c.Name)
		if at < 0 {
			at = slices.IndexFunc(l.kept, func(k *sql.Column) bool { return tablefile.Name(k.Name) == c.Name })
		}
		if at < 0 {
			return fmt.Errorf("%s: the table %s has no column %s", l.Source.Paths[0], l.Table, c.Name)
		}
		l.schema = append(l.schema, l.kept[at])
	}
	for _, c := range l.kept {
		if !slices.Contains(l.schema, c) {
			l.notes = append(l.notes, fmt.Sprintf("%s: there is no column %s, so it takes its default", l.Source.Paths[0], c.Name))
		}
	}
	return nil
}

// typeOf leaves room for larger values than the file has.
func typeOf(c tablefile.Column) sql.Type {
	switch c.Kind {
	case tablefile.Integer:
		return types.Int64
	case tablefile.Decimal:
		precision := 65
		if digits := c.Size + c.Scale; digits <= 18 {
			precision = 18
		} else if digits <= 38 {
			precision = 38
		}
		return types.MustCreateColumnDecimalType(uint8(precision), uint8(c.Scale))
	case tablefile.Double:
		return types.Float64
	case tablefile.Boolean:
		return types.Boolean
	case tablefile.Date:
		return types.Date
	case tablefile.Time:
		return types.Time
	case tablefile.DateTime:
		return types.MustCreateDatetimeType(sqltypes.Datetime, c.Scale)
	}
	if c.Size <= 255 {
		return types.MustCreateStringWithDefaults(sqltypes.VarChar, 255)
	}
	return types.MediumText
}

func kindOf(t sql.Type) tablefile.Kind {
	switch id := t.Type(); {
	case t.String() == types.Boolean.String():
		return tablefile.Boolean
	case id == sqltypes.Decimal || id == sqltypes.Uint64:
		return tablefile.Decimal
	case sqltypes.IsIntegral(id) || id == sqltypes.Bit:
		return tablefile.Integer
	case sqltypes.IsFloat(id):
		return tablefile.Double
	case id == sqltypes.Date:
		return tablefile.Date
	case id == sqltypes.Time:
		return tablefile.Time
	case id == sqltypes.Datetime || id == sqltypes.Timestamp:
		return tablefile.DateTime
	}
	return tablefile.Text
}

func typeName(t sql.Type) string {
	if kindOf(t) == tablefile.Boolean {
		return "BOOLEAN"
	}
	name, details, found := strings.Cut(t.String(), "(")
	if found {
		details = "(" + details
	}
	return strings.ToUpper(name) + details
}

func quote(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

// spell writes a column's name as a query must: in backticks, if it is a reserved word.
func spell(name string) string {
	if name == tablefile.Name(name) {
		statement, err := ast.Parse("SELECT " + name + " FROM t WHERE " + name + " = 1")
		if query, ok := statement.(*ast.Select); err == nil && ok && len(query.SelectExprs) == 1 {
			if selected, ok := query.SelectExprs[0].(*ast.AliasedExpr); ok {
				if _, ok := selected.Expr.(*ast.ColName); ok {
					return name
				}
			}
		}
	}
	return quote(name)
}
