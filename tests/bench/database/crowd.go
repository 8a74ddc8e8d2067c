package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"
)

const poles = 301 // an odd ring, whose best colouring no simple bound proves

// tally is what a crowd of clients did.
type tally struct {
	statements, errors int
	lost               int // acknowledged rows and increments that are missing, or there without acknowledgement
	elapsed            time.Duration
}

func (t tally) String() string {
	return fmt.Sprintf("%.0f statements/s, %d errors, %d lost", float64(t.statements)/t.elapsed.Seconds(), t.errors, t.lost)
}

func execAll(ctx context.Context, db *sql.DB, statements ...string) error {
	for _, statement := range statements {
		if _, err := db.ExecContext(ctx, statement); err != nil {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	return nil
}

// crowdDuringSolve has the crowd write to the very table that the solve reads.
func crowdDuringSolve(ctx context.Context, db *sql.DB) (tally, error) {
	if err := errors.Join(createCrowdTables(ctx, db), execAll(ctx, db, fmt.Sprintf(`CREATE SPECIFICATION ring (
		CREATE VIEW flag AS SELECT id, CHOOSE(NOT NULL BETWEEN 1 TO 4 AS colour) FROM pole
		CHECK (NOT EXISTS (SELECT * FROM flag a JOIN flag b ON b.id = (a.id + 1) %% %d WHERE a.colour = b.colour))
		MINIMIZE (SELECT SUM(colour) FROM flag))`, poles))); err != nil {
		return tally{}, err
	}
	var solving sync.WaitGroup
	var solveErr error
	var solved time.Time
	solving.Go(func() {
		solveErr = execAll(ctx, db, fmt.Sprintf("SOLVE ring WITH (time_limit = %.0f, engine = 'local')", duration.Seconds()*1.05+3))
		solved = time.Now()
	})
	began := time.Now()
	t, err := runClients(ctx, db)
	solving.Wait()
	if err := errors.Join(err, solveErr); err != nil {
		return t, err
	}
	if solved.Sub(began) < *duration {
		return t, errors.New("the solve ended before the clients did")
	}
	var flags int
	if err := db.QueryRowContext(ctx, "SELECT COUNT(colour) FROM flag").Scan(&flags); err != nil {
		return t, err
	}
	t.lost += distance(flags, poles)
	return t, nil
}

func crowd(ctx context.Context, db *sql.DB) (tally, error) {
	if err := createCrowdTables(ctx, db); err != nil {
		return tally{}, err
	}
	return runClients(ctx, db)
}

func createCrowdTables(ctx context.Context, db *sql.DB) error {
	return execAll(ctx, db,
		"CREATE TABLE visit (client INT, number INT, pole INT NOT NULL, PRIMARY KEY (client, number))",
		"CREATE TABLE pole (id INT PRIMARY KEY, visits INT NOT NULL)",
		fmt.Sprintf("INSERT INTO pole WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < %d) SELECT i, 0 FROM n", poles-1))
}

func runClients(ctx context.Context, db *sql.DB) (tally, error) {
	began := time.Now()
	all := make([]client, *clients)
	var working sync.WaitGroup
	for id := range all {
		working.Go(func() {
			for number := 0; time.Since(began) < *duration && ctx.Err() == nil; number++ {
				all[id].visit(db, id, number)
			}
		})
	}
	working.Wait()
	t := tally{elapsed: time.Since(began)}
	var rows, increments int
	err := db.QueryRowContext(ctx, "SELECT (SELECT COUNT(pole) FROM visit), (SELECT SUM(visits) FROM pole)").Scan(&rows, &increments)
	for _, c := range all {
		t.statements += c.statements
		t.errors += c.errors
		rows -= c.rows
		increments -= c.increments
	}
	t.lost = distance(rows, 0) + distance(increments, 0)
	return t, err
}

// client counts its statements, and the writes that were acknowledged.
type client struct{ statements, errors, rows, increments int }

// visit adds a row, reads it back, and increments a counter that other clients increment too.
func (c *client) visit(db *sql.DB, id, number int) {
	pole := number % poles
	if _, err := db.Exec(fmt.Sprintf("INSERT INTO visit VALUES (%d, %d, %d)", id, number, pole)); c.succeeded(err) {
		c.rows++
	}
	var got int
	err := db.QueryRow(fmt.Sprintf("SELECT pole FROM visit WHERE client = %d AND number = %d", id, number)).Scan(&got)
	if err == nil && got != pole {
		err = fmt.Errorf("wrote %d and read %d", pole, got)
	}
	c.succeeded(err)
	if _, err := db.Exec(fmt.Sprintf("UPDATE pole SET visits = visits + 1 WHERE id = %d", pole)); c.succeeded(err) {
		c.increments++
	}
}

func (c *client) succeeded(err error) bool {
	c.statements++
	if err != nil {
		if c.errors++; c.errors == 1 {
			fmt.Fprintln(os.Stderr, "a client's first error:", err)
		}
	}
	return err == nil
}

func distance(a, b int) int { return max(a-b, b-a) }
