// Package tableload makes tables of files: all of them, or none.
package tableload

import (
	"context"
	"errors"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/tablefile"
)

// Mode says what happens if the table exists.
type Mode int

const (
	// Create refuses.
	Create Mode = iota
	// Append adds the rows.
	Append
	// Replace takes the table's place. A table with keys, checks and the like keeps them, and gets the new rows.
	Replace
	// Mirror replaces only a table that an earlier Mirror made, and that has not changed since.
	Mirror
)

// Job is the files of one table.
type Job struct {
	Table  string
	Mode   Mode
	Source tablefile.Source
}

// Column is a column that was filled.
type Column struct{ Name, Heading, Type string }

// Result is what a job did.
type Result struct {
	Table   string
	Rows    int64
	Columns []Column
	Notes   []string
}

// session is the storage's session, with its means to publish a table at one stroke.
type session interface {
	backend.Session
	Stage(ctx *sql.Context, staged string, schema sql.Schema) error
	AddStaged(ctx *sql.Context, staged string, rows []sql.Row) error
	Publish(ctx *sql.Context, staged, name string) error
	Inspect(ctx *sql.Context, name string) (schema sql.Schema, ruled, referenced bool, err error)
	SetOrigin(ctx *sql.Context, name, digest string) error
	Origin(ctx *sql.Context, name string) (digest string, changed bool, err error)
}

// load is a job on its way.
type load struct {
	Job
	db      *backend.Backend
	session session
	ctx     *sql.Context
	file    *tablefile.Table
	exists  bool
	schema  sql.Schema // of the file's columns
	kept    sql.Schema // of a table that keeps its definition
	staged  string
	digest  string
	notes   []string
}

// Run does the jobs in the database "main". One commit at the end makes all their work visible.
func Run(parent context.Context, db *backend.Backend, jobs []Job) (_ []Result, err error) {
	defer backend.Recover(&err)
	opened := db.NewSession(sql.NewBaseSessionWithClientServer("", sql.Client{User: "root", Address: "localhost"}, 0))
	defer opened.Close() // which drops what is still staged
	s, ok := opened.(session)
	if !ok {
		return nil, errors.New("this storage cannot load files")
	}
	ctx := sql.NewContext(parent, sql.WithSession(s))
	loads := make([]*load, len(jobs))
	for i, job := range jobs {
		l := &load{Job: job, db: db, session: s, ctx: ctx, staged: fmt.Sprintf("#import %d", i)}
		if err := transact(ctx, s, l.inspect); err != nil {
			return nil, err
		}
		if l.file, err = tablefile.Open(parent, l.Source); err != nil {
			return nil, err
		}
		defer l.file.Close()
		if err := l.chooseSchema(); err != nil {
			return nil, err
		}
		loads[i] = l
	}
	for _, l := range loads {
		if l.kept == nil {
			if err := l.stage(); err != nil {
				return nil, err
			}
		}
	}
	var results []Result
	err = transact(ctx, s, func() error {
		for _, l := range loads {
			if err := l.finish(); err != nil {
				return err
			}
			results = append(results, l.result())
		}
		return nil
	})
	return results, err
}

func transact(ctx *sql.Context, s session, work func() error) error {
	tx, err := s.StartTransaction(ctx, sql.ReadWrite)
	if err != nil {
		return err
	}
	s.SetTransaction(tx)
	s.SetIgnoreAutoCommit(true)
	if err = work(); err == nil {
		err = ctx.Err()
	}
	if err != nil {
		return errors.Join(err, s.Rollback(ctx, tx))
	}
	return s.CommitTransaction(ctx, tx)
}

// inspect refuses what it can before a file is read.
func (l *load) inspect() error {
	schema, ruled, referenced, err := l.session.Inspect(l.ctx, l.Table)
	if l.exists = schema != nil; err != nil || !l.exists {
		return err
	}
	switch {
	case l.Mode == Create:
		return fmt.Errorf("the table %s exists; give --append or --replace, or another name with --table", l.Table)
	case l.Mode == Mirror:
		digest, _, err := l.session.Origin(l.ctx, l.Table)
		if err == nil && digest == "" {
			err = fmt.Errorf("the database has a table %s that --table did not make; %s", l.Table, mirrorAdvice)
		}
		return err
	case l.Mode == Replace && referenced:
		return fmt.Errorf("cannot replace the table %s: a foreign key refers to its rows", l.Table)
	case l.Mode == Append || ruled:
		l.kept = schema
		l.Source.Options.Expected = map[string]tablefile.Kind{}
		for _, c := range schema {
			l.Source.Options.Expected[tablefile.Name(c.Name)] = kindOf(c.Type)
		}
	}
	return nil
}

const mirrorAdvice = "leave out --table to use it, or overwrite it with choosedb import --replace"

func (l *load) finish() error {
	if l.Mode != Mirror {
		l.digest = ""
	} else if l.exists {
		digest, changed, err := l.session.Origin(l.ctx, l.Table)
		switch {
		case err != nil:
			return err
		case digest == l.digest && changed:
			l.notes = append(l.notes, fmt.Sprintf("kept the stored table %s, with the changes that SQL has made since it was loaded", l.Table))
			return nil
		case digest == l.digest:
			return nil
		case changed:
			return fmt.Errorf("both the file and the stored table %s have changed since it was loaded; %s", l.Table, mirrorAdvice)
		}
		l.notes = append(l.notes, fmt.Sprintf("loaded the table %s anew, since the file differs from the last one", l.Table))
	}
	var err error
	if l.kept != nil {
		err = l.insert()
	} else {
		err = l.session.Publish(l.ctx, l.staged, l.Table)
	}
	if err != nil {
		return err
	}
	return l.session.SetOrigin(l.ctx, l.Table, l.digest)
}

func (l *load) result() Result {
	r := Result{Table: l.Table, Rows: l.file.Rows, Notes: append(l.file.Notes(), l.notes...)}
	for i, c := range l.schema {
		r.Columns = append(r.Columns, Column{spell(c.Name), l.file.Columns[i].Heading, typeName(c.Type)})
	}
	return r
}
