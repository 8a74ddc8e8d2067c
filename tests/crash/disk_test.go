package crash

import (
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/choosedb/choosedb/engine"
)

const dataDir = "/choosedb-test/data" // on a disk in memory

// fault is a way in which a disk fails.
type fault struct {
	name    string
	err     error
	lasting bool
	kinds   []errorfs.OpKind // nil for all that write
}

var faults = []fault{
	{"one failed write", syscall.EIO, false, []errorfs.OpKind{errorfs.OpFileWrite}},
	{"one failed sync", syscall.EIO, false, []errorfs.OpKind{errorfs.OpFileSync, errorfs.OpFileSyncData, errorfs.OpFileSyncTo}},
	{"a full disk", syscall.ENOSPC, true, []errorfs.OpKind{errorfs.OpCreate, errorfs.OpFileWrite, errorfs.OpFilePreallocate}},
	{"a dead disk", syscall.EIO, true, nil},
}

// mount makes memory the disk of engines that open from now on. The fault strikes when the returned count
// of its operations has run down to zero.
func mount(t *testing.T, memory *vfs.MemFS, f fault) *atomic.Int64 {
	left, before := new(atomic.Int64), vfs.Default
	left.Store(math.MaxInt64)
	t.Cleanup(func() { vfs.Default = before })
	vfs.Default = errorfs.Wrap(memory, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if op.Kind.ReadOrWrite() != errorfs.OpIsWrite || f.kinds != nil && !slices.Contains(f.kinds, op.Kind) {
			return nil
		}
		if n := left.Add(-1); n == 0 || n < 0 && f.lasting {
			return &fs.PathError{Op: "write", Path: op.Path, Err: f.err}
		}
		return nil
	}))
	return left
}

// cutPower returns what is left of a disk: all that was synced, and a random part of the rest.
func cutPower(memory *vfs.MemFS, random *rand.Rand) *vfs.MemFS {
	return memory.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 50 * random.IntN(3), RNG: random})
}

// workUntilFailure runs all writers until each has met the fault.
func workUntilFailure(t *testing.T, e *engine.Engine, done progress, f fault) progress {
	steps := make([]int, len(writers))
	var working sync.WaitGroup
	for i, w := range writers {
		steps[i] = done[w.name]
		working.Go(func() {
			err := w.work(e, steps[i], func(n int) bool {
				steps[i] = n
				return n < done[w.name]+100_000
			})
			if err == nil || !strings.Contains(err.Error(), f.err.Error()) {
				t.Errorf("%s: got %v, want %v", w.name, err, f.err)
			}
		})
	}
	working.Wait()
	acknowledged := progress{}
	for i, w := range writers {
		acknowledged[w.name] = steps[i]
	}
	return acknowledged
}

func TestTheDiskFailsWhileWritingAndSolving(t *testing.T) {
	for _, f := range faults {
		t.Run(f.name, func(t *testing.T) {
			memory, random, done := vfs.NewCrashableMem(), rand.New(rand.NewPCG(*seed, 1)), progress{}
			mount(t, memory, f)
			create(t, dataDir)
			for range (*rounds + 1) / 2 {
				left := mount(t, memory, f)
				e := open(t, dataDir)
				done = recovered(t, e, done)
				left.Store(1 + random.Int64N(300))
				done = workUntilFailure(t, e, done, f)
				recovered(t, e, done) // reading goes on
				if err := e.Close(); !errors.Is(err, f.err) {
					t.Fatalf("Close: got %v, want %v", err, f.err)
				}
				memory = cutPower(memory, random)
			}
			mount(t, memory, f)
			t.Logf("steps: %v", recovered(t, open(t, dataDir), done))
		})
	}
}

// usedDisk holds a database whose log has yet to be replayed.
func usedDisk(t *testing.T) (*vfs.MemFS, progress) {
	memory, done := vfs.NewCrashableMem(), progress{}
	mount(t, memory, fault{})
	create(t, dataDir)
	e := open(t, dataDir)
	for _, w := range writers {
		must(t, w.work(e, 0, func(n int) bool { return n < 2 }))
		done[w.name] = 2
	}
	return memory.CrashClone(vfs.CrashCloneCfg{}), done
}

func TestAFullDiskOpensForReading(t *testing.T) {
	memory, done := usedDisk(t)
	mount(t, memory, faults[2]).Store(0)
	e := open(t, dataDir)
	recovered(t, e, done)
	if err := connect(t, e).run(noteStep(3)...); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("writing: got %v, want %v", err, syscall.ENOSPC)
	}
}

// The fault strikes at each operation of Open in turn.
func TestTheDiskFailsWhileOpening(t *testing.T) {
	used, done := usedDisk(t)
	random := rand.New(rand.NewPCG(*seed, 2))
	failEverywhere := func(t *testing.T, disk *vfs.MemFS, f fault, check func(*engine.Engine)) {
		for n, struck := int64(1), true; struck; n++ {
			memory := disk.CrashClone(vfs.CrashCloneCfg{})
			left := mount(t, memory, f)
			left.Store(n)
			e, err := engine.Open(engine.Options{Dir: dataDir})
			if struck = left.Load() <= 0; err == nil {
				check(e)
				err = e.Close()
			}
			if err != nil && !errors.Is(err, f.err) {
				t.Fatalf("operation %d: got %v, want %v", n, err, f.err)
			}
			mount(t, cutPower(memory, random), f)
			e = open(t, dataDir)
			check(e)
			must(t, connect(t, e).run("CREATE TABLE later (a INT)"))
			must(t, e.Close())
		}
	}
	for _, f := range faults {
		t.Run(f.name+", new folder", func(t *testing.T) {
			failEverywhere(t, vfs.NewCrashableMem(), f, func(e *engine.Engine) { connect(t, e).expect(t, "SHOW TABLES", "") })
		})
		t.Run(f.name+", used folder", func(t *testing.T) {
			failEverywhere(t, used, f, func(e *engine.Engine) { recovered(t, e, done) })
		})
	}
}
