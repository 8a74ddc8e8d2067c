package codec

import (
	"bytes"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"pgregory.net/rapid"
)

type domain struct {
	typ    sql.Type
	values *rapid.Generator[any]
}

var (
	decimals = rapid.Custom(func(t *rapid.T) *apd.Decimal {
		return apd.New(rapid.OneOf(rapid.Int64Range(-120, 120), rapid.Int64()).Draw(t, "digits"), rapid.Int32Range(-30, 20).Draw(t, "exponent"))
	})
	times = rapid.Map(rapid.Int64Range(-6e16, 2e17), func(micros int64) time.Time { return time.UnixMicro(micros).UTC() })
	texts = rapid.StringOfN(rapid.SampledFrom([]rune("\x00 aAáb\x7f~ßÿ€語😀")), 0, 4, -1)

	domains = []domain{
		{types.Int8, rapid.Int8().AsAny()},
		{types.Int64, rapid.Int64().AsAny()},
		{types.Uint64, rapid.Uint64().AsAny()},
		{types.Float32, rapid.Float32().AsAny()},
		{types.Float64, rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, math.Copysign(0, -1)})).AsAny()},
		{types.MustCreateDecimalType(65, 30), decimals.AsAny()},
		{types.DatetimeMaxPrecision, times.AsAny()},
		{types.Time, rapid.Map(rapid.Int64Range(-3e12, 3e12), func(n int64) types.Timespan { return types.Timespan(n) }).AsAny()},
		{types.Year, rapid.Int16Range(1901, 2155).AsAny()},
		{types.MustCreateBitType(64), rapid.Uint64().AsAny()},
		{types.MustCreateEnumType([]string{"b", "a"}, sql.Collation_Default), rapid.Uint16Range(1, 2).AsAny()},
		{types.LongBlob, rapid.SliceOfN(rapid.SampledFrom([]byte{0, 1, 126, 127, 128, 255}), 0, 3).AsAny()},
		{types.LongText, texts.AsAny()},
	}
)

func checkOrder(t *rapid.T, d domain) {
	ctx := sql.NewEmptyContext()
	column, err := NewKeyColumn(d.typ)
	if err != nil {
		t.Fatal(err)
	}
	var values [2]any
	var keys [2][]byte
	for i := range values {
		values[i] = d.values.Draw(t, "value")
		if keys[i], err = column.Append(ctx, nil, values[i]); err != nil {
			t.Fatal(err)
		}
		if first := keys[i][0]; first == Null || first == After || column.Length(append(keys[i], 1, 2)) != len(keys[i]) {
			t.Fatalf("the key %x of %v does not delimit itself", keys[i], values[i])
		}
	}
	want, err := d.typ.Compare(ctx, values[0], values[1])
	if got := bytes.Compare(keys[0], keys[1]); err != nil || got != want {
		t.Fatalf("%v of %s compare as %d (%v), but their keys %x as %d", values, d.typ, want, err, keys, got)
	}
}

func TestKeysSortAsValues(t *testing.T) {
	for _, d := range domains {
		rapid.Check(t, func(t *rapid.T) { checkOrder(t, d) })
	}
}

func TestKeysSortByEveryCollation(t *testing.T) {
	for collations := sql.NewCollationsIterator(); ; {
		collation, more := collations.Next()
		if !more {
			return
		}
		if collation.Sorter != nil && collation.CharacterSet.Encoder() != nil {
			d := domain{types.MustCreateString(sqltypes.VarChar, 20, collation.ID), texts.AsAny()}
			rapid.Check(t, func(t *rapid.T) { checkOrder(t, d) })
		}
	}
}

func TestBoundsBetweenIntegersAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ctx := sql.NewEmptyContext()
		column, _ := NewKeyColumn(types.Int64)
		value, bound, above := rapid.Int64().Draw(t, "value"), decimals.Draw(t, "bound"), rapid.Bool().Draw(t, "above")
		point, err := column.AppendBound(ctx, nil, bound, above)
		order := apd.New(value, 0).Cmp(bound)
		if err != nil || (bytes.Compare(appendInt(nil, value), point) < 0) != (order < 0 || (order == 0 && above)) {
			t.Fatalf("%d is on the wrong side of %x (%v)", value, point, err)
		}
	})
}

func TestRowsComeBackAsTheyWere(t *testing.T) {
	others := rapid.SampledFrom([]any{
		nil, true, false, int32(-7), uint8(200), uint32(1 << 31), types.Point{X: 1, Y: -2},
		types.JSONDocument{Val: nil},
		types.JSONDocument{Val: map[string]any{"b": []any{}, "a": []any{int64(math.MaxInt64), 0.5, "x", nil}}},
	})
	values := rapid.OneOf(others, rapid.Custom(func(t *rapid.T) any { return rapid.SampledFrom(domains).Draw(t, "type").values.Draw(t, "value") }))
	rapid.Check(t, func(t *rapid.T) {
		row := rapid.SliceOfN(values, 1, 8).Draw(t, "row")
		data, err := AppendRow(sql.NewEmptyContext(), nil, row)
		if err != nil {
			t.Fatal(err)
		}
		places := make([]int, len(row))
		for i, want := range row {
			got := make([]any, 1)
			if err := DecodeRow(data, places[:i+1], got); err != nil {
				t.Fatal(err)
			}
			if decimal, ok := want.(*apd.Decimal); ok {
				got[0], want = got[0].(*apd.Decimal).String(), decimal.String()
			}
			if !reflect.DeepEqual(got[0], want) {
				t.Fatalf("got %#v, want %#v", got[0], want)
			}
			places[i] = -1
		}
		if DecodeRow(data[:len(data)-1], places, nil) == nil {
			t.Fatal("a row that was cut short passed")
		}
	})
}
