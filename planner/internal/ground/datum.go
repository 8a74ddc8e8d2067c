package ground

import (
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

// kind says how an integer stands for an SQL value.
type kind uint8

const (
	// null is the kind of a NULL constant.
	null kind = iota
	// exact is an integer or a decimal, times a power of ten.
	exact
	// rounded is a floating-point number in the same form. Only sums and what follows from them are.
	rounded
	// coded is any other value, as its place in the dictionary.
	coded
)

const maxScale = 18

// datum is a constant. Equal data are the same value; a number has no trailing zeros after its point.
type datum struct {
	n     int64
	kind  kind
	scale int8
}

func number(n int64, k kind, scale int8) datum {
	for scale > 0 && n%10 == 0 {
		n, scale = n/10, scale-1
	}
	return datum{n, k, scale}
}

func power(exponent int8) int64 {
	if exponent > maxScale {
		model.Abort(model.ErrOverflow)
	}
	return int64(math.Pow10(int(exponent)))
}

// at returns a number in units of a scale, if it is a whole number of them that fits.
func (d datum) at(scale int8) (int64, bool) {
	if d.kind == coded || d.scale > scale || scale-d.scale > maxScale {
		return 0, false
	}
	return model.Product(d.n, power(scale-d.scale))
}

// dictionary converts between data and the SQL engine's values. It outlives the compilation, since
// functions use it during the search: those hold its lock.
type dictionary struct {
	sync.Mutex
	ctx     *sql.Context
	entries []entry // code 0 is NULL
	texts   map[string]int64
	others  map[string]int64
	numbers map[datum]int64
	classes map[string]int64
	byCode  map[*algebra.Domain][]int64 // the class of each code, or 0
}

type entry struct {
	datum
	value any
}

// quiet drops warnings, which mean nothing for a value that is only being tried.
type quiet struct{ sql.Session }

func (quiet) Warn(*sql.Warning) {}

func silenced(ctx *sql.Context) *sql.Context {
	silent := *ctx
	silent.Session = quiet{ctx.Session}
	return &silent
}

func newDictionary(ctx *sql.Context) *dictionary {
	return &dictionary{
		ctx: silenced(ctx), entries: []entry{{}},
		texts: map[string]int64{}, others: map[string]int64{}, numbers: map[datum]int64{},
		classes: map[string]int64{}, byCode: map[*algebra.Domain][]int64{},
	}
}

// isPlain reports whether Go integers of a type are numbers, unlike those of an ENUM or a YEAR.
func isPlain(t sql.Type) bool {
	return !types.IsEnum(t) && !types.IsSet(t) && !types.IsYear(t) && !types.IsBit(t)
}

func (d *dictionary) datumOf(v any, plain bool) datum {
	if n, ok := sqlvalue.Integer(v); ok && plain && n >= -model.Limit && n <= model.Limit {
		return datum{n: n, kind: exact}
	}
	v, err := sql.UnwrapAny(d.ctx, v)
	check(err)
	var key string
	switch v := v.(type) {
	case nil:
		return datum{}
	case string:
		return d.intern(d.texts, v, v)
	case *apd.Decimal:
		if places := sqlvalue.Places(v); places <= maxScale {
			if n, ok := sqlvalue.Scaled(v, places, apd.RoundDown); ok && n >= -model.Limit && n <= model.Limit {
				return datum{n, exact, int8(places)}
			}
		}
		key = v.String()
	case time.Time:
		key = v.Format(time.RFC3339Nano)
	default:
		text, err := sqlvalue.AppendKey(d.ctx, nil, v, sql.Collation_binary)
		check(err)
		key = string(text)
	}
	return d.intern(d.others, fmt.Sprintf("%T %s", v, key), v)
}

func (d *dictionary) intern(codes map[string]int64, key string, v any) datum {
	code, known := codes[key]
	if !known {
		code = int64(len(d.entries))
		codes[key] = code
		d.entries = append(d.entries, entry{datum{n: code, kind: coded}, v})
	}
	return datum{n: code, kind: coded}
}

// code returns the code of any datum. A number needs one where it shares a column with one too large to be exact.
func (d *dictionary) code(x datum) int64 {
	if x.kind == coded || x.kind == null {
		return x.n
	}
	code, known := d.numbers[x]
	if !known {
		code = int64(len(d.entries))
		d.numbers[x] = code
		d.entries = append(d.entries, entry{datum: x})
	}
	return code
}

// decode returns the datum that an integer of some kind and scale stands for.
func (d *dictionary) decode(n int64, k kind, scale int8) datum {
	switch k {
	case null:
		return datum{}
	case coded:
		return d.entries[n].datum
	}
	return number(n, k, scale)
}

// box returns a datum as the engine's value of a type. Without a type, a number is an integer or a decimal.
func (d *dictionary) box(x datum, t sql.Type) any {
	switch {
	case x.kind == null:
		return nil
	case x.kind == coded:
		return d.entries[x.n].value
	case x.kind == rounded || t != nil && types.IsFloat(t):
		f, err := apd.New(x.n, -int32(x.scale)).Float64()
		check(err)
		return f
	case t != nil && types.IsDecimal(t):
		var padded apd.Decimal
		_, err := sqlvalue.Exact.Quantize(&padded, apd.New(x.n, -int32(x.scale)), -int32(max(int(x.scale), sqlvalue.Scale(t))))
		check(err)
		return &padded
	case x.scale > 0:
		return apd.New(x.n, -int32(x.scale))
	case t != nil && t != types.Int64 && types.IsInteger(t):
		if v, inRange, err := t.Convert(d.ctx, x.n); err == nil && inRange == sql.InRange {
			return v
		}
	}
	return x.n
}

// class returns a number from 1 up that is the same for the values that are equal in a domain, and 0 for NULL.
func (d *dictionary) class(x datum, domain *algebra.Domain) int64 {
	if x.kind == null {
		return 0
	}
	code, known := d.code(x), d.byCode[domain]
	if int(code) < len(known) && known[code] != 0 {
		return known[code]
	}
	key, err := domain.AppendKey(d.ctx, nil, d.box(x, nil))
	check(err)
	class, seen := d.classes[string(key)]
	if !seen {
		class = int64(len(d.classes)) + 1
		d.classes[string(key)] = class
	}
	if missing := int(code) + 1 - len(known); missing > 0 {
		known = append(known, make([]int64, missing)...)
	}
	known[code], d.byCode[domain] = class, known
	return class
}

// nullKey is the key of NULL.
const nullKey = math.MinInt64

// key returns an integer that is the same for the values that are equal in a domain or, without one, identical.
func (d *dictionary) key(x datum, domain *algebra.Domain) int64 {
	switch {
	case x.kind == null:
		return nullKey
	case x.kind == exact && x.scale == 0 && (domain == nil || domain.Exact):
		return x.n
	case domain == nil:
		return 2*model.Limit + d.code(x)
	}
	return 2*model.Limit + d.class(x, domain)
}

// floatDigits is how many significant digits of the largest float in a column a sum keeps.
const floatDigits = 12

// round returns floats in fixed point, at one scale. It reports whether all are whole numbers.
func (d *dictionary) round(floats []datum) (scaled []int64, scale int8, whole bool) {
	decimals := make([]*apd.Decimal, len(floats))
	places, digits := 0, math.MinInt32
	for i, x := range floats {
		if x.kind == null {
			decimals[i] = new(apd.Decimal)
			continue
		}
		v := d.box(x, nil)
		decimal, ok := sqlvalue.Decimal(v)
		if _, isDecimal := v.(*apd.Decimal); !ok || x.kind == coded && (isDecimal || !isFloat(v)) {
			model.Abort(model.ErrOverflow)
		}
		if decimals[i] = decimal; !decimal.IsZero() {
			places, digits = max(places, sqlvalue.Places(decimal)), max(digits, int(decimal.NumDigits())+int(decimal.Exponent))
		}
	}
	scale = int8(max(0, min(places, floatDigits-digits, maxScale)))
	for _, decimal := range decimals {
		n, ok := sqlvalue.Scaled(decimal, int(scale), apd.RoundHalfEven)
		if !ok || n > model.Limit || n < -model.Limit {
			model.Abort(model.ErrOverflow)
		}
		scaled = append(scaled, n)
	}
	return scaled, scale, places == 0 && digits <= floatDigits
}

func isFloat(v any) bool {
	switch v.(type) {
	case float32, float64:
		return true
	}
	return false
}

func check(err error) {
	if err != nil {
		model.Abort(err)
	}
}
