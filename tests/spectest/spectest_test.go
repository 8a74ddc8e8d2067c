package spectest

import (
	"slices"
	"strings"
	"testing"
)

const right = `-- A comment.
--! omit b
SELECT 1 AS a, 2 AS b; SELECT '
--> not output' AS c;
--> a
--> 1
--> c
--> \n--> not output

--! only b
SELECT 1 AS a, NULL AS b;
--> b
--> NULL
DROP SPECIFICATION IF EXISTS s;
--> note: specification s ...
SELECT * FROM nowhere;
--> error: line 1, column 15: table not found: nowhere
-- The end.
`

func TestARightScriptPasses(t *testing.T) {
	updated, differences, err := check(t.Context(), "x.sql", right, t.TempDir())
	if err != nil || differences != nil || updated != right {
		t.Fatalf("got %v, %q and\n%s", err, differences, updated)
	}
}

func TestAWrongScriptFailsAndIsUpdated(t *testing.T) {
	wrong := strings.NewReplacer("--> 1\n", "--> 7\n", "--> error: line 1, column 15: table not found: nowhere\n", "").Replace(right)
	updated, differences, err := check(t.Context(), "x.sql", wrong, t.TempDir())
	want := []string{
		"x.sql:3: the output differs (- expected, + got)\n  a\n- 7\n+ 1\n  c\n  \\n--> not output\n",
		"x.sql:16: the output differs (- expected, + got)\n+ error: line 1, column 15: table not found: nowhere\n",
	}
	if err != nil || !slices.Equal(differences, want) || updated != right {
		t.Fatalf("got %v, %q and\n%s", err, differences, updated)
	}
}

func TestOutputWithoutAStatementFails(t *testing.T) {
	if _, differences, err := check(t.Context(), "x.sql", "--> 1\n", t.TempDir()); err != nil || len(differences) != 1 {
		t.Fatalf("got %v, %q", err, differences)
	}
}

func TestAnUnknownDirectiveIsAnError(t *testing.T) {
	if _, _, err := check(t.Context(), "x.sql", "\n--! omitt a\n", t.TempDir()); err == nil || !strings.HasPrefix(err.Error(), "x.sql:2: unknown") {
		t.Fatalf("got %v", err)
	}
}
