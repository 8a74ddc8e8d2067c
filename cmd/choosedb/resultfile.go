package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// resultFile takes its name only once it is whole, so a failure leaves an earlier file as it was. Nil stands for none.
type resultFile struct {
	name   string
	file   *os.File
	target string // where file moves to; empty for a device or a pipe, which is written directly
}

// newResultFile fails at once if the name cannot be written, or is one of the other files of the run.
func newResultFile(name string, others []string) (*resultFile, error) {
	if name == "" {
		return nil, nil
	}
	for _, other := range others {
		if other != "-" && namesOneFile(name, other) {
			return nil, cannotWrite(name, errors.New("this run already uses that file"))
		}
	}
	f := &resultFile{name: name, target: name}
	if err := f.open(); err != nil {
		f.discard()
		return nil, cannotWrite(name, err)
	}
	return f, nil
}

func (f *resultFile) open() (err error) {
	existing, statErr := os.Stat(f.name)
	if statErr == nil {
		file, err := os.OpenFile(f.name, os.O_WRONLY, 0)
		if err != nil || !existing.Mode().IsRegular() {
			f.file, f.target = file, ""
			return err
		}
		_ = file.Close() // it only showed that we may write
		if f.target, err = filepath.EvalSymlinks(f.name); err != nil {
			return err
		}
	} else if !errors.Is(statErr, fs.ErrNotExist) {
		return statErr
	}
	draft := filepath.Join(filepath.Dir(f.target), ".choosedb-"+rand.Text())
	if f.file, err = os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err == nil && statErr == nil {
		_ = f.file.Chmod(existing.Mode().Perm()) // some file systems have no modes
	}
	return err
}

func (f *resultFile) keep() error {
	if f == nil {
		return nil
	}
	err := f.file.Close()
	if err == nil && f.target != "" {
		err = os.Rename(f.file.Name(), f.target)
	}
	return cannotWrite(f.name, err)
}

// discard does nothing after keep.
func (f *resultFile) discard() {
	if f == nil || f.file == nil {
		return
	}
	_ = f.file.Close()
	if f.target != "" {
		_ = os.Remove(f.file.Name())
	}
}

func namesOneFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	if errA != nil || errB != nil {
		return filepath.Clean(a) == filepath.Clean(b)
	}
	return first.Mode().IsRegular() && os.SameFile(first, second)
}

func cannotWrite(name string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // its path is the draft's
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}
