package server

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/go-sql-driver/mysql"

	"github.com/choosedb/choosedb/engine"
)

// makeFiles returns a folder with the folders open and open-not, each with a file "in", and links from the first to the second.
func makeFiles(t *testing.T) string {
	dir := t.TempDir()
	if err := errors.Join(
		os.MkdirAll(dir+"/open/sub", 0o700), os.Mkdir(dir+"/open-not", 0o700),
		os.WriteFile(dir+"/open/in", []byte("open\n"), 0o600), os.WriteFile(dir+"/open-not/in", []byte("private\n"), 0o600),
		os.Symlink("../open-not", dir+"/open/door"), os.Symlink("../open-not/in", dir+"/open/link"),
		os.Symlink("../open-not/new", dir+"/open/dangling"), os.Symlink("in", dir+"/open/alias"),
	); err != nil {
		t.Fatal(err)
	}
	return dir
}

func reading(name string) []string {
	return []string{"SELECT LOAD_FILE('" + name + "')", "LOAD DATA INFILE '" + name + "' INTO TABLE t"}
}

func writing(name string) []string {
	return []string{"SELECT 1 INTO OUTFILE '" + name + "1'", "SELECT 2 INTO DUMPFILE '" + name + "2'"}
}

func TestFilesAreClosed(t *testing.T) {
	_, _, db := start(t)
	dir := makeFiles(t) + "/open-not"
	must(db.Exec("CREATE TABLE t (s TEXT); CREATE TABLE u (s TEXT); CREATE VIEW v AS SELECT load_file('" + dir + "/in') AS s"))
	must(db.Exec("CREATE TRIGGER g BEFORE INSERT ON u FOR EACH ROW SET NEW.s = LOAD_FILE(NEW.s)"))
	must(db.Exec("CREATE PROCEDURE p() SELECT LOAD_FILE('" + dir + "/in')"))
	wantCode(t, db, 1290, append(reading(dir+"/in"), writing(dir+"/out")...)...)
	wantCode(t, db, 1290, "SELECT * FROM v", "INSERT INTO u VALUES ('"+dir+"/in')", "CALL p()",
		"SELECT COUNT(*) FROM t JOIN u INTO OUTFILE '"+dir+"/out'",
		"PREPARE q FROM \"SELECT 1 INTO OUTFILE '"+dir+"/out'\"; EXECUTE q")
	wantCode(t, db, 3948, "SET GLOBAL local_infile = 1; LOAD DATA LOCAL INFILE 'Reader::rows' INTO TABLE t")
	if entries := must(os.ReadDir(dir)); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}

	other := must(engine.Open(engine.Options{}))
	defer func() { _ = other.Close() }()
	rows := must(must(other.NewSession()).Execute(t.Context(), engine.Statement{SQL: reading(dir + "/in")[0]}))
	if !rows.Next() || rows.Row()[0].String != "private\n" || rows.Close() != nil {
		t.Error("the server closed the files of another engine")
	}
}

func TestOnlyTheFolderIsOpen(t *testing.T) {
	dir := makeFiles(t)
	_, _, db := startWith(t, Options{FilesDir: dir + "/open"})
	must(db.Exec("CREATE TABLE t (s TEXT)"))
	for _, name := range []string{dir + "/open-not/in", dir + "/open/../open-not/in", "../open-not/in", "../missing", "door/in", "link"} {
		wantCode(t, db, 1290, reading(name)...)
	}
	for _, name := range []string{dir + "/open-not/out", "sub/../../open-not/out", "door/out"} {
		wantCode(t, db, 1290, writing(name)...)
	}
	for _, name := range []string{"dangling", "link", "in", "."} {
		if _, err := db.Exec("SELECT 1 INTO OUTFILE '" + name + "'"); err == nil {
			t.Errorf("%s was written", name)
		}
	}
	if entries := must(os.ReadDir(dir + "/open-not")); len(entries) != 1 {
		t.Errorf("the other folder holds %v", entries)
	}

	wantCode(t, db, 0, writing("sub/out")...)
	for _, name := range []string{dir + "/open/in", "alias", "sub/out1", "sub/out2"} {
		wantCode(t, db, 0, reading(name)...)
	}
	if got := scalar(t, db, "SELECT CONCAT(GROUP_CONCAT(s ORDER BY s), LOAD_FILE('in'), LOAD_FILE('missing') IS NULL) FROM t"); got != "1,2,open,openopen\n1" {
		t.Errorf("got %q", got)
	}
}

func TestFilePrivilegeAndLocalFiles(t *testing.T) {
	_, s, root := startWith(t, Options{FilesDir: makeFiles(t) + "/open", LocalInfile: true})
	must(root.Exec(`CREATE TABLE t (s TEXT); CREATE USER ann; CREATE USER bob;
		GRANT SELECT, INSERT ON main.* TO ann; GRANT SELECT ON main.* TO bob; GRANT FILE ON *.* TO bob`))
	ann, bob := connect(t, s, "ann", ""), connect(t, s, "bob", "")
	wantCode(t, ann, 1227, append(reading("in"), writing("out")...)...)
	wantCode(t, bob, 0, append(writing("out"), reading("in")[0])...)
	if _, err := bob.Exec(reading("in")[1]); err == nil {
		t.Error("a table was loaded without INSERT")
	}

	// So many packets that their numbers wrap, each starting as one that prepares a statement does.
	mysql.RegisterReaderHandler("rows", func() io.Reader {
		packets := make([]io.Reader, 600)
		for i := range packets {
			packets[i] = strings.NewReader("\x16\n")
		}
		return io.MultiReader(packets...)
	})
	wantCode(t, ann, 0, "LOAD DATA LOCAL INFILE 'Reader::rows' INTO TABLE t")
	if got := scalar(t, ann, "SELECT COUNT(*) FROM t WHERE s = ?", "\x16"); got != "600" {
		t.Errorf("got %s rows", got)
	}
}
