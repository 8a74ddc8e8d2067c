package dump

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// The library's SHOW CREATE TABLE loses INVISIBLE, the database of a foreign key's parent and the quoting of some
// defaults, so tables are spelt from their stored definitions.

func collationOf(stored uint16) sql.CollationID {
	if id := sql.CollationID(stored); id != sql.Collation_Unspecified {
		return id
	}
	return sql.Collation_Default
}

func createTable(t *catalog.Object, foreignKeys []*catalog.ForeignKey) string {
	var parts, texts []string
	for i, column := range t.Columns {
		if !column.System {
			parts = append(parts, spellColumn(column, t.Types[i], collationOf(t.Collation)))
		}
	}
	if len(t.PrimaryKey) > 0 {
		parts = append(parts, "PRIMARY KEY "+nameList(t.PrimaryKey))
	}
	for _, index := range t.Indexes {
		kind, columns, onExpression := spellIndex(t, index)
		if onExpression {
			texts = append(texts, fmt.Sprintf("CREATE %sINDEX %s ON %s %s;\n", kind, quoteName(index.Name), quoteName(t.Name), columns))
		} else if index.FullText != nil {
			texts = append(texts, fmt.Sprintf("ALTER TABLE %s ADD %sINDEX %s %s;\n", quoteName(t.Name), kind, quoteName(index.Name), columns))
		} else {
			parts = append(parts, fmt.Sprintf("%sKEY %s %s", kind, quoteName(index.Name), columns))
		}
	}
	for _, fk := range foreignKeys {
		if strings.EqualFold(fk.Database, t.Database) && strings.EqualFold(fk.Table, t.Name) {
			parts = append(parts, spellForeignKey(fk))
		}
	}
	for _, check := range t.Checks {
		text := fmt.Sprintf("CONSTRAINT %s CHECK (%s)", quoteName(check.Name), check.Expression)
		parts = append(parts, text+when(!check.Enforced, " NOT ENFORCED"))
	}
	create := fmt.Sprintf("CREATE TABLE %s (\n  %s\n) COLLATE %s%s;\n",
		quoteName(t.Name), strings.Join(parts, ",\n  "), collationOf(t.Collation).Name(), comment(t.Comment))
	return strings.Join(slices.Insert(texts, 0, create), "")
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func comment(text string) string { return when(text != "", " COMMENT "+quoteText(text)) }

func spellType(t sql.Type, usual sql.CollationID) string {
	members := func(kind string, values []string, collation sql.CollationID) string {
		quoted := make([]string, len(values))
		for i, value := range values {
			quoted[i] = quoteText(value)
		}
		return kind + "(" + strings.Join(quoted, ", ") + ")" + when(collation != usual, " COLLATE "+collation.Name())
	}
	if t == types.Null { // from CREATE TABLE ... SELECT NULL, of which MySQL makes the same
		return "binary(0)"
	}
	switch t := t.(type) {
	case sql.EnumType:
		return members("enum", t.Values(), t.Collation())
	case sql.SetType:
		return members("set", t.Values(), t.Collation())
	case sql.TypeWithCollation:
		return t.StringWithTableCollation(usual)
	}
	return t.String()
}

func spellColumn(c catalog.Column, t sql.Type, usual sql.CollationID) string {
	text := quoteName(c.Name) + " " + spellType(t, usual) + when(!c.Nullable, " NOT NULL") + when(c.AutoIncrement, " AUTO_INCREMENT")
	if spatial, ok := t.(sql.SpatialColumnType); ok {
		if srid, defined := spatial.GetSpatialTypeSRID(); defined {
			text += fmt.Sprintf(" SRID %d", srid)
		}
	}
	if c.Generated != "" {
		generated := c.Generated
		if !strings.HasPrefix(generated, "(") {
			generated = "(" + generated + ")"
		}
		text += " GENERATED ALWAYS AS " + generated + when(!c.Virtual, " STORED")
	} else if c.Default != "" {
		text += " DEFAULT " + c.Default
	}
	return text + when(c.OnUpdate != "", " ON UPDATE "+c.OnUpdate) + when(c.Invisible, " INVISIBLE") + comment(c.Comment)
}

func spellIndex(t *catalog.Object, index catalog.Index) (kind, columns string, onExpression bool) {
	var parts []string
	for _, part := range index.Columns {
		if column := t.Columns[t.ColumnNamed(part.Name)]; column.System {
			parts, onExpression = append(parts, column.Generated), true
		} else {
			parts = append(parts, quoteName(part.Name)+when(part.Length > 0, fmt.Sprintf("(%d)", part.Length)))
		}
	}
	kind = when(index.Unique, "UNIQUE ") + when(index.FullText != nil, "FULLTEXT ") + when(index.Spatial, "SPATIAL ") + when(index.Vector, "VECTOR ")
	return kind, "(" + strings.Join(parts, ", ") + ")" + comment(index.Comment), onExpression
}

func spellForeignKey(fk *catalog.ForeignKey) string {
	action := func(event, action string) string {
		return when(action != "" && action != string(sql.ForeignKeyReferentialAction_DefaultAction), " ON "+event+" "+action)
	}
	return fmt.Sprintf("CONSTRAINT %s FOREIGN KEY %s REFERENCES %s.%s %s%s%s",
		quoteName(fk.Name), nameList(fk.Columns), quoteName(fk.ParentDatabase), quoteName(fk.ParentTable),
		nameList(fk.ParentColumns), action("DELETE", fk.OnDelete), action("UPDATE", fk.OnUpdate))
}
