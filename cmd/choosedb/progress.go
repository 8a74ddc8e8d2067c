package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/choosedb/choosedb/engine"
)

const (
	redrawEvery = 100 * time.Millisecond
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

func (l *progressLine) show(p engine.Progress) {
	if p.Elapsed < l.drawnAt+redrawEvery {
		return
	}
	l.drawnAt = p.Elapsed
	line := describeProgress(p)
	if width, _, err := term.GetSize(l.fd); err == nil && 0 < width && width <= len(line) {
		line = line[:width-1] // a line that wraps could not be erased
	}
	_, _ = io.WriteString(l.terminal, eraseLine+line) // the solve goes on without it
}

func (l *progressLine) clear() {
	if l != nil && l.drawnAt > 0 {
		l.drawnAt = 0
		_, _ = io.WriteString(l.terminal, eraseLine)
	}
}

func describeProgress(p engine.Progress) string {
	parts := []string{fmt.Sprintf("%s %.1f s", p.Phase, p.Elapsed.Seconds())}
	if p.Phase == "building" {
		return parts[0]
	}
	if p.Objective != "" {
		parts = append(parts, "best "+string(p.Objective))
	} else {
		parts = append(parts, fmt.Sprintf("violations %d", p.Violations))
	}
	if p.Bound != "" {
		parts = append(parts, "bound "+string(p.Bound))
	}
	return strings.Join(append(parts, roughly(p.Moves)+" moves"), ", ") + " (Ctrl-C keeps the best)"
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
