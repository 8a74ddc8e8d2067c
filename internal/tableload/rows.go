package tableload

import (
	"crypto/sha256"
	stdsql "database/sql"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/choosedb/choosedb/internal/tablefile"
)

const (
	stagedBatchBytes = 4 << 20
	insertBatchBytes = 64 << 10
	valueOverhead    = 32 // bytes
)

// stage copies the rows to a temporary table, in commits of bounded size, and takes their digest.
func (l *load) stage() error {
	if err := transact(l.ctx, l.session, func() error { return l.session.Stage(l.ctx, l.staged, l.schema) }); err != nil {
		return err
	}
	var batch []sql.Row
	var content []byte
	digest, size := sha256.New(), 0
	for _, c := range l.schema {
		content = fmt.Appendf(content, "%s %s\n", c.Name, c.Type)
	}
	flush := func() error {
		digest.Write(content)
		err := transact(l.ctx, l.session, func() error { return l.session.AddStaged(l.ctx, l.staged, batch) })
		batch, content, size = nil, content[:0], 0
		return err
	}
	err := l.file.Each(func(place tablefile.Place, values []stdsql.NullString) (err error) {
		row := make(sql.Row, len(values))
		for i, v := range values {
			if size += valueOverhead + len(v.String); !v.Valid {
				content = append(content, 0)
				continue
			}
			content = append(binary.AppendUvarint(content, uint64(len(v.String))+1), v.String...)
			if row[i], _, err = l.schema[i].Type.Convert(l.ctx, v.String); err != nil {
				return fmt.Errorf("%s: column %s: %w", place, l.schema[i].Name, err)
			}
		}
		if batch = append(batch, row); size >= stagedBatchBytes {
			return flush()
		}
		return nil
	})
	if err == nil {
		err = flush()
	}
	l.digest = hex.EncodeToString(digest.Sum(nil))
	return err
}

// insert fills a table that keeps its definition. It goes through SQL, so that keys, checks and triggers count.
func (l *load) insert() error {
	if l.Mode == Replace {
		if err := l.execute("DELETE FROM " + quote(l.Table)); err != nil {
			return err
		}
	}
	var names, tuples []string
	var places []tablefile.Place
	for _, c := range l.schema {
		names = append(names, quote(c.Name))
	}
	start, size := fmt.Sprintf("INSERT INTO %s (%s) VALUES ", quote(l.Table), strings.Join(names, ", ")), 0
	flush := func() error {
		if len(tuples) > 0 && l.execute(start+strings.Join(tuples, ", ")) != nil {
			for i, tuple := range tuples { // to find the row at fault
				if err := l.execute(start + tuple); err != nil {
					return fmt.Errorf("%s: %w", places[i], err)
				}
			}
		}
		tuples, places, size = tuples[:0], places[:0], 0
		return nil
	}
	err := l.file.Each(func(place tablefile.Place, values []stdsql.NullString) error {
		tuple, err := l.tuple(values)
		if err != nil {
			return fmt.Errorf("%s: %w", place, err)
		}
		tuples, places = append(tuples, tuple), append(places, place)
		if size += len(tuple); size >= insertBatchBytes {
			return flush()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}

// tuple writes a row as SQL. It refuses a value that INSERT would round.
func (l *load) tuple(values []stdsql.NullString) (string, error) {
	literals := make([]string, len(values))
	for i, v := range values {
		c := l.schema[i]
		if !v.Valid {
			literals[i] = "NULL"
			continue
		}
		if _, fraction, _ := strings.Cut(v.String, "."); len(strings.TrimRight(fraction, "0")) > scaleOf(c.Type, len(fraction)) {
			return "", fmt.Errorf("column %s is %s, which would round %s", c.Name, typeName(c.Type), v.String)
		}
		if kind := l.file.Columns[i].Kind; kind == tablefile.Integer || kind == tablefile.Boolean {
			literals[i] = v.String // nothing but digits and a sign
			continue
		}
		var literal strings.Builder
		sqltypes.NewVarChar(v.String).EncodeSQL(&literal)
		literals[i] = literal.String()
	}
	return "(" + strings.Join(literals, ", ") + ")", nil
}

// scaleOf returns the digits that a type keeps after the point.
func scaleOf(t sql.Type, otherwise int) int {
	switch t := t.(type) {
	case sql.DecimalType:
		return int(t.Scale())
	case sql.DatetimeType:
		return t.Precision()
	}
	if sqltypes.IsIntegral(t.Type()) {
		return 0
	}
	return otherwise
}

func (l *load) execute(statement string) error {
	ctx := sql.NewContext(l.ctx.Context, sql.WithSession(l.session), sql.WithQuery(statement))
	if err := errors.Join(ctx.Err(), l.session.ValidateSession(ctx)); err != nil {
		return err
	}
	_, rows, _, err := l.db.SQL.Query(ctx, statement)
	for err == nil {
		_, err = rows.Next(ctx)
	}
	if errors.Is(err, io.EOF) {
		return rows.Close(ctx)
	}
	l.session.AbortStatement()
	if rows != nil {
		_ = rows.Close(ctx) // the first error is the cause
	}
	return err
}
