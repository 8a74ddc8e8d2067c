package engine_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/choosedb/choosedb/engine"
)

func ExampleSession_Solve() {
	e, err := engine.Open(engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = e.Close() }()
	if _, err := e.DB().Exec(`
		CREATE TABLE job (name VARCHAR(9) PRIMARY KEY, hours INT);
		INSERT INTO job VALUES ('paint', 4), ('wire', 2), ('tile', 3), ('plumb', 5);
		CREATE SPECIFICATION site (
			CREATE VIEW given AS SELECT name, hours, CHOOSE(NOT NULL BETWEEN 1 TO 2 AS crew) FROM job
			MINIMIZE longest_day (SELECT MAX(total) FROM (SELECT SUM(hours) AS total FROM given GROUP BY crew) crews))`); err != nil {
		log.Fatal(err)
	}
	session, err := e.NewSession()
	if err != nil {
		log.Fatal(err)
	}
	var last engine.Progress
	session.OnProgress(func(p engine.Progress) { last = p })
	result, err := session.Solve(context.Background(), "site", engine.SolveOptions{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Objective, "after", last.Phase)

	_, err = session.Solve(context.Background(), "sight", engine.SolveOptions{})
	fmt.Println(errors.Is(err, engine.ErrNotFound))
	// Output:
	// optimal 7 after checking
	// true
}

func ExampleFunc2() {
	rhymes := engine.Func2(func(a, b string) (bool, error) {
		return len(a) >= 3 && strings.HasSuffix(b, a[len(a)-3:]), nil
	})
	e, err := engine.Open(engine.Options{Functions: map[string]engine.Function{"rhymes": rhymes}})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = e.Close() }()
	db := e.DB()
	if _, err := db.Exec(`
		CREATE TABLE word (text VARCHAR(9));
		INSERT INTO word VALUES ('stone'), ('light'), ('river');
		CREATE SPECIFICATION verse (
			CREATE VIEW ending AS SELECT CHOOSE(NOT NULL SELECT text FROM word)
			CHECK (SELECT rhymes('night', text) FROM ending));
		SOLVE verse`); err != nil {
		log.Fatal(err)
	}
	var answer string
	if err := db.QueryRow("SELECT text FROM ending").Scan(&answer); err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer)
	// Output: light
}
