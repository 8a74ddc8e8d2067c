package kv

import (
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// failStopFS keeps a failing disk from ending the process, as Pebble would on an error in its log or manifest.
//
// At the first error in writing, it freezes the folder just as a crash would, and from then on only pretends to
// write. Commits learn of that from DB.failure. Errors in table files do reach Pebble, which can bear them and
// must not read a table that was never written.
//
// Opening waits until the log has been flushed to tables, however often that fails. So on a failed disk these
// tables go to memory, and the database opens read-only with all its data.
type failStopFS struct {
	vfs.FS
	db     *DB
	spare  *vfs.MemFS // holds those tables
	opened atomic.Bool
}

// retryPause slows Pebble, which retries a failed flush at once and for ever.
const retryPause = 100 * time.Millisecond

// do makes a change to the disk, unless that has failed. It reports whether the change was made.
func (f *failStopFS) do(change func() error, hide bool) (made bool, err error) {
	if err = f.db.failed(); err == nil {
		if err = change(); err == nil {
			return true, nil
		}
		err = f.db.fail(err)
	}
	if hide {
		return false, nil
	}
	return false, err
}

func (f *failStopFS) create(name string, create func() (vfs.File, error)) (file vfs.File, err error) {
	isTable := strings.HasSuffix(name, ".sst")
	if isTable && f.db.failed() != nil {
		if !f.opened.Load() {
			return f.spare.Create(f.PathBase(name), vfs.WriteCategoryUnspecified)
		}
		time.Sleep(retryPause)
	}
	made, err := f.do(func() (err error) {
		file, err = create()
		return err
	}, !isTable)
	if !made && err == nil {
		file, err = vfs.NewMem().Create("nowhere", vfs.WriteCategoryUnspecified)
	}
	if err != nil {
		return nil, err
	}
	return &failStopFile{File: file, fs: f, hide: !isTable}, nil
}

func (f *failStopFS) isSpare(name string) bool {
	info, err := f.spare.Stat(f.PathBase(name))
	return err == nil && !info.IsDir()
}

func (f *failStopFS) Open(name string, options ...vfs.OpenOption) (vfs.File, error) {
	if f.isSpare(name) {
		return f.spare.Open(f.PathBase(name))
	}
	return f.FS.Open(name, options...)
}

func (f *failStopFS) Stat(name string) (vfs.FileInfo, error) {
	if f.isSpare(name) {
		return f.spare.Stat(f.PathBase(name))
	}
	return f.FS.Stat(name)
}

func (f *failStopFS) MkdirAll(dir string, mode os.FileMode) error {
	_, err := f.do(func() error { return f.FS.MkdirAll(dir, mode) }, true)
	return err
}

// syncBeforeMarker orders the folder's entries. Pebble names its manifest by a marker file, and syncs the folder
// only after it has made both, so a power cut could leave a marker without its manifest, or no marker.
func (f *failStopFS) syncBeforeMarker(name string) {
	if strings.HasPrefix(f.PathBase(name), "marker.") {
		_, _ = f.do(func() error { return syncFolder(f.FS, f.PathDir(name)) }, true) // do records a failure
	}
}

func (f *failStopFS) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	f.syncBeforeMarker(name)
	return f.create(name, func() (vfs.File, error) { return f.FS.Create(name, category) })
}

func (f *failStopFS) ReuseForWrite(old, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return f.create(name, func() (vfs.File, error) { return f.FS.ReuseForWrite(old, name, category) })
}

func (f *failStopFS) OpenDir(name string) (vfs.File, error) {
	return f.create("", func() (vfs.File, error) { return f.FS.OpenDir(name) })
}

func (f *failStopFS) Rename(old, name string) error {
	_, err := f.do(func() error { return f.FS.Rename(old, name) }, true)
	return err
}

// Remove spares the files that only a pretended write has made obsolete. Failing to remove one harms nothing.
func (f *failStopFS) Remove(name string) error {
	f.syncBeforeMarker(name)
	if f.db.failure.Load() != nil {
		return nil
	}
	return f.FS.Remove(name)
}

func (f *failStopFS) Unwrap() vfs.FS { return f.FS }

type failStopFile struct {
	vfs.File
	fs   *failStopFS
	hide bool
}

func (f *failStopFile) do(change func() error) error {
	_, err := f.fs.do(change, f.hide)
	return err
}

func (f *failStopFile) Write(data []byte) (int, error) {
	err := f.do(func() error {
		_, err := f.File.Write(data)
		return err
	})
	if err != nil {
		return 0, err
	}
	return len(data), nil
}

func (f *failStopFile) Sync() error     { return f.do(f.File.Sync) }
func (f *failStopFile) SyncData() error { return f.do(f.File.SyncData) }

func (f *failStopFile) SyncTo(length int64) (full bool, err error) {
	err = f.do(func() (err error) {
		full, err = f.File.SyncTo(length)
		return err
	})
	return full, err
}

func (f *failStopFile) Close() error {
	closeErr := f.File.Close()
	return f.do(func() error { return closeErr })
}
