package scalar

import (
	"bytes"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"pgregory.net/rapid"
)

var integers = rapid.OneOf(rapid.Int64(), rapid.Int64Range(-20, 20), rapid.SampledFrom([]int64{math.MinInt64, math.MaxInt64, -1, 1 << 32}))

func drawDecimal(t *rapid.T) (sql.Expression, *big.Rat) {
	digits, scale := integers.Draw(t, "digits"), rapid.Int32Range(0, 3).Draw(t, "scale")
	value := big.NewRat(digits, int64(math.Pow10(int(scale))))
	if scale == 0 && rapid.Bool().Draw(t, "integer") {
		return expression.NewLiteral(digits, types.Int64), value
	}
	return expression.NewLiteral(apd.New(digits, -scale), decimalType(scale)), value
}

func TestIntegerArithmeticIsExactOrRefused(t *testing.T) {
	ctx := sql.NewEmptyContext()
	rapid.Check(t, func(t *rapid.T) {
		a, b := integers.Draw(t, "a"), integers.Draw(t, "b")
		for op, apply := range map[string]func(z, x, y *big.Int) *big.Int{"+": (*big.Int).Add, "-": (*big.Int).Sub, "*": (*big.Int).Mul} {
			want := apply(new(big.Int), big.NewInt(a), big.NewInt(b))
			e := expression.NewArithmetic(expression.NewLiteral(a, types.Int64), expression.NewLiteral(b, types.Int64), op)
			got, err := Mend(ctx, e).Eval(ctx, nil)
			if want.IsInt64() != (err == nil) || err == nil && got != want.Int64() {
				t.Fatalf("%s: got %v, %v, want %s", e, got, err, want)
			}
		}
	})
}

func TestDivisionRoundsHalfAwayFromZero(t *testing.T) {
	ctx := sql.NewEmptyContext()
	rapid.Check(t, func(t *rapid.T) {
		left, a := drawDecimal(t)
		right, b := drawDecimal(t)
		got, err := Mend(ctx, expression.NewDiv(left, right)).Eval(ctx, nil)
		if err != nil || (got == nil) != (b.Sign() == 0) {
			t.Fatalf("got %v, %v", got, err)
		}
		if got == nil {
			return
		}
		want := new(big.Rat).Quo(a, b).FloatString(int(scaleOf(ctx, left)) + quotientDigits)
		if strings.Trim(want, "-0.") == "" {
			want = strings.TrimPrefix(want, "-")
		}
		if text := got.(*decimal).Text('f'); text != want {
			t.Fatalf("%s / %s: got %s, want %s", left, right, text, want)
		}
	})
}

func TestSumIsExactPastOverflow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, want := sum{shape: &sumShape{exact: true}}, new(big.Int)
		for _, n := range rapid.SliceOfN(integers, 1, 20).Draw(t, "values") {
			if err := s.add(nil, n); err != nil {
				t.Fatal(err)
			}
			want.Add(want, big.NewInt(n))
		}
		if got, err := s.result(); err != nil || got.(*decimal).Text('f') != want.String() {
			t.Fatalf("got %v, %v, want %s", got, err, want)
		}
	})
}

func checkOrderAndKeys(t *rapid.T, ctx *sql.Context, left, right sql.Expression, want int) {
	domain, _ := CommonDomain(ctx, left, right)
	a, b := left.(*expression.Literal).Value(), right.(*expression.Literal).Value()
	order, err := domain.Compare(ctx, a, b)
	aKey, aErr := domain.AppendKey(ctx, nil, a)
	bKey, bErr := domain.AppendKey(ctx, nil, b)
	if err != nil || aErr != nil || bErr != nil || order != want || bytes.Equal(aKey, bKey) != (want == 0) {
		t.Fatalf("%v and %v: order %d, want %d; keys %x and %x; errors %v %v %v", a, b, order, want, aKey, bKey, err, aErr, bErr)
	}
}

func TestNumbersHaveOneKeyJustWhenEqual(t *testing.T) {
	ctx := sql.NewEmptyContext()
	rapid.Check(t, func(t *rapid.T) {
		left, a := drawDecimal(t)
		right, b := drawDecimal(t)
		checkOrderAndKeys(t, ctx, left, right, a.Cmp(b))
		longer, _, _ := apd.NewFromString(a.FloatString(5))
		checkOrderAndKeys(t, ctx, left, expression.NewLiteral(longer, decimalType(5)), 0)
	})
}

func TestTextsCompareAsInTheLibrarysIndexes(t *testing.T) {
	ctx := sql.NewEmptyContext()
	texts := rapid.StringOfN(rapid.SampledFrom([]rune("aAáb ß😀")), 0, 2, -1)
	collations := []sql.CollationID{sql.Collation_utf8mb4_0900_ai_ci, sql.Collation_utf8mb4_0900_bin, sql.Collation_utf8mb4_general_ci}
	rapid.Check(t, func(t *rapid.T) {
		typ := types.CreateLongText(rapid.SampledFrom(collations).Draw(t, "collation"))
		a, b := texts.Draw(t, "a"), texts.Draw(t, "b")
		want, err := typ.Compare(ctx, a, b)
		if err != nil {
			t.Fatal(err)
		}
		checkOrderAndKeys(t, ctx, expression.NewLiteral(a, typ), expression.NewLiteral(b, typ), want)
	})
}
