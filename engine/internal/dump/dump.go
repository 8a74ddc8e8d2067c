// Package dump writes a store as a script that restores it.
//
// Before it writes anything, it runs all definitions on an empty engine and reads them back. That finds an order in
// which they can be created, and any that would not come back as it is.
package dump

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"

	"github.com/choosedb/choosedb/engine/internal/storage"
)

// Source is an engine, as root sees it in the transaction of the context.
type Source struct {
	Context  *sql.Context
	Store    *storage.Store
	Analyzer *analyzer.Analyzer
}

// Stage is an empty engine, with one session.
type Stage interface {
	Run(script string) error
	Snapshot() (_ Source, end func(), _ error)
}

const (
	heading = "-- A ChooseDB dump. Restore it into a new folder: choosedb run --data DIR FILE\n" +
		"SET foreign_key_checks = 0;\n"
	ending = "SET foreign_key_checks = 1;\n-- The end of the dump.\n"
	// failure keeps a restore from taking the part before it for the whole.
	failure = "\nTHE DUMP FAILED HERE AND IS NOT COMPLETE;\n"
)

// script writes statements, and keeps track of the session that runs them.
type script struct {
	out            *bufio.Writer // it keeps its first error for Flush
	database, mode string
}

func (s *script) write(texts ...string) {
	for _, text := range texts {
		_, _ = s.out.WriteString(text)
	}
}

func (s *script) enter(database, mode string) {
	if mode != s.mode {
		s.write(setMode(mode))
	}
	if database != s.database && database != "" {
		s.write(use(database))
		s.database = database
	}
	s.mode = mode
}

func setMode(mode string) string { return "SET sql_mode = " + quoteText(mode) + ";\n" }

func use(database string) string { return "USE " + quoteName(database) + ";\n" }

func (s *script) define(definitions ...definition) {
	for _, d := range definitions {
		s.write("\n")
		s.enter(d.database, d.mode)
		s.write(d.text)
	}
}

// Write writes the whole source, and holds one statement at a time of a table's rows.
func Write(w io.Writer, source Source, stage Stage) error {
	schema, err := readSchema(source)
	if err != nil {
		return err
	}
	if err := schema.rehearse(stage); err != nil {
		return err
	}
	s := &script{out: bufio.NewWriterSize(w, 1<<16)}
	s.write(heading)
	if err := schema.writeTo(s, source); err != nil {
		s.write(failure)
		_ = s.out.Flush() // the first error says more
		return err
	}
	s.write(ending)
	return s.out.Flush()
}

func (c *schema) writeTo(s *script, source Source) error {
	s.define(slices.Concat(c.databases, c.tables, c.foreignKeys)...)
	s.write("\n")
	for _, t := range c.tables {
		s.enter(t.database, t.mode)
		if err := writeRows(s, source, t.table); err != nil {
			return fmt.Errorf("cannot dump %s: %w", t.what, err)
		}
	}
	s.define(slices.Concat(c.dependents, c.triggers, c.accounts)...)
	if err := c.writeSolutions(s, source); err != nil {
		return err
	}
	s.write("\n")
	s.enter(c.home, c.usualMode)
	return nil
}

// rehearse sorts the dependents, and fails if any definition cannot be restored.
func (c *schema) rehearse(stage Stage) error {
	create := func(d definition) error {
		text := setMode(d.mode)
		if d.database != "" {
			text += use(d.database)
		}
		if err := stage.Run(text + d.text); err != nil {
			return fmt.Errorf("cannot dump %s, which could not be created again; mend or drop it: %w", d.what, err)
		}
		return nil
	}
	inOrder := func(groups ...[]definition) error {
		for _, d := range slices.Concat(groups...) {
			if err := create(d); err != nil {
				return err
			}
		}
		return nil
	}
	if err := stage.Run(heading); err != nil {
		return err
	}
	if err := inOrder(c.databases, c.tables, c.foreignKeys); err != nil {
		return err
	}
	waiting := c.dependents
	for c.dependents = nil; len(waiting) > 0; {
		var later []definition
		var failures []error
		for _, d := range waiting {
			if err := create(d); err != nil {
				later, failures = append(later, d), append(failures, err)
			} else {
				c.dependents = append(c.dependents, d)
			}
		}
		if len(later) == len(waiting) {
			return errors.Join(failures...)
		}
		waiting = later
	}
	if err := inOrder(c.triggers, c.accounts); err != nil {
		return err
	}
	return c.compareWith(stage)
}

// gist drops what the library may add to an expression each time that it prints one.
var gist = strings.NewReplacer("(", "", ")", "", "`", "").Replace

func (c *schema) compareWith(stage Stage) error {
	source, end, err := stage.Snapshot()
	if err != nil {
		return err
	}
	defer end()
	restored, err := readSchema(source)
	if err != nil {
		return err
	}
	texts := map[string]string{}
	for _, d := range restored.all() {
		texts[d.what] = d.text
	}
	for _, d := range c.all() {
		if gist(texts[d.what]) != gist(d.text) {
			return fmt.Errorf("cannot dump %s, which would not be restored as it is:\n%swould become\n%s", d.what, d.text, texts[d.what])
		}
	}
	return nil
}
