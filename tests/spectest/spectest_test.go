package spectest_test

import (
	"testing"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/tests/spectest"
)

func TestScriptsCallGoFunctions(t *testing.T) {
	fare := engine.Func1(func(stops int64) (int64, error) { return (stops-4)*(stops-4) + 2, nil })
	spectest.Run(t, "testdata/*.sql", spectest.Options{Functions: map[string]engine.Function{"fare": fare}})
}
