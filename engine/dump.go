package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/dump"
	"github.com/choosedb/choosedb/internal/backend"
)

// Dump writes the database in options.Dir, which must exist and not be open, as a script that restores it.
// The options must have the functions that its views and specifications call.
// It fails rather than leave anything out.
func Dump(ctx context.Context, w io.Writer, options Options) (err error) {
	if _, err := os.Stat(filepath.Join(options.Dir, "CHOOSEDB")); options.Dir == "" || errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no ChooseDB database in the folder %q", options.Dir)
	}
	original, err := Open(options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, original.Close()) }()
	source, end, err := original.snapshot(ctx)
	if err != nil {
		return err
	}
	defer end()

	options.Dir = ""
	scratch, err := Open(options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, scratch.Close()) }()
	session, err := scratch.NewSession()
	if err != nil {
		return err
	}
	defer backend.Recover(&err)
	return dump.Write(w, source, stage{ctx, session})
}

func (e *Engine) snapshot(parent context.Context) (_ dump.Source, end func(), err error) {
	sessions := backgroundSessions{e}
	session := sessions.Open(sql.Client{User: "root", Address: "localhost"})
	ctx := sessions.Context(parent, session)
	tx, err := session.StartTransaction(ctx, sql.ReadWrite)
	if err != nil {
		session.Close()
		return dump.Source{}, nil, err
	}
	ctx.SetTransaction(tx)
	ctx.SetIgnoreAutoCommit(true)
	return dump.Source{Context: ctx, Store: e.store, Analyzer: e.sql.Analyzer}, session.Close, nil
}

// stage implements dump.Stage.
type stage struct {
	ctx     context.Context
	session *Session
}

func (s stage) Snapshot() (dump.Source, func(), error) { return s.session.engine.snapshot(s.ctx) }

func (s stage) Run(text string) error {
	for script := NewScript(strings.NewReader(text)); ; {
		statement, err := script.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		rows, err := s.session.Execute(s.ctx, Statement{SQL: statement.SQL})
		if err != nil {
			return err
		}
		if err := rows.Close(); err != nil {
			return err
		}
	}
}
