package crash

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/engine"
)

func expectInUse(t *testing.T, dir string) {
	t.Helper()
	e, err := engine.Open(engine.Options{Dir: dir})
	if err == nil {
		t.Errorf("%s opened twice, and closed with %v", dir, e.Close())
	} else if !strings.Contains(err.Error(), dir+": the folder is in use") {
		t.Errorf("%s: %v", dir, err)
	}
}

func TestAFolderIsInUseUnderAllItsNames(t *testing.T) {
	parent := t.TempDir()
	t.Chdir(parent)
	must(t, os.Symlink(parent, "link"))
	e := open(t, "link/data")
	for _, name := range []string{"data", "./data/", "link/data", filepath.Join(parent, "data")} {
		expectInUse(t, name)
	}
	must(t, e.Close())
	open(t, "data")
}

func TestAFolderOutlastsAChangeOfDirectory(t *testing.T) {
	parent := t.TempDir()
	t.Chdir(parent)
	create(t, "data")
	e := open(t, "data")
	t.Chdir(t.TempDir())
	const notes = 60 // enough to start new files
	must(t, writers[0].work(e, 0, func(n int) bool { return n < notes }))
	must(t, e.Close())
	recovered(t, open(t, filepath.Join(parent, "data")), progress{"notes": notes})
}

// The folder is frozen: every later version must open it. testdata/format1.sql tells how it was filled.
func TestASolvedSpecificationOfFormat1StillOpens(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/format1")))
	s := connect(t, open(t, dir))
	s.expect(t, "SHOW SPECIFICATIONS", "cargo,idle,optimal,10.15,0,;overload,idle,infeasible,,0,")
	s.expect(t, "SELECT * FROM packed", "1,3,4.10,1;2,4,5.20,0;3,5,6.05,1")
	s.expect(t, "SELECT * FROM taken", "1;3")
	s.expect(t, "SHOW SCORE FOR cargo", "light,check,0;income,maximize,10.15")
	s.expect(t, "SHOW VIOLATIONS FOR overload", `strong,1,{"id": 3}`)
	must(t, s.run("DELETE FROM crate WHERE id = 3"))
	s.expect(t, "SHOW SPECIFICATIONS", "cargo,idle,optimal,10.15,1,;overload,idle,infeasible,,1,")
	must(t, s.run("SOLVE cargo", "DROP SPECIFICATION overload"))
	s.expect(t, "SHOW SPECIFICATIONS", "cargo,idle,optimal,9.30,0,")
	s.expect(t, "SELECT * FROM taken", "1;2")
}
