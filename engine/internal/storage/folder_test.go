package storage

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

func listing(t *testing.T, dir string) (files string) {
	entries, err := os.ReadDir(dir)
	must(t, err)
	for _, entry := range entries {
		info, err := entry.Info()
		must(t, err)
		files += fmt.Sprintln(entry.Name(), info.Size(), info.ModTime())
	}
	return files
}

func TestRefusedFoldersAreNamedAndUntouched(t *testing.T) {
	holding := func(name, content string) string {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
		return dir
	}
	held := t.TempDir()
	open(t, Options{Dir: held})
	for dir, want := range map[string]error{
		holding("notes.txt", "mine"):               ErrForeignFolder,
		holding("CHOOSEDB", "something else"):      ErrForeignFolder,
		holding("CHOOSEDB", "ChooseDB format 2\n"): ErrNewerFormat,
		held: ErrInUse,
	} {
		before := listing(t, dir)
		if _, err := Open(Options{Dir: dir}); !errors.Is(err, want) || !strings.Contains(err.Error(), dir) {
			t.Errorf("got %v, want %v", err, want)
		}
		if after := listing(t, dir); after != before {
			t.Errorf("the folder changed from\n%s to\n%s", before, after)
		}
	}
}

func TestAcknowledgedCommitsSurviveAPowerCut(t *testing.T) {
	files := vfs.NewCrashableMem()
	c := open(t, Options{Dir: "/a/data", FS: files}).connect().run("CREATE TABLE t (a INT, KEY (a))")
	for n := 1; n <= 5; n++ {
		c.run("INSERT INTO t VALUES (1)", "BEGIN", "INSERT INTO t VALUES (2)")
		after := open(t, Options{Dir: "/a/data", FS: files.CrashClone(vfs.CrashCloneCfg{})}).connect()
		after.run("INSERT INTO t VALUES (1)").expect("SELECT SUM(a) FROM t", fmt.Sprint(n+1))
		c.run("ROLLBACK")
	}
}

func TestAFailingDiskStopsWritesButNotReads(t *testing.T) {
	var full atomic.Bool
	memory := vfs.NewCrashableMem()
	files := errorfs.Wrap(memory, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if full.Load() && op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
			return syscall.ENOSPC
		}
		return nil
	}))
	c := open(t, Options{Dir: "data", FS: files}).connect().run("CREATE TABLE t (a INT)", "INSERT INTO t VALUES (1)")
	full.Store(true)
	c.refuse("INSERT INTO t VALUES (2)", syscall.ENOSPC.Error())
	full.Store(false)
	c.refuse("INSERT INTO t VALUES (3)", "read-only until it is opened again")
	c.expect("SELECT * FROM t", "1")
	c.closed = true
	if err := c.Close(); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("Close: %v", err)
	}
	open(t, Options{Dir: "data", FS: memory}).connect().run("INSERT INTO t VALUES (4)").expect("SELECT * FROM t", "1;4")
}

// The disk fails for good at the n-th operation, for every n, while commits fill one log file after another.
func TestTheDiskMayFailAtAnyMoment(t *testing.T) {
	const commits = 12
	value := make([]byte, 600<<10)
	for n, acknowledged := int64(1), 0; acknowledged < commits; n++ {
		var left atomic.Int64
		left.Store(math.MaxInt64)
		memory := vfs.NewCrashableMem()
		files := errorfs.Wrap(memory, errorfs.InjectorFunc(func(op errorfs.Op) error {
			// A large write is many operations that are all alike, so only the others are counted.
			if op.Kind.ReadOrWrite() == errorfs.OpIsWrite && (left.Load() <= 0 || (op.Kind != errorfs.OpFileWrite && left.Add(-1) <= 0)) {
				return syscall.EIO
			}
			return nil
		}))
		c := open(t, Options{Dir: "data", FS: files}).connect()
		left.Store(n)
		for acknowledged = 0; acknowledged < commits; acknowledged++ {
			c.run("BEGIN")
			must(t, c.PutRecord(c.context(), "main", "kind", fmt.Sprint(acknowledged), value))
			if c.try("COMMIT") != nil {
				break
			}
		}
		c.expect("SHOW TABLES", "")
		c.closed = true
		_ = c.Close() // may or may not meet the failure
		after := open(t, Options{Dir: "data", FS: memory.CrashClone(vfs.CrashCloneCfg{})}).connect()
		records, err := after.ListRecords(after.context(), "main", "kind")
		if err != nil || len(records) < acknowledged || len(records) > acknowledged+1 {
			t.Fatalf("failure %d: %d commits were acknowledged, %d are there (%v)", n, acknowledged, len(records), err)
		}
		after.close()
	}
}

func TestUseAfterClose(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (a INT)", "BEGIN", "INSERT INTO t VALUES (1)")
	c.close()
	for _, statement := range []string{"SELECT * FROM t", "COMMIT", "SELECT * FROM t"} {
		c.refuse(statement, ErrClosed.Error())
	}
}
