package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/report"
)

const (
	redrawEvery = 100 * time.Millisecond
	curveWidth  = 12
	eraseLine   = "\r\x1b[K"
)

// progressLine is one line on a terminal that a running solve keeps rewriting. Nil stands for no terminal.
type progressLine struct {
	terminal io.Writer
	fd       int
	drawnAt  time.Duration // in the solve's own time; zero while nothing is shown
}

func newProgressLine(stderr io.Writer) *progressLine {
	fd, ok := terminalOf(stderr)
	if !ok || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return &progressLine{terminal: stderr, fd: fd}
}

func (l *progressLine) show(p engine.Progress, trace *report.Trace) {
	if l == nil || p.Elapsed < l.drawnAt+redrawEvery {
		return
	}
	l.drawnAt = p.Elapsed
	width, _, err := term.GetSize(l.fd)
	if err != nil || width <= 0 {
		width = math.MaxInt
	}
	// A line that wraps could not be erased.
	line := describeProgress(p, trace.Curve(p.Elapsed, curveWidth), width-1)
	_, _ = io.WriteString(l.terminal, eraseLine+line) // the solve goes on without it
}

func (l *progressLine) clear() {
	if l != nil && l.drawnAt > 0 {
		l.drawnAt = 0
		_, _ = io.WriteString(l.terminal, eraseLine)
	}
}

func describeProgress(p engine.Progress, curve string, width int) string {
	parts := []string{fmt.Sprintf("%s %.1f s", p.Phase, p.Elapsed.Seconds())}
	if p.Phase == "building" {
		return runewidth.Truncate(parts[0], width, "")
	}
	if p.Objective != "" {
		parts = append(parts, "best "+string(p.Objective))
	} else {
		parts = append(parts, fmt.Sprintf("violations %d", p.Violations))
	}
	if p.Bound != "" {
		parts = append(parts, "bound "+string(p.Bound))
	}
	end := " " + curve + " (Ctrl-C keeps the best)"
	if line := strings.Join(append(parts, roughly(p.Moves)+" moves"), ", ") + end; runewidth.StringWidth(line) <= width {
		return line
	}
	return runewidth.Truncate(strings.Join(parts, ", ")+end, width, "")
}

func roughly(n int64) string {
	switch {
	case n >= 1e9:
		return fmt.Sprintf("%.1fG", float64(n)/1e9)
	case n >= 1e6:
		return fmt.Sprintf("%.1fM", float64(n)/1e6)
	}
	return fmt.Sprint(n)
}
