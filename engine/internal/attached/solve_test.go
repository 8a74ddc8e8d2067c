package attached_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/choosedb/choosedb/engine"
)

const (
	ward = `CREATE TABLE staff (id INT PRIMARY KEY, active BOOL, photo BLOB); CREATE TABLE days (day INT);
		CREATE TABLE sick (who INT, week INT, place POINT); CREATE TABLE rota (day INT, who INT);
		INSERT INTO staff VALUES (1, 1, ''), (2, 1, ''), (3, 1, ''), (4, 0, ''); INSERT INTO days VALUES (1), (2);
		INSERT INTO sick VALUES (1, 7, POINT(0, 0)), (2, 6, NULL)`
	specification = `CREATE SPECIFICATION ward (
		CREATE VIEW roster AS SELECT day, CHOOSE(NOT NULL SELECT id FROM hr.staff WHERE active = 1) AS who FROM hr.days
		CHECK well (NOT EXISTS (SELECT 1 FROM roster r JOIN hr.sick s ON s.who = r.who WHERE s.week = 7))
		MINIMIZE (SELECT SUM(who) FROM roster))`
)

func TestSolveAndWriteBack(t *testing.T) {
	f := newFixture(t, ward)
	f.run(specification, "BEGIN", "SOLVE ward", "DELETE FROM hr.rota", "INSERT INTO hr.rota SELECT * FROM roster", "COMMIT")
	f.gives("SELECT * FROM hr.rota", "1,2 2,2")
	heard := f.proxy.heard()
	assert.Contains(t, heard, "SELECT `id`, `active` FROM `staff` WHERE `active` = 1")
	assert.Contains(t, heard, "SELECT `who`, `week` FROM `sick` WHERE `week` = 7")
	assert.Equal(t, strings.Count(heard, "FROM `sick` WHERE `week` = 7"), strings.Count(heard, "FROM `sick`")-
		strings.Count(heard, "COLUMNS FROM `sick`")-strings.Count(heard, "UNSIGNED)) FROM `sick`"), "the model is built from filtered rows too")
	f.gives("SHOW SPECIFICATIONS", "ward,idle,optimal,4,0,<nil>")
	f.remote(t, "UPDATE sick SET week = 7")
	f.gives("SHOW SPECIFICATIONS", "ward,idle,optimal,4,1,<nil>")
	for _, evaluator := range []string{"compiled", "joins", "recompute"} {
		f.run("SOLVE ward WITH (start = 'fresh', move_limit = 200, evaluator = '" + evaluator + "')")
		f.gives("SELECT who FROM roster", "3 3")
	}
}

func TestASolveReadsOneSnapshot(t *testing.T) {
	f := newFixture(t, ward)
	var once sync.Once
	f.options.Functions = map[string]engine.Function{"meddle": engine.Func1(func(day int64) (_ int64, err error) {
		once.Do(func() { _, err = f.admin.Exec("UPDATE " + f.schema + ".sick SET week = 7") })
		return day, err
	})}
	_, c := open(t, f.options)
	c.run(strings.Replace(specification, "SELECT day,", "SELECT meddle(day) AS day,", 1), "SOLVE ward")
	c.gives("SELECT who FROM roster", "2 2")
	c.gives("SELECT COUNT(*) FROM hr.sick WHERE week = 7", "2")
}

func TestLiveSpecificationsPoll(t *testing.T) {
	f := newFixture(t, ward)
	f.run(specification, "START SPECIFICATION ward", "AWAIT SPECIFICATION ward")
	repairs := f.engine.Subscribe(context.Background(), "main", "ward")
	f.remote(t, "INSERT INTO rota VALUES (1, 1); UPDATE sick SET week = week")
	f.proxy.heard()
	polls := 0
	require.Eventually(t, func() bool {
		polls += strings.Count(f.proxy.heard(), "UNSIGNED)) FROM `sick`")
		return polls >= 5
	}, time.Minute, 10*time.Millisecond)
	require.Empty(t, repairs, "nothing that it reads has changed")

	repaired := func(want string) {
		select {
		case <-repairs:
		case <-time.After(20 * time.Second):
			t.Fatal("no repair came")
		}
		f.gives("SELECT who FROM roster", want)
	}
	f.remote(t, "UPDATE sick SET week = 7")
	repaired("3 3")

	f.proxy.down.Store(true)
	f.proxy.cut()
	f.fails("AWAIT SPECIFICATION ward", "attached database hr")
	assert.Contains(t, f.run("SHOW SPECIFICATIONS"), "cannot reach the attached database hr")
	f.gives("SELECT who FROM roster", "3 3")
	f.remote(t, "UPDATE sick SET who = 3 WHERE who = 1")
	f.proxy.down.Store(false)
	repaired("1 1")
}

func TestAFolderOpensWithoutItsAttachment(t *testing.T) {
	f := newFixture(t, ward)
	f.options.Dir, f.options.PollInterval = t.TempDir(), time.Hour
	e, c := open(t, f.options)
	c.run(specification, "START SPECIFICATION ward", "AWAIT SPECIFICATION ward")
	f.remote(t, "UPDATE sick SET week = 7")
	c.run("AWAIT SPECIFICATION ward") // does not wait for a poll
	require.NoError(t, e.Close())
	files, err := filepath.Glob(filepath.Join(f.options.Dir, "*"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		content, _ := os.ReadFile(file)
		assert.False(t, bytes.Contains(content, []byte(password)), file)
	}

	e, c = open(t, engine.Options{Dir: f.options.Dir})
	c.gives("SELECT who FROM roster", "3 3")
	c.fails("SOLVE ward", "database not found: hr")
	c.fails("AWAIT SPECIFICATION ward", "database not found: hr")
	assert.Contains(t, c.run("SHOW SPECIFICATIONS"), "database not found: hr")
	c.run("CREATE DATABASE hr")
	require.NoError(t, e.Close())
	_, err = engine.Open(f.options)
	assert.ErrorContains(t, err, "a local database has that name")
}
