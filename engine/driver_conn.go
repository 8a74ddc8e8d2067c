package engine

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"strings"
)

// conn is a session as database/sql sees it. Any text may be a script of several statements.
type conn struct {
	session *Session
	close   func() error
}

var (
	_ driver.ConnBeginTx       = (*conn)(nil)
	_ driver.ExecerContext     = (*conn)(nil)
	_ driver.QueryerContext    = (*conn)(nil)
	_ driver.NamedValueChecker = (*conn)(nil)
	_ driver.StmtExecContext   = prepared{}
	_ driver.StmtQueryContext  = prepared{}
)

func (c *conn) Close() error { return c.close() }

func (c *conn) CheckNamedValue(v *driver.NamedValue) error {
	if v.Name != "" {
		return fmt.Errorf("argument %s has a name; use ? and give the arguments in order", v.Name)
	}
	if _, ok := v.Value.(uint64); ok {
		return nil
	}
	return driver.ErrSkip
}

// run runs a script, and hands each statement's rows to use, which must see that they get closed.
func (c *conn) run(ctx context.Context, text string, named []driver.NamedValue, use func(*Rows) error) error {
	if n := countPlaceholders(text); n != len(named) {
		return wrongArgumentCount(n, len(named))
	}
	args := make([]any, len(named))
	for i, v := range named {
		args[i] = v.Value
	}
	for script := NewScript(strings.NewReader(text)); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		n := min(countPlaceholders(statement.SQL), len(args))
		rows, err := c.session.Execute(ctx, statement, args[:n]...)
		if err != nil {
			return err
		}
		if err := use(rows); err != nil {
			return err
		}
		args = args[n:]
	}
}

func (c *conn) ExecContext(ctx context.Context, text string, args []driver.NamedValue) (driver.Result, error) {
	var total execResult
	err := c.run(ctx, text, args, func(rows *Rows) error {
		for rows.Next() {
		}
		total.affected += int64(rows.changed.RowsAffected)
		if id := rows.changed.InsertID; id != 0 {
			total.insertID = int64(id)
		}
		return rows.Close()
	})
	return total, err
}

func (c *conn) QueryContext(ctx context.Context, text string, args []driver.NamedValue) (driver.Rows, error) {
	sets := &resultSets{}
	err := c.run(ctx, text, args, func(rows *Rows) error {
		if len(rows.columns) == 0 {
			return rows.Close()
		}
		sets.pending = append(sets.pending, rows)
		return nil
	})
	if err != nil {
		_ = sets.Close() // err came first
		return nil, err
	}
	return sets, nil
}

type execResult struct{ affected, insertID int64 }

func (r execResult) LastInsertId() (int64, error) { return r.insertID, nil }
func (r execResult) RowsAffected() (int64, error) { return r.affected, nil }

func (c *conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

// BeginTx gives snapshot isolation, which also serves for every weaker level.
func (c *conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	if level := sql.IsolationLevel(options.Isolation); level > sql.LevelSnapshot {
		return nil, fmt.Errorf("transactions have snapshot isolation; %v is not supported", level)
	}
	text := "START TRANSACTION"
	if options.ReadOnly {
		text += " READ ONLY"
	}
	if _, err := c.ExecContext(ctx, text, nil); err != nil {
		return nil, err
	}
	return transaction{c}, nil
}

type transaction struct{ conn *conn }

func (t transaction) Commit() error   { return t.end("COMMIT") }
func (t transaction) Rollback() error { return t.end("ROLLBACK") }

func (t transaction) end(text string) error {
	_, err := t.conn.ExecContext(context.Background(), text, nil)
	return err
}

func (c *conn) Prepare(text string) (driver.Stmt, error) { return prepared{c, text}, nil }

// prepared keeps only the text, since the library binds and plans a statement anew for each run anyway.
type prepared struct {
	conn *conn
	text string
}

func (p prepared) Close() error  { return nil }
func (p prepared) NumInput() int { return countPlaceholders(p.text) }

func (p prepared) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return p.conn.ExecContext(ctx, p.text, args)
}

func (p prepared) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return p.conn.QueryContext(ctx, p.text, args)
}

func (p prepared) Exec(args []driver.Value) (driver.Result, error) {
	return p.ExecContext(context.Background(), inOrder(args))
}

func (p prepared) Query(args []driver.Value) (driver.Rows, error) {
	return p.QueryContext(context.Background(), inOrder(args))
}

func inOrder(args []driver.Value) []driver.NamedValue {
	named := make([]driver.NamedValue, len(args))
	for i, v := range args {
		named[i] = driver.NamedValue{Ordinal: i + 1, Value: v}
	}
	return named
}
