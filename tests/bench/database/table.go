package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
)

// table has the ids from 1 to rows, and a secondary index whose keys arrive in no order.
type table struct {
	name string
	rows int
}

func ownerOf(id int) int   { return id * 7919 % 100_003 }
func nameOf(id int) string { return "customer number " + strconv.Itoa(id) }

func (t table) load(ctx context.Context, db *sql.DB) error {
	_, err := db.ExecContext(ctx, "CREATE TABLE "+t.name+
		" (id INT PRIMARY KEY, owner INT NOT NULL, name VARCHAR(40) NOT NULL, price DECIMAL(8, 2) NOT NULL, KEY (owner))")
	var text []byte
	for first := 1; first <= t.rows && err == nil; first += *batch {
		text = fmt.Appendf(text[:0], "INSERT INTO %s VALUES ", t.name)
		for id := first; id < first+*batch && id <= t.rows; id++ {
			text = fmt.Appendf(text, "(%d,%d,'%s',%d.%02d),", id, ownerOf(id), nameOf(id), id%1000, id%100)
		}
		_, err = db.ExecContext(ctx, string(text[:len(text)-1]))
	}
	return err
}

func (t table) verify(ctx context.Context, db *sql.DB) error {
	var count, sum, want int
	if err := db.QueryRowContext(ctx, "SELECT COUNT(name), SUM(owner) FROM "+t.name).Scan(&count, &sum); err != nil {
		return err
	}
	for id := 1; id <= t.rows; id++ {
		want += ownerOf(id)
	}
	if count != t.rows || sum != want {
		return fmt.Errorf("%s has %d rows that sum to %d, not %d that sum to %d", t.name, count, sum, t.rows, want)
	}
	return nil
}

func (t table) pointQuery() string {
	return "SELECT owner, name, price FROM " + t.name + " WHERE id = "
}

func (t table) readByText(ctx context.Context, db *sql.DB) error {
	return t.read(ctx, func(id int) *sql.Row { return db.QueryRow(t.pointQuery() + strconv.Itoa(id)) })
}

func (t table) readPrepared(ctx context.Context, db *sql.DB) error {
	prepared, err := db.PrepareContext(ctx, t.pointQuery()+"?")
	if err != nil {
		return err
	}
	return errors.Join(t.read(ctx, func(id int) *sql.Row { return prepared.QueryRow(id) }), prepared.Close())
}

// read checks ctx between queries: watching it during each would add the same cost to both servers, and flatter the ratio.
func (t table) read(ctx context.Context, query func(id int) *sql.Row) error {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 0; n < *reads && ctx.Err() == nil; n++ {
		id := 1 + random.IntN(t.rows)
		var owner int
		var name, price string
		if err := query(id).Scan(&owner, &name, &price); err != nil {
			return err
		}
		if owner != ownerOf(id) || name != nameOf(id) {
			return fmt.Errorf("row %d reads as %d, %q", id, owner, name)
		}
	}
	return ctx.Err()
}
