package analyzer_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/analyzer"
)

func ExampleSatisfiable() {
	between := []analyzer.Comparison{
		analyzer.Compare("x", analyzer.Greater, analyzer.Constant("1")),
		analyzer.Compare("x", analyzer.Less, analyzer.Constant("3")),
		analyzer.Compare("x", analyzer.NotEqual, analyzer.Constant("2")),
	}
	fmt.Println(analyzer.Satisfiable(analyzer.Variables{"x": analyzer.Integer}, between))
	fmt.Println(analyzer.Satisfiable(analyzer.Variables{"x": analyzer.Real}, between))
	// Output:
	// no map[] <nil>
	// yes map[x:1.1] <nil>
}

func ExampleImplies() {
	variables := analyzer.Variables{"ordered": analyzer.Date, "shipped": analyzer.Date}
	given := []analyzer.Comparison{
		analyzer.Compare("ordered", analyzer.Greater, analyzer.Constant("2026-02-27")),
		analyzer.Compare("ordered", analyzer.Less, analyzer.Variable("shipped")),
	}
	claims := []analyzer.Comparison{
		analyzer.Compare("shipped", analyzer.GreaterOrEqual, analyzer.Constant("2026-03-01")),
	}
	fmt.Println(analyzer.Implies(variables, given, claims))
	// Output: yes <nil>
}

func ExampleEquivalent() {
	a := []analyzer.Comparison{analyzer.Compare("city", analyzer.Equal, analyzer.Constant("Málaga"))}
	b := []analyzer.Comparison{analyzer.Compare("city", analyzer.Equal, analyzer.Constant("MALAGA"))}
	fmt.Println(analyzer.Equivalent(analyzer.Variables{"city": analyzer.Text("utf8mb4_0900_ai_ci")}, a, b))
	fmt.Println(analyzer.Equivalent(analyzer.Variables{"city": analyzer.Text("utf8mb4_0900_bin")}, a, b))
	// Output:
	// yes <nil>
	// no <nil>
}

var sampleVariables = analyzer.Variables{
	"i": analyzer.Integer, "j": analyzer.Integer, "r": analyzer.Real, "d": analyzer.Date,
	"s": analyzer.Text("utf8mb4_0900_bin"), "t": analyzer.Text("UTF8MB4_0900_BIN"), "l": analyzer.Text("latin1_bin"),
}

// conjunction reads "i < j, s = 'a".
func conjunction(text string) (all []analyzer.Comparison) {
	for part := range strings.SplitSeq(text, ", ") {
		words := strings.SplitN(part, " ", 3)
		c := analyzer.Comparison{Left: analyzer.Variable(words[0]), Right: analyzer.Variable(words[2])}
		for op := analyzer.Less; op <= analyzer.GreaterOrEqual; op++ {
			if op.String() == words[1] {
				c.Op = op
			}
		}
		if constant, ok := strings.CutPrefix(words[2], "'"); ok {
			c.Right = analyzer.Constant(constant)
		}
		all = append(all, c)
	}
	return all
}

func TestSatisfiableInEachDomain(t *testing.T) {
	// Each has one solution in the variables that it names, or none.
	for text, want := range map[string]analyzer.Witness{
		"i > '0.5, i < r, r <= '1.25, r >= '1.250":   {"i": "1", "r": "1.25"},
		"i = r, r > '0, r < '1":                      nil,
		"i >= '010, i <= '10.":                       {"i": "10"},
		"i > '99999999999999999999, i <= j, j < '-1": nil,
		"d > '2024-02-28, d < '2024-03-01":           {"d": "2024-02-29"},
		"d > '2023-02-28, d < '2023-03-01":           nil,
		"d > '9999-12-31":                            nil,
		"d < '0001-01-02":                            {"d": "0001-01-01"},
		"s < '":                                      nil,
		"s < t, t <= '\x00":                          {"s": "", "t": "\x00"},
		"s > 'a, s < 'a\x00":                         nil,
		"s > 'a, s < 'a\x00\x00":                     {"s": "a\x00"},
		"s > 'a, s < t, t < 'a\x00\x00":              nil,
		"s > 'a, s < t, t < 'a\x01":                  {},
		"s > 'a, s < t, t < 'b":                      {},
		"s = 'a, t = 'a , s = t":                     nil,
	} {
		answer, witness, err := analyzer.Satisfiable(sampleVariables, conjunction(text))
		if err != nil || answer != map[bool]analyzer.Answer{true: analyzer.Yes, false: analyzer.No}[want != nil] {
			t.Errorf("%q: got %v, %v", text, answer, err)
		}
		if answer != analyzer.Yes {
			continue
		}
		var values []analyzer.Comparison
		for name, value := range witness {
			values = append(values, analyzer.Compare(name, analyzer.Equal, value))
		}
		if meets, err := analyzer.Implies(sampleVariables, values, conjunction(text)); meets != analyzer.Yes {
			t.Errorf("%q: the witness %q gives %v, %v", text, witness, meets, err)
		}
		maps.DeleteFunc(witness, func(name analyzer.Variable, _ analyzer.Constant) bool { _, named := want[name]; return !named })
		if !maps.Equal(witness, want) {
			t.Errorf("%q: got %q, want %q", text, witness, want)
		}
	}
}

func TestEquivalentNeedsBothDirections(t *testing.T) {
	for sides, want := range map[[2]string]analyzer.Answer{
		{"i < '3", "i <= '2"}:             analyzer.Yes,
		{"r < '3", "r <= '2"}:             analyzer.No,
		{"r <= '2", "r < '3"}:             analyzer.No,
		{"i <= j, i <> j", "j > i"}:       analyzer.Yes,
		{"s <> '", "s >= '\x00"}:          analyzer.Yes,
		{"d >= '0001-01-01", "s >= '"}:    analyzer.Yes,
		{"s > 'a, s <= 'b", "s = 'b"}:     analyzer.No,
		{"i < j, j < i", "r < '0, r > r"}: analyzer.Yes,
	} {
		if got, err := analyzer.Equivalent(sampleVariables, conjunction(sides[0]), conjunction(sides[1])); got != want || err != nil {
			t.Errorf("%q: got %v, %v, want %v", sides, got, err, want)
		}
	}
}

func TestBadComparisons(t *testing.T) {
	for text, want := range map[string]string{
		"i < j, x < i":                      `comparison 2, of "x": variable "x" is not declared`,
		"i < x":                             `variable "x" is not declared`,
		"i ? j":                             "Op(0) is not a comparison",
		"i < d":                             `cannot compare integer with "d", which is date`,
		"s < l":                             "which is text under latin1_bin",
		"i < '1e999999999":                  "not a decimal number",
		"r < '0x10":                         "not a decimal number",
		"r < '" + strings.Repeat("9", 1001): "at most 1000 characters",
		"d < '2023-02-29":                   "not a date",
		"d < '0000-01-01":                   "not a date",
		"s < '\xff":                         "not valid text",
		"l < '語":                            "character set latin1",
	} {
		answer, err := analyzer.Implies(sampleVariables, nil, conjunction(text))
		if answer != analyzer.Unknown || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, %v, want %s", text, answer, err, want)
		}
	}
	for domain, want := range map[analyzer.Domain]string{
		"":                      "unknown domain",
		analyzer.Text(""):       "unknown collation",
		analyzer.Text("french"): `unknown collation "french"`,
		analyzer.Integer:        "must be a Variable or a Constant",
	} {
		_, _, err := analyzer.Satisfiable(analyzer.Variables{"x": domain}, []analyzer.Comparison{{Left: "x", Op: analyzer.Less}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", domain, err, want)
		}
	}
}
