package shell

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/choosedb/choosedb/engine"
)

func spellEscape(text string) string { return strings.ReplaceAll(text, "\x1b", `\x1b`) }

func TestAnEntryEndsWithItsLastStatement(t *testing.T) {
	for text, want := range map[string]bool{
		"": true, "-- note": true, "SELECT 1;": true, "SELECT 1; -- note": true, `SELECT 1\G`: true, "QUIT;": true, "source a b.sql": true,
		"SELECT 1": false, "SELECT ';": false, "SELECT 1; SELECT": false, "SELECT 1 -- ;": false, "/* ;": false, `SELECT '\G`: false,
		"CREATE SPECIFICATION s (CHECK (1);": false, "CREATE SPECIFICATION s (CHECK (1);\n);": true,
		"CREATE PROCEDURE p() BEGIN SELECT 1;": false, "CREATE PROCEDURE p() BEGIN SELECT 1; END;": true,
	} {
		_, got := parse(text)
		require.Equal(t, want, got, text)
	}
	entry, _ := parse(`\. 'a b.sql';`)
	require.Equal(t, Entry{Action: Source, Text: "a b.sql"}, entry)
}

func TestHistoryIsPrivateAndHoldsNoPassword(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	require.NoError(t, os.WriteFile(path, []byte("damaged\n\"\\x1b[2J\"\n"), 0o644))
	var first, second history
	require.NoError(t, first.load(path, spellEscape))
	for _, entry := range []string{"SELECT\n1;", "create user u\nidentified by 'x';", "SET PASSWORD = 'x';", "SET @dsn = 'u:x@tcp(h)/d';"} {
		_, err := first.Write(entry)
		require.NoError(t, err)
	}
	require.NoError(t, second.load(path, spellEscape))
	require.Equal(t, []string{"SELECT\n1;"}, second.entries)
	if info, err := os.Stat(path); runtime.GOOS != "windows" {
		require.NoError(t, err)
		require.EqualValues(t, 0o600, info.Mode().Perm())
	}
}

func TestCompletion(t *testing.T) {
	e, err := engine.Open(engine.Options{})
	require.NoError(t, err)
	defer func() { require.NoError(t, e.Close()) }()
	_, err = e.DB().Exec("CREATE TABLE crate (id INT, `größe` INT, `order` INT, `net kg` INT);" +
		"CREATE SPECIFICATION cargo (CREATE VIEW packed AS SELECT id, CHOOSE(BOOLEAN AS taken) FROM crate)")
	require.NoError(t, err)
	n := lookUp(e, "main")
	for text, want := range map[string]string{
		"sel|": "select", "SEL|": "SELECT", "SOLVE c|": "cargo", "SELECT * FROM |": "crate,packed", "USE ma|": "main",
		"SELECT p.| FROM packed AS p": "id,taken", "SELECT tak|": "taken", "SELECT crate.o|": "`order`",
		"SELECT grö|": "`größe`", "SELECT `net k|": "`net kg`", "SOLVE cargo WITH (seed = 1, ti|": "time_limit",
		"source shell_t|": "shell_test.go",
	} {
		before, after, _ := strings.Cut(text, "|")
		_, got := n.complete(before, after)
		require.Equal(t, want, strings.Join(got, ","), text)
	}
}

func TestPointCountsCellsOfTheScreen(t *testing.T) {
	statement := engine.Statement{SQL: "SELECT '日\x1b' oops", Line: 3, Column: 5}
	require.Equal(t, "  SELECT '日\\x1b' oops\n                  ^", Point(statement, &engine.Error{Line: 3, Column: 17}, spellEscape))
}
