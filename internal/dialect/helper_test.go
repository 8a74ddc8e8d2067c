package dialect_test

import (
	"database/sql"
	"strings"

	_ "github.com/choosedb/choosedb/engine"
)

// tester is what *testing.T and *rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

type database struct{ *sql.DB }

// open returns an empty database on one connection, after running the statements.
func open(t tester, statements ...string) database {
	t.Helper()
	db, err := sql.Open("choosedb", "")
	if err != nil {
		t.Fatalf("%v", err)
	}
	t.Cleanup(func() { _ = db.Close() })
	db.SetMaxOpenConns(1)
	for _, statement := range statements {
		database{db}.must(t, statement)
	}
	return database{db}
}

// query returns each row as its values, joined by spaces.
func (db database) query(text string, args ...any) (lines []string, err error) {
	rows, err := db.Query(text, args...)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	for rows.Next() {
		values, targets := make([]sql.NullString, len(columns)), make([]any, len(columns))
		for i := range values {
			targets[i] = &values[i]
		}
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		words := make([]string, len(values))
		for i, value := range values {
			if words[i] = value.String; !value.Valid {
				words[i] = "NULL"
			}
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines, rows.Err()
}

func (db database) must(t tester, text string, args ...any) []string {
	t.Helper()
	lines, err := db.query(text, args...)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return lines
}
