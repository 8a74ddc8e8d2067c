package attached

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

// definition is a remote table or view.
type definition struct {
	name     string
	engine   string // empty for a view
	estimate uint64 // of its rows
	columns  []*column
	key      []int // the places of its primary key
	schema   sql.Schema
}

func (tx *transaction) tableNames() ([]string, error) {
	if tx.names == nil {
		rows, err := tx.all("SHOW TABLES")
		if err != nil {
			return nil, err
		}
		tx.names = make([]string, len(rows))
		for i, row := range rows {
			tx.names[i] = row[0]
		}
	}
	return slices.Clone(tx.names), nil
}

// define returns nil for a table that does not exist.
func (tx *transaction) define(name string) (*definition, error) {
	if d := tx.defined[strings.ToLower(name)]; d != nil {
		return d, nil
	}
	names, err := tx.tableNames()
	if names = slices.DeleteFunc(names, func(other string) bool { return !strings.EqualFold(other, name) }); len(names) == 0 {
		return nil, err
	}
	if len(names) > 1 {
		return nil, fmt.Errorf("the attached database %s has both %s and %s, which are one name here; read them through views",
			tx.db.name, names[0], names[1])
	}
	d := &definition{name: names[0]}
	columns, err := tx.all("SHOW FULL COLUMNS FROM " + quoteName(d.name))
	if err != nil {
		return nil, err
	}
	for i, row := range columns {
		if len(row) < 5 {
			return nil, fmt.Errorf("the attached database %s describes the columns of %s in an unknown way", tx.db.name, d.name)
		}
		c := newColumn(row[0], row[1], row[2])
		c.path, c.nullable = tx.db.name+"."+d.name+"."+c.name, row[3] != "NO"
		if row[4] == "PRI" {
			d.key = append(d.key, i)
		}
		d.columns = append(d.columns, c)
		d.schema = append(d.schema, &sql.Column{
			Name: c.name, Type: c.typ, Nullable: c.nullable || c.kind == unsupported, // an UPDATE leaves it unread
			PrimaryKey: row[4] == "PRI", Source: d.name, DatabaseSource: tx.db.name,
		})
	}
	status, err := tx.all("SELECT ENGINE, TABLE_ROWS FROM information_schema.TABLES WHERE TABLE_SCHEMA = " +
		quoteText(tx.db.schema) + " AND TABLE_NAME = " + quoteText(d.name))
	if err != nil {
		return nil, err
	}
	d.estimate = unknownRows
	if len(status) > 0 && len(status[0]) == 2 {
		d.engine = status[0][0]
		if rows, err := strconv.ParseUint(status[0][1], 10, 64); err == nil {
			d.estimate = rows
		}
	}
	tx.defined[strings.ToLower(name)] = d
	return d, nil
}

const unknownRows = 1000

// Stamp implements storage.Guest. What cannot be reached counts as changed, and whoever then reads it learns why.
func (tx *transaction) Stamp(ctx *sql.Context, table string) (uint64, error) {
	return locked(ctx, tx, func() (uint64, error) {
		stamp, err := tx.stamp(table)
		if tx.broken != nil && ctx.Err() == nil {
			return rand.Uint64(), nil
		}
		return stamp, err
	})
}

// stamp has the server add up a hash of each row, in the snapshot. Nothing cheaper is exact: it keeps no version of a
// table, and its time of the last update is neither transactional nor there for views.
func (tx *transaction) stamp(table string) (uint64, error) {
	d, err := tx.define(table)
	if d == nil {
		return 0, err
	}
	if stamp, ok := tx.stamps[d.name]; ok {
		return stamp, nil
	}
	hash, parts := fnv.New64a(), make([]string, len(d.columns))
	for i, c := range d.columns {
		_, _ = fmt.Fprintln(hash, c.name, c.declared, c.collation, c.nullable) // a hash cannot fail
		parts[i] = "COALESCE(SHA2(" + c.hashed() + ", 224), '-')"
	}
	sums, err := tx.all("SELECT COUNT(*), SUM(CAST(CONV(SUBSTRING(SHA2(CONCAT(" + strings.Join(parts, ", ") +
		"), 224), 1, 15), 16, 10) AS UNSIGNED)) FROM " + quoteName(d.name))
	if err != nil {
		return 0, err
	}
	_, _ = fmt.Fprintln(hash, sums)
	tx.stamps[d.name] = hash.Sum64()
	return hash.Sum64(), nil
}

// transactional are the storage engines that can roll back.
var transactional = []string{"innodb", "rocksdb", "tokudb", "ndbcluster"}

func (d *definition) mayWrite(database string) error {
	switch {
	case d.engine == "":
		return fmt.Errorf("%s.%s is a view in an attached database; write to its tables instead", database, d.name)
	case !slices.Contains(transactional, strings.ToLower(d.engine)):
		return fmt.Errorf("cannot write to %s.%s: its storage engine %s could not undo a failed write; use an InnoDB table",
			database, d.name, d.engine)
	}
	return nil
}
