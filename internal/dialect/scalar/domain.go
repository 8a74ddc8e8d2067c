package scalar

import (
	"cmp"
	"encoding/binary"
	"math"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

type domainKind uint8

const (
	exactNumbers domainKind = iota
	floatNumbers
	texts
	instants
	otherValues
)

// Domain says how some expressions' values compare. Two values have the same key just when they compare as equal, so
// comparisons, joins, grouping and DISTINCT cannot disagree.
type Domain struct {
	kind   domainKind
	weight sql.CollationSorter // of texts; nil compares bytes
	typ    sql.Type            // of other values
	// byLabel orders an ENUM or SET by its texts, as MIN and MAX do.
	byLabel bool
}

// DomainOf returns the domain in which the expression's values compare with each other.
func DomainOf(ctx *sql.Context, e sql.Expression) Domain {
	domain, _ := CommonDomain(ctx, e)
	return domain
}

// CommonDomain returns the domain in which all the expressions compare. It reports false for a mixture, such as
// dates and text, that only the library's conversions can compare.
func CommonDomain(ctx *sql.Context, exprs ...sql.Expression) (Domain, bool) {
	var count, exact, inexact, text, timed, alike int
	var first sql.Type
	for _, e := range exprs {
		t := e.Type(ctx)
		if t == nil || t == types.Null {
			continue
		}
		if count++; first == nil {
			first = t
		}
		exact += one(isExact(t))
		inexact += one(isInexact(t))
		text += one(types.IsText(t))
		timed += one(types.IsTime(t))
		alike += one(t.Equals(first) && !types.IsTuple(t))
	}
	switch count {
	case exact:
		return Domain{kind: exactNumbers}, true
	case text:
		if collation, _ := commonCollation(ctx, exprs...); inexact == count && !comparesBytes(collation) {
			return Domain{kind: texts, weight: collation.Sorter()}, true
		}
		return Domain{kind: texts}, true
	case exact + inexact:
		return Domain{kind: floatNumbers}, true
	case timed:
		return Domain{kind: instants}, true
	}
	return Domain{kind: otherValues, typ: first}, alike == count
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Compare orders two values that are not NULL.
func (d Domain) Compare(ctx *sql.Context, a, b any) (int, error) {
	switch d.kind {
	case exactNumbers:
		x, xFits := asInt(a)
		y, yFits := asInt(b)
		if xFits && yFits {
			return cmp.Compare(x, y), nil
		}
		return compareAs(ctx, a, b, asDecimal, (*decimal).Cmp)
	case floatNumbers:
		return compareAs(ctx, a, b, asFloat, cmp.Compare[float64])
	case texts:
		return compareAs(ctx, a, b, asText, d.compareTexts)
	case instants:
		return compareAs(ctx, a, b, asInstant, time.Time.Compare)
	}
	if d.byLabel {
		return compareAs(ctx, a, b, d.label, strings.Compare)
	}
	return d.typ.Compare(ctx, a, b)
}

func (d Domain) label(ctx *sql.Context, value any) (string, error) {
	encoded, err := d.typ.SQL(ctx, nil, value)
	return encoded.ToString(), err
}

func compareAs[T any](ctx *sql.Context, a, b any, convert func(*sql.Context, any) (T, error), order func(T, T) int) (int, error) {
	x, err := convert(ctx, a)
	if err != nil {
		return 0, err
	}
	y, err := convert(ctx, b)
	if err != nil {
		return 0, err
	}
	return order(x, y), nil
}

func (d Domain) compareTexts(a, b string) int {
	if d.weight == nil {
		return strings.Compare(a, b)
	}
	for a != "" && b != "" {
		x, xSize := utf8.DecodeRuneInString(a)
		y, ySize := utf8.DecodeRuneInString(b)
		if order := cmp.Compare(d.weight(x), d.weight(y)); order != 0 {
			return order
		}
		a, b = a[xSize:], b[ySize:]
	}
	return cmp.Compare(len(a), len(b))
}

// Each part of a key starts with a tag and shows its own end, so that parts can follow one another.
const (
	nullTag byte = iota
	numberTag
	bytesTag
)

// AppendKey appends the key of a value, which may be NULL.
func (d Domain) AppendKey(ctx *sql.Context, key []byte, value any) ([]byte, error) {
	if value == nil {
		return append(key, nullTag), nil
	}
	switch d.kind {
	case exactNumbers:
		if n, ok := asInt(value); ok {
			return appendNumber(key, n), nil
		}
		number, err := asDecimal(ctx, value)
		if err != nil {
			return nil, err
		}
		var reduced decimal
		if reduced.Reduce(number); reduced.Exponent >= 0 {
			if n, err := reduced.Int64(); err == nil {
				return appendNumber(key, n), nil
			}
		}
		return appendBytes(key, reduced.Text('e')), nil
	case floatNumbers:
		f, err := asFloat(ctx, value)
		if f == 0 {
			f = 0 // not minus zero
		}
		return appendNumber(key, int64(math.Float64bits(f))), err
	case texts:
		text, err := asText(ctx, value)
		if d.weight == nil {
			return appendBytes(key, text), err
		}
		key = appendNumber(key, int64(utf8.RuneCountInString(text)))
		for _, r := range text {
			key = binary.AppendVarint(key, int64(d.weight(r)))
		}
		return key, err
	case instants:
		instant, err := asInstant(ctx, value)
		return appendNumber(key, instant.UnixMicro()), err
	}
	label, err := d.label(ctx, value)
	return appendBytes(key, label), err
}

func appendNumber(key []byte, n int64) []byte { return binary.AppendVarint(append(key, numberTag), n) }

func appendBytes(key []byte, text string) []byte {
	return append(binary.AppendUvarint(append(key, bytesTag), uint64(len(text))), text...)
}

func asInstant(ctx *sql.Context, value any) (time.Time, error) {
	if instant, ok := value.(time.Time); ok {
		return instant, nil
	}
	converted, _, err := types.DatetimeMaxPrecision.Convert(ctx, value)
	instant, _ := converted.(time.Time)
	return instant, err
}
