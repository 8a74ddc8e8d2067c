package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// grace is how long a peer has to hand over its answer, once it has been interrupted.
const grace = 2 * time.Second

// peerRun is one process of another solver.
type peerRun struct {
	command []string
	// patience is the time until it is interrupted. onLine can set a new one, which counts from then.
	patience time.Duration
	onLine   func(line string) (patience time.Duration)

	interrupted bool
	exit        error
	complaints  strings.Builder
}

// run fails only if the process does not start or ctx ends, since peers differ in what an exit status means.
func (p *peerRun) run(ctx context.Context) error {
	timed, interrupt := context.WithCancel(ctx)
	defer interrupt()
	process := exec.CommandContext(timed, p.command[0], p.command[1:]...)
	process.Cancel = func() error { return process.Process.Signal(os.Interrupt) }
	process.WaitDelay, process.Stderr = grace, &p.complaints
	output, err := process.StdoutPipe()
	if err == nil {
		err = process.Start()
	}
	if err != nil {
		return err
	}
	alarm := time.AfterFunc(p.patience, interrupt)
	defer alarm.Stop()
	for lines := bufio.NewReader(output); ; {
		line, err := lines.ReadString('\n')
		if err != nil { // a line that was cut short is dropped
			break
		}
		if patience := p.onLine(strings.TrimSpace(line)); patience > 0 {
			alarm.Reset(patience)
		}
	}
	p.exit, p.interrupted = process.Wait(), timed.Err() != nil
	return ctx.Err()
}

// unfinished is the error for a run that did not reach its end. Being too slow is none.
func (p *peerRun) unfinished() error {
	if p.interrupted {
		return nil
	}
	complaints := strings.TrimSpace(p.complaints.String())
	return fmt.Errorf("it ended without a result (%v): %s", p.exit, complaints[max(0, len(complaints)-1000):])
}

// scratch writes a file into a new temporary folder.
func scratch(name string, content []byte) (file string, remove func(), err error) {
	folder, err := os.MkdirTemp("", "race")
	if err != nil {
		return "", nil, err
	}
	file, remove = filepath.Join(folder, name), func() { _ = os.RemoveAll(folder) }
	if err := os.WriteFile(file, content, 0o600); err != nil {
		remove()
		return "", nil, err
	}
	return file, remove, nil
}
