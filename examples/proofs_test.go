package examples

import (
	"testing"

	"github.com/choosedb/choosedb/tests/spectest"
)

func TestProvedAnswers(t *testing.T) {
	for _, script := range []string{"portfolio.sql", "howto.sql", "testdata.sql", "configurator.sql"} {
		spectest.Run(t, script, spectest.Options{})
	}
}
