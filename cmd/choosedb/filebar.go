package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"
)

const (
	fileBarWidth = 24
	fileBarPause = 100 * time.Millisecond
)

// fileBar keeps one line of a terminal up to date while files are read. Elsewhere it writes nothing.
type fileBar struct {
	terminal io.Writer
	last     time.Time
	drawn    bool
}

func newFileBar(stderr io.Writer) *fileBar {
	if _, ok := terminalOf(stderr); !ok {
		return &fileBar{}
	}
	return &fileBar{terminal: stderr, last: time.Now()}
}

func (b *fileBar) show(file string, pass int, share float64) {
	if b.terminal == nil || time.Since(b.last) < fileBarPause {
		return
	}
	b.last, b.drawn = time.Now(), true
	verb, done := "checking", int(share*fileBarWidth)
	if pass > 1 {
		verb = "loading "
	}
	name := strings.Join(strings.Fields(harmless(filepath.Base(file))), " ")
	_, _ = fmt.Fprintf(b.terminal, "\r%s %s%s %3.0f%% %.20s\x1b[K", // a lost line of progress does no harm
		verb, strings.Repeat("█", done), strings.Repeat("░", fileBarWidth-done), 100*share, name)
}

func (b *fileBar) erase() {
	if b.drawn {
		_, _ = io.WriteString(b.terminal, "\r\x1b[K")
	}
}
