package engine

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"
)

// Column describes a column of a result.
type Column struct {
	Name     string
	Nullable bool
	sqlType  sql.Type
}

// Type returns the name of the column's type without its sizes, such as "VARCHAR" or "UNSIGNED BIGINT".
func (c Column) Type() string {
	name := strings.ToUpper(c.sqlType.String())
	if end := strings.IndexAny(name, "( "); end >= 0 {
		name = name[:end]
	}
	if sqltypes.IsUnsigned(c.sqlType.Type()) && name != "YEAR" {
		return "UNSIGNED " + name
	}
	return name
}

// IsNumber reports whether the column holds integers, decimals or floating-point numbers.
func (c Column) IsNumber() bool {
	t := c.sqlType.Type()
	return sqltypes.IsIntegral(t) || sqltypes.IsFloat(t) || t == sqltypes.Decimal
}

// IsBinary reports whether the column holds bytes that need not be text.
func (c Column) IsBinary() bool {
	switch c.sqlType.Type() {
	case sqltypes.Binary, sqltypes.VarBinary, sqltypes.Blob, sqltypes.Bit, sqltypes.Geometry, sqltypes.Vector:
		return true
	}
	return false
}
