package engine

import (
	stdsql "database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"
)

// resultSets holds the result sets of a script; the first is the current one.
type resultSets struct{ pending []*Rows }

var (
	_ driver.RowsNextResultSet              = (*resultSets)(nil)
	_ driver.RowsColumnTypeDatabaseTypeName = (*resultSets)(nil)
	_ driver.RowsColumnTypeNullable         = (*resultSets)(nil)
	_ driver.RowsColumnTypeLength           = (*resultSets)(nil)
	_ driver.RowsColumnTypePrecisionScale   = (*resultSets)(nil)
	_ driver.RowsColumnTypeScanType         = (*resultSets)(nil)
)

func (r *resultSets) Columns() (names []string) {
	if len(r.pending) > 0 {
		for _, c := range r.pending[0].columns {
			names = append(names, c.Name)
		}
	}
	return names
}

func (r *resultSets) Next(values []driver.Value) (err error) {
	if len(r.pending) == 0 {
		return io.EOF
	}
	rows := r.pending[0]
	if !rows.Next() {
		if err := rows.Close(); err != nil {
			return err
		}
		return io.EOF
	}
	for i, text := range rows.Row() {
		if values[i] = nil; text.Valid {
			if values[i], err = goTypeOf(rows.columns[i]).parse(text.String); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *resultSets) HasNextResultSet() bool { return len(r.pending) > 1 }

func (r *resultSets) NextResultSet() error {
	if !r.HasNextResultSet() {
		return io.EOF
	}
	done := r.pending[0]
	r.pending = r.pending[1:]
	return done.Close()
}

func (r *resultSets) Close() (err error) {
	for _, rows := range r.pending {
		err = errors.Join(err, rows.Close())
	}
	return err
}

func (r *resultSets) column(i int) Column { return r.pending[0].columns[i] }

func (r *resultSets) ColumnTypeDatabaseTypeName(i int) string { return r.column(i).Type() }

func (r *resultSets) ColumnTypeNullable(i int) (nullable, ok bool) { return r.column(i).Nullable, true }

func (r *resultSets) ColumnTypeLength(i int) (int64, bool) {
	if t, ok := r.column(i).sqlType.(sql.StringType); ok {
		return t.MaxCharacterLength(), true
	}
	return 0, false
}

func (r *resultSets) ColumnTypePrecisionScale(i int) (precision, scale int64, ok bool) {
	if t, ok := r.column(i).sqlType.(sql.DecimalType); ok {
		return int64(t.Precision()), int64(t.Scale()), true
	}
	return 0, 0, false
}

func (r *resultSets) ColumnTypeScanType(i int) reflect.Type {
	if r.column(i).Nullable {
		return goTypeOf(r.column(i)).nullable
	}
	return goTypeOf(r.column(i)).plain
}

// goType is the form in which the values of a column reach database/sql.
type goType struct {
	plain, nullable reflect.Type
	parse           func(string) (driver.Value, error)
}

func newGoType[Plain, Nullable any](parse func(string) (Plain, error)) *goType {
	return &goType{reflect.TypeFor[Plain](), reflect.TypeFor[Nullable](), func(s string) (driver.Value, error) { return parse(s) }}
}

var (
	goInteger  = newGoType[int64, stdsql.NullInt64](func(s string) (int64, error) { return strconv.ParseInt(s, 10, 64) })
	goUnsigned = newGoType[uint64, stdsql.Null[uint64]](func(s string) (uint64, error) { return strconv.ParseUint(s, 10, 64) })
	goFloat    = newGoType[float64, stdsql.NullFloat64](func(s string) (float64, error) { return strconv.ParseFloat(s, 64) })
	goTime     = newGoType[time.Time, stdsql.NullTime](parseTime)
	goBytes    = newGoType[[]byte, []byte](func(s string) ([]byte, error) { return []byte(s), nil })
	goString   = newGoType[string, stdsql.NullString](func(s string) (string, error) { return s, nil })
)

// goTypeOf leaves a decimal as its digits, which scan into a string exactly and into a number as well.
func goTypeOf(c Column) *goType {
	switch t := c.sqlType.Type(); {
	case t == sqltypes.Uint64:
		return goUnsigned
	case sqltypes.IsIntegral(t):
		return goInteger
	case sqltypes.IsFloat(t):
		return goFloat
	case t == sqltypes.Date, t == sqltypes.Datetime, t == sqltypes.Timestamp:
		return goTime
	case c.IsBinary():
		return goBytes
	}
	return goString
}

func parseTime(text string) (time.Time, error) {
	switch {
	case strings.HasPrefix(text, "0000-00-00"):
		return time.Time{}, nil
	case len(text) == len(time.DateOnly):
		return time.Parse(time.DateOnly, text)
	}
	return time.Parse(time.DateTime, text)
}
