package rewrites

import (
	"math/rand/v2"
	"strconv"
	"strings"
)

// kind is as much of a type as the generator needs, to write valid statements that have one right answer.
type kind int

const (
	integer kind = iota
	huge         // BIGINT UNSIGNED: arithmetic on it may overflow
	decimal
	float  // few enough bits that its sums are exact, in any order
	double // its sums depend on the order of the rows
	date
	datetime
	binaryText
	caselessText
	anyCase // caseless text after grouping, which may keep any of the equal spellings
	enum
)

func (k kind) isNumber() bool { return k <= double }
func (k kind) isTime() bool   { return k == date || k == datetime }
func (k kind) isText() bool   { return k >= binaryText }

func (k kind) grouped() kind {
	if k == caselessText {
		return anyCase
	}
	return k
}

// term is an expression, often a column.
type term struct {
	sql  string
	kind kind
}

type columnType struct {
	sql    string
	kind   kind
	values []string
}

var (
	words = strings.Fields(`'a' 'A' 'b' 'B' 'á' 'c' '' '1' '01' '2' '10'`)
	days  = strings.Fields(`'2024-02-28' '2024-02-29' '2024-03-01' '2024-03-02'`)
	times = []string{"'2024-02-28 23:59:59'", "'2024-02-29 00:00:00'", "'2024-02-29 00:00:01'", "'2024-02-29 12:00:00'", "'2024-03-01 00:00:00'"}

	intType     = columnType{"INT", integer, strings.Fields("-2 -1 0 0 1 1 2 2 3 4")}
	decimalType = columnType{"DECIMAL(6, 2)", decimal, strings.Fields("-1 -0.5 0 0.01 0.5 0.99 1 1.01 1.5 2 3")}
	// Each table takes its last two columns from one group, so that they can be compared.
	typeGroups = [][]columnType{
		{intType, decimalType},
		{decimalType, {"DECIMAL(9, 4)", decimal, strings.Fields("0 0.0001 0.3333 0.6667 1 1.5")}},
		{{"TINYINT UNSIGNED", integer, strings.Fields("0 0 1 2 3 254 255")}, {"BIGINT UNSIGNED", huge, strings.Fields("0 1 2 3 9007199254740993 18446744073709551615")}},
		{{"FLOAT", float, strings.Fields("-1 0 0.1 0.5 1 1.1 2")}, {"DOUBLE", double, strings.Fields("-1 0 0.1 0.5 1 1.1 2 9007199254740992")}},
		{{"DATE", date, days}, {"DATETIME", datetime, times}},
		{{"VARCHAR(4) COLLATE utf8mb4_0900_bin", binaryText, words}, {"VARCHAR(4) COLLATE utf8mb4_0900_ai_ci", caselessText, words}},
		{{"VARCHAR(4) COLLATE utf8mb4_0900_ai_ci", caselessText, words}, {"ENUM('b', 'a', '1', 'c')", enum, strings.Fields(`'b' 'a' '1' 'c'`)}},
	}

	fractions = strings.Fields("-0.5 0.0 0.1 0.5 0.99 1.0 1.005 1.1 1.5 2.5 0.3333 0.33333 0.33334 0.6667 0.66667 1.3333 1.6667 0.00005")
	oddities  = strings.Fields(`NULL NULL 255 256 254 1e0 1e-1 15e-1 '1' '2' '1.5' '10' 2147483647 -2147483648`)
	giants    = strings.Fields("9007199254740992 9007199254740993 9007199254740992e0 9223372036854775807 18446744073709551614 18446744073709551615")
)

// generator writes schemas and statements. All that it writes follows from its seed.
type generator struct {
	*rand.Rand
	tables       []relation
	named        []relation // the tables, views and common table expressions in scope
	aliases      int
	placeholders bool
	recent       term // the last operand of a condition; using it again makes conditions overlap
}

func pick[T any](g *generator, from []T) T { return from[g.IntN(len(from))] }

func (g *generator) oneOf(from ...string) string { return pick(g, from) }
func (g *generator) percent(n int) bool          { return g.IntN(100) < n }

func (g *generator) alias() string {
	g.aliases++
	return "r" + strconv.Itoa(g.aliases)
}

// constant is near the values of a kind. One between braces becomes a placeholder.
func (g *generator) constant(k kind) string {
	literal := g.literal(k)
	if g.placeholders && g.percent(60) {
		return "{" + literal + "}"
	}
	return literal
}

func (g *generator) literal(k kind) string {
	switch {
	case k.isTime() && g.percent(60):
		return pick(g, days)
	case k.isTime():
		return pick(g, times)
	case k.isText() && g.percent(85):
		return pick(g, words)
	case (k == huge || k == double) && g.percent(25):
		return pick(g, giants)
	case g.percent(7):
		return pick(g, oddities)
	case g.percent(10), k != integer && g.percent(45):
		return pick(g, fractions)
	}
	return strconv.Itoa(g.IntN(7) - 2)
}

// statement is a statement with its constants written out, and the same with placeholders.
type statement struct {
	text, prepared string
	arguments      []any
	outputs        []term // none for UPDATE and DELETE
	changes        string // the table of an UPDATE or DELETE
}

func newStatement(marked string) statement {
	var s statement
	for {
		before, rest, found := strings.Cut(marked, "{")
		s.text += before
		s.prepared += before
		if !found {
			return s
		}
		var literal string
		literal, marked, _ = strings.Cut(rest, "}")
		s.text += literal
		s.prepared += "?"
		s.arguments = append(s.arguments, argument(literal))
	}
}

func argument(literal string) any {
	if literal == "NULL" {
		return nil
	}
	if n, err := strconv.ParseInt(literal, 10, 64); err == nil {
		return n
	}
	if f, err := strconv.ParseFloat(literal, 64); err == nil {
		return f
	}
	return strings.Trim(literal, "'")
}
