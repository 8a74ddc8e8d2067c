package main

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/choosedb/choosedb/engine"
)

// database holds the data of one instance.
type database struct {
	engine  *engine.Engine
	session *engine.Session
}

func load(ctx context.Context, script string) (*database, error) {
	e, err := engine.Open(engine.Options{})
	if err != nil {
		return nil, err
	}
	db := &database{engine: e}
	if db.session, err = e.NewSession(); err == nil {
		err = db.run(ctx, script, nil)
	}
	if err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return db, nil
}

func (db *database) close() error { return errors.Join(db.session.Close(), db.engine.Close()) }

// run runs a script, and hands each row to a function that may be nil.
func (db *database) run(ctx context.Context, script string, each func(row []sql.NullString)) error {
	for statements := engine.NewScript(strings.NewReader(script)); ; {
		statement, err := statements.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		rows, err := db.session.Execute(ctx, statement)
		if err != nil {
			return err
		}
		for rows.Next() {
			if each != nil {
				each(rows.Row())
			}
		}
		if err := rows.Close(); err != nil {
			return err
		}
	}
}

// outcome is what becomes of one wording.
type outcome struct {
	nodes, causes int
	// slow describes each rule that is not compiled, or that calls the SQL engine during the search.
	slow  []string
	build time.Duration
	*engine.Result
}

var (
	nodesShown  = regexp.MustCompile(`^(\d+) nodes?`)
	causesShown = regexp.MustCompile(`(\d+) possible causes?`)
)

func shown(pattern *regexp.Regexp, detail string) int {
	found := pattern.FindStringSubmatch(detail)
	if found == nil {
		return 0
	}
	n, _ := strconv.Atoi(found[1]) // the pattern takes only digits
	return n
}

// try explains and solves a specification, and drops it again.
func (db *database) try(ctx context.Context, name, specification string, options engine.SolveOptions) (o outcome, err error) {
	if err := db.run(ctx, specification, nil); err != nil {
		return o, err
	}
	defer func() { err = errors.Join(err, db.run(ctx, "DROP SPECIFICATION "+name, nil)) }()
	start := time.Now()
	err = db.run(ctx, "EXPLAIN SOLVE "+name, func(row []sql.NullString) {
		element, kind, evaluator, detail := row[0].String, row[1].String, row[2].String, row[3].String
		o.nodes, o.causes = o.nodes+shown(nodesShown, detail), o.causes+shown(causesShown, detail)
		if !strings.Contains(kind, "view") && (evaluator != "compiled" || strings.Contains(detail, "to the SQL engine")) {
			o.slow = append(o.slow, element+": "+detail)
		}
	})
	if o.build = time.Since(start); err != nil {
		return o, err
	}
	o.Result, err = db.session.Solve(ctx, name, options)
	return o, err
}
