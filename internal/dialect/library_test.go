package dialect

import (
	"slices"
	"testing"

	"github.com/dolthub/go-mysql-server/memory"
)

// A rule that a new version of the library renames would otherwise be left out without a word.
func TestNamedRulesExist(t *testing.T) {
	var names []string
	for _, batch := range NewAnalyzer(memory.NewDBProvider(), Parser()).Batches {
		for _, rule := range batch.Rules {
			names = append(names, rule.Id.String())
		}
	}
	for _, name := range slices.Concat(queryValidations, simpleSelectRules) {
		if !slices.Contains(names, name) {
			t.Errorf("the library has no rule %s", name)
		}
	}
}
