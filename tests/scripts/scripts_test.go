// Package scripts tests the language with the SQL scripts in this folder.
package scripts

import (
	"flag"
	"testing"

	"github.com/choosedb/choosedb/tests/spectest"
)

var update = flag.Bool("update", false, "rewrite the scripts' expected output")

func TestScripts(t *testing.T) { spectest.Run(t, "*.sql", spectest.Options{Update: *update}) }
