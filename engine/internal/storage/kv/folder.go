package kv

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// Format is the version of the stored format that this code reads and writes.
const Format = 1

const (
	markerFile   = "CHOOSEDB"
	markerDraft  = "CHOOSEDB.tmp"
	markerPrefix = "ChooseDB format "
)

// The reasons for which Open refuses a folder.
var (
	ErrForeignFolder = errors.New("the folder is not empty and holds no ChooseDB database")
	ErrNewerFormat   = errors.New("the folder was written by a newer version of ChooseDB")
	ErrInUse         = errors.New("the folder is in use by another process or engine")
)

// harmlessFiles may stand in a folder that counts as empty.
var harmlessFiles = []string{"LOCK", markerDraft, "lost+found", ".DS_Store"}

// claimFolder locks dir and, if it is new, marks it as ours. It writes nothing to a folder that it refuses.
func claimFolder(files vfs.FS, dir string) (*pebble.Lock, error) {
	marked, err := inspectFolder(files, dir)
	if err != nil {
		return nil, err
	}
	if err := makeFolder(files, dir); err != nil {
		return nil, err
	}
	lock, err := pebble.LockDirectory(dir, files)
	if err != nil {
		if _, cannotCreate := errors.AsType[*fs.PathError](err); cannotCreate {
			return nil, err
		}
		return nil, fmt.Errorf("%w (%v)", ErrInUse, err)
	}
	if !marked {
		if err := writeMarker(files, dir); err != nil {
			return nil, errors.Join(err, lock.Close())
		}
	}
	return lock, nil
}

func inspectFolder(files vfs.FS, dir string) (marked bool, err error) {
	names, err := files.List(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	if slices.Contains(names, markerFile) {
		return true, checkMarker(files, dir)
	}
	for _, name := range names {
		if !slices.Contains(harmlessFiles, name) {
			return false, ErrForeignFolder
		}
	}
	return false, nil
}

func checkMarker(files vfs.FS, dir string) error {
	file, err := files.Open(files.PathJoin(dir, markerFile))
	if err != nil {
		return err
	}
	text, err := io.ReadAll(io.LimitReader(file, 256))
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	line, _, _ := strings.Cut(string(text), "\n")
	number, ours := strings.CutPrefix(line, markerPrefix)
	format, err := strconv.Atoi(number)
	if !ours || err != nil || format < 1 {
		return ErrForeignFolder
	}
	if format > Format {
		return fmt.Errorf("%w: it has format %d, and this version reads format %d", ErrNewerFormat, format, Format)
	}
	return nil
}

// makeFolder creates dir and its missing parents so that they survive a crash.
func makeFolder(files vfs.FS, dir string) error {
	if _, err := files.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	parent := files.PathDir(dir)
	if parent != dir {
		if err := makeFolder(files, parent); err != nil {
			return err
		}
	}
	if err := files.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	return syncFolder(files, parent)
}

func writeMarker(files vfs.FS, dir string) error {
	draft := files.PathJoin(dir, markerDraft)
	file, err := files.Create(draft, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, "%s%d\n", markerPrefix, Format)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := files.Rename(draft, files.PathJoin(dir, markerFile)); err != nil {
		return err
	}
	return syncFolder(files, dir)
}

func syncFolder(files vfs.FS, dir string) error {
	folder, err := files.OpenDir(dir)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
