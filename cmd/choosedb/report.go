package main

import (
	"bufio"
	"errors"
	"fmt"
	"regexp"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/report"
)

var showWarnings = regexp.MustCompile(`(?i)^SHOW\s+(COUNT\s*\(\s*\*\s*\)\s*)?(WARNINGS|ERRORS)\b`)

// showsWarnings tells the statements that a capture waits for: its own queries would clear the solve's warnings.
func showsWarnings(statement engine.Statement) bool { return showWarnings.MatchString(statement.SQL) }

// capture makes the page of a solve that has just ended, before another statement can change anything.
func (r *runner) capture() (err error) {
	if r.solve == nil {
		return nil
	}
	r.page, err = report.Capture(r.interrupts.begin(), r.session, *r.solve)
	r.interrupts.end()
	if r.solve = nil; err != nil {
		r.page = nil
		return fmt.Errorf("cannot make the report: %s", err.Error()) // not wrapped: its place is in no script
	}
	return nil
}

// writeReport returns the scripts' own error, with any of the report. A script that failed after its solve still gets
// the page, which often says why: no view can be read after an infeasible one.
func (r *runner) writeReport(to *resultFile, scriptErr error) error {
	if err := r.capture(); err != nil {
		return errors.Join(scriptErr, err)
	}
	if r.page == nil && scriptErr != nil {
		return scriptErr
	}
	if r.page == nil {
		return fmt.Errorf("no SOLVE ran, so there is no report to write to %s", to.name)
	}
	w := bufio.NewWriter(to.file)
	if err := errors.Join(r.page.Write(w, harmless), w.Flush()); err != nil {
		return errors.Join(scriptErr, cannotWrite(to.name, err))
	}
	return errors.Join(scriptErr, to.keep())
}
