//go:build unix

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

const measureCommand = "measure-one-run"

// measurement is one run of a program.
type measurement struct {
	Output  string // with its errors
	Seconds float64
	Bytes   int64 // peak resident memory
	Late    bool  // it was ended at the limit
}

// measure runs a program from a fresh copy of this one, since on Linux a child's peak memory starts at its parent's.
func measure(limit time.Duration, command ...string) (m measurement, err error) {
	self, err := os.Executable()
	if err != nil {
		return m, err
	}
	fresh := exec.Command(self, append([]string{measureCommand, limit.String()}, command...)...)
	fresh.Stderr = os.Stderr
	output, err := fresh.Output()
	if err == nil {
		err = json.Unmarshal(output, &m)
	}
	return m, err
}

// measureHere takes a limit and a command, and prints the measurement. The exit code is left out: the output says more.
func measureHere(args []string) error {
	if len(args) < 2 {
		return errors.New("name a limit and a command")
	}
	limit, err := time.ParseDuration(args[0])
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	var output bytes.Buffer
	command := exec.CommandContext(ctx, args[1], args[2:]...)
	command.Stdout, command.Stderr = &output, &output
	began := time.Now()
	if err = command.Run(); command.ProcessState == nil {
		return err
	}
	m := measurement{Output: output.String(), Seconds: time.Since(began).Seconds(), Late: err != nil && ctx.Err() != nil}
	if m.Bytes = int64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss); runtime.GOOS != "darwin" {
		m.Bytes <<= 10
	}
	return json.NewEncoder(os.Stdout).Encode(m)
}
