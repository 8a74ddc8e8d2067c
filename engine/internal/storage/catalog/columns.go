package catalog

import (
	"context"
	"fmt"
	"reflect"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"
)

// Type is a stored column type. It holds the types of expressions too, which SQL cannot always spell.
type Type struct {
	Base      string   `json:"base"`          // the name of the type in the wire protocol
	SQL       string   `json:"sql,omitempty"` // the whole type, for those that need none of the following
	Length    int64    `json:"length,omitempty"`
	Scale     uint8    `json:"scale,omitempty"`
	Computed  bool     `json:"computed,omitempty"` // a decimal that does not round to its scale
	Collation uint16   `json:"collation,omitempty"`
	Values    []string `json:"values,omitempty"`
}

func storedType(typ sql.Type) Type {
	if variable, ok := typ.(sql.SystemVariableType); ok {
		typ = variable.UnderlyingType()
	}
	stored := Type{Base: typ.Type().String()}
	switch t := typ.(type) {
	case sql.StringType:
		stored.Length, stored.Collation = t.MaxCharacterLength(), uint16(t.Collation())
	case sql.EnumType:
		stored.Values, stored.Collation = t.Values(), uint16(t.Collation())
	case sql.SetType:
		stored.Values, stored.Collation = t.Values(), uint16(t.Collation())
	case sql.DecimalType:
		stored.Length, stored.Scale = int64(t.Precision()), t.Scale()
		column, err := types.CreateColumnDecimalType(t.Precision(), t.Scale())
		stored.Computed = err != nil || !reflect.DeepEqual(column, t)
	case sql.DatetimeType:
		stored.Length = int64(t.Precision())
	case types.NumberTypeImpl_:
		stored.Length = int64(t.DisplayWidth())
	default:
		stored.SQL = typ.String()
		if spatial, ok := typ.(sql.SpatialColumnType); ok {
			if srid, defined := spatial.GetSpatialTypeSRID(); defined {
				stored.SQL += fmt.Sprintf(" SRID %d", srid)
			}
		}
	}
	return stored
}

func (t Type) sqlType() (sql.Type, error) {
	base, collation := query.Type(query.Type_value[t.Base]), sql.CollationID(t.Collation)
	switch {
	case t.Base == sqltypes.Null.String():
		return types.Null, nil
	case t.SQL != "":
		return planbuilder.ParseColumnTypeString(context.Background(), t.SQL)
	case base == sqltypes.Enum:
		return types.CreateEnumType(append([]string(nil), t.Values...), collation)
	case base == sqltypes.Set:
		return types.CreateSetType(append([]string(nil), t.Values...), collation)
	case base == sqltypes.Decimal && t.Computed:
		return types.CreateLiteralDecimalType(uint8(t.Length), t.Scale), nil
	case base == sqltypes.Decimal:
		return types.CreateColumnDecimalType(uint8(t.Length), t.Scale)
	case base == sqltypes.Date, base == sqltypes.Datetime, base == sqltypes.Timestamp:
		return types.CreateDatetimeType(base, int(t.Length))
	case sqltypes.IsIntegral(base), sqltypes.IsFloat(base):
		return types.CreateNumberTypeWithDisplayWidth(base, int(t.Length))
	default:
		return types.CreateString(base, t.Length, collation)
	}
}

// NewColumn returns the stored form of a column.
func NewColumn(c *sql.Column) Column {
	return Column{
		Name: c.Name, Type: storedType(c.Type), Nullable: c.Nullable,
		Default: expressionText(c.Default), Generated: expressionText(c.Generated), OnUpdate: expressionText(c.OnUpdate),
		Virtual: c.Virtual, AutoIncrement: c.AutoIncrement, Invisible: c.Hidden, System: c.HiddenSystem,
		Comment: c.Comment, Extra: c.Extra,
	}
}

// SetSchema sets the columns and the primary key.
func (d *Definition) SetSchema(schema sql.PrimaryKeySchema) {
	d.Columns, d.PrimaryKey = nil, nil
	for _, column := range schema.Schema {
		d.Columns = append(d.Columns, NewColumn(column))
	}
	for _, place := range schema.PkOrdinals {
		d.Columns[place].Nullable = false
		d.PrimaryKey = append(d.PrimaryKey, d.Columns[place].Name)
	}
}

func expressionText(value *sql.ColumnDefaultValue) string {
	if value == nil {
		return ""
	}
	switch unbound := value.Expr.(type) {
	case *sql.UnresolvedColumnDefault:
		return unbound.ExprString
	case sql.UnresolvedColumnDefault:
		return unbound.ExprString
	}
	return value.String()
}

// unboundExpression leaves the binding to go-mysql-server, which does it for each statement.
func unboundExpression(text string) *sql.ColumnDefaultValue {
	if text == "" {
		return nil
	}
	return sql.NewUnresolvedColumnDefaultValue(text)
}
