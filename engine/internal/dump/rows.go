package dump

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/grammar"
	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
)

// batchBytes is about the size of an INSERT.
const batchBytes = 256 << 10

// inserts writes rows as INSERT statements.
type inserts struct {
	script  *script
	heading string
	batch   []byte
}

func (b *inserts) add(literals []string) error {
	row := strings.Join(literals, ", ")
	if len(b.heading)+len(row)+len("\n();") > grammar.MaxStatementBytes {
		return fmt.Errorf("a row would pass the limit of %d MiB for a statement; copy the folder instead", grammar.MaxStatementBytes>>20)
	}
	if strings.Contains(row, "JSON_") { // a document that is built by calls is as deep in SQL
		if err := grammar.CheckLimits("((" + row + "))"); err != nil {
			return err
		}
	}
	if len(b.batch)+len(row) > batchBytes {
		if err := b.flush(); err != nil {
			return err
		}
	}
	if len(b.batch) > 0 {
		b.batch = append(b.batch, ',')
	}
	b.batch = append(append(append(b.batch, "\n("...), row...), ')')
	return nil
}

func (b *inserts) flush() error {
	if len(b.batch) == 0 {
		return nil
	}
	b.script.write(b.heading, string(b.batch), ";\n")
	b.batch = b.batch[:0]
	return b.script.out.Flush()
}

func openTable(source Source, object *catalog.Object) (sql.Table, error) {
	database, err := source.Store.Database(source.Context, object.Database)
	if err != nil {
		return nil, err
	}
	table, found, err := database.GetTableInsensitive(source.Context, object.Name)
	if err == nil && !found {
		err = sql.ErrTableNotFound.New(object.Name)
	}
	return table, err
}

func eachRow(ctx *sql.Context, table sql.Table, visit func(sql.Row) error) (err error) {
	partitions, err := table.Partitions(ctx)
	if err != nil {
		return err
	}
	rows := sql.NewTableRowIter(ctx, table, partitions)
	defer func() { err = errors.Join(err, rows.Close(ctx)) }()
	for {
		row, err := rows.Next(ctx)
		if errors.Is(err, io.EOF) {
			return ctx.Err()
		}
		if err == nil {
			err = visit(row)
		}
		if err != nil {
			return err
		}
	}
}

// writeRows writes a table's rows and its AUTO_INCREMENT.
func writeRows(s *script, source Source, object *catalog.Object) error {
	ctx := source.Context
	table, err := openTable(source, object)
	if err != nil {
		return err
	}
	var names []string
	var places []int
	for place, column := range object.Columns {
		if column.Generated == "" {
			names, places = append(names, column.Name), append(places, place)
		}
	}
	batch, literals := &inserts{script: s, heading: "INSERT INTO " + quoteName(object.Name) + " " + nameList(names) + " VALUES"}, make([]string, len(places))
	err = eachRow(ctx, table, func(row sql.Row) (err error) {
		for i, place := range places {
			if literals[i], err = literal(ctx, row[place], object.Types[place]); err != nil {
				return fmt.Errorf("column %s: %w", quoteName(names[i]), err)
			}
		}
		return batch.add(literals)
	})
	if err != nil {
		return err
	}
	if err := batch.flush(); err != nil {
		return err
	}
	if counted, ok := table.(sql.AutoIncrementTable); ok && object.Auto >= 0 {
		next, err := counted.PeekNextAutoIncrementValue(ctx)
		if err != nil {
			return err
		}
		s.write(fmt.Sprintf("ALTER TABLE %s AUTO_INCREMENT = %d;\n", quoteName(object.Name), next))
	}
	return nil
}
