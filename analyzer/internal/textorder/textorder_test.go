package textorder

import (
	"math/big"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"pgregory.net/rapid"
)

// Constant counts with digits.
func TestDigitsAscendInEveryCollation(t *testing.T) {
	all := sql.NewCollationsIterator()
	for c, ok := all.Next(); ok; c, ok = all.Next() {
		for digit := '0'; c.Sorter != nil && digit < '9'; digit++ {
			if c.Sorter(digit) >= c.Sorter(digit+1) {
				t.Errorf("%s does not put %c before %c", c.Name, digit, digit+1)
			}
		}
	}
}

func TestNumbersKeepTheOrderOfTheEngine(t *testing.T) {
	for _, name := range []string{"binary", "utf8mb4_0900_bin", "utf8mb4_0900_ai_ci", "utf8mb4_general_ci", "latin1_swedish_ci"} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			s, err := New(name)
			if err != nil {
				t.Fatal(err)
			}
			column := types.CreateLongText(s.id)
			if name == "binary" {
				column = types.MustCreateBinary(sqltypes.VarBinary, 100)
			}
			order := func(a, b string) int {
				result, err := column.Compare(t.Context(), a, b)
				if err != nil {
					t.Fatal(err)
				}
				return result
			}
			characters := rapid.SampledFrom(append([]rune(s.least), 0, ' ', '0', 'a', 'A', 'á', 'b'))
			numbers := map[string]*big.Rat{}
			for _, text := range rapid.SliceOfN(rapid.StringOfN(characters, 0, 3, -1), 0, 6).Draw(t, "texts") {
				if numbers[text], err = s.Number(text); err != nil {
					t.Fatal(err)
				}
			}
			const variables = 11
			s.Finish(variables)
			for text, number := range numbers {
				if back := s.Constant(number); order(back, text) != 0 {
					t.Fatalf("%q comes back as %q", text, back)
				}
			}
			for n := range s.marks[len(s.marks)-1].number.Num().Int64() + variables {
				if a, b := s.Constant(big.NewRat(n, 1)), s.Constant(big.NewRat(n+1, 1)); order(a, b) >= 0 {
					t.Fatalf("%q is not before %q", a, b)
				}
			}
		}))
	}
}
