package ground

import (
	"math"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

// wholeFloats is the size up to which a float holds every whole number.
const wholeFloats = 1 << 53

// realPower takes a number, its scale, twice the exponent and the scale of the result.
var realPower = &model.Operation{Eval: func(args []int64) int64 {
	return int64(math.Round(powerOf(args[0], args[1], args[2]) * math.Pow10(int(args[3]))))
}}

func powerOf(n, scale, halves int64) float64 {
	return math.Pow(float64(n)/math.Pow10(int(scale)), float64(halves)/2)
}

// placesFor returns the scale for floats up to some size, or false if those have too many digits.
func placesFor(size float64) (int8, bool) {
	return int8(max(0, min(callPlaces, floatDigits-1-math.Floor(math.Log10(max(1, size)))))), size < wholeFloats
}

// raise computes a square root, a square or a cube without the SQL engine. It reports false for anything else.
func (g *Grounder) raise(op algebra.Op, args []value) (value, bool) {
	x, halves := args[0], int64(1)
	switch {
	case !x.isNumber():
		return value{}, false
	case op == algebra.Root:
		x.number, x.null = g.Positive(x.number), g.Or(x.null, g.AtLeast(x.number, 0).Not())
	case op == algebra.Power && args[1].isConstant() && args[1].kind == exact && args[1].scale == 0 &&
		(args[1].number.Offset == 2 || args[1].number.Offset == 3):
		halves = 2 * args[1].number.Offset
	default:
		return value{}, false
	}
	ends := [...]float64{powerOf(x.number.Min(), int64(x.scale), halves), powerOf(x.number.Max(), int64(x.scale), halves)}
	scale, fits := placesFor(max(math.Abs(ends[0]), math.Abs(ends[1])))
	if !fits {
		return value{}, false
	}
	if x.scale == 0 && op == algebra.Power {
		scale = 0
	} else {
		g.rule.Rounded = true
	}
	unit := math.Pow10(int(scale))
	low, high := int64(math.Floor(min(0, ends[0])*unit)), int64(math.Ceil(max(0, ends[0], ends[1])*unit))
	result := g.Apply(realPower, low, high, x.number, model.Constant(int64(x.scale)), model.Constant(halves), model.Constant(int64(scale)))
	return value{number: result, null: x.null, kind: rounded, scale: scale}, true
}

// spreadOf takes a count, a sum and a sum of squares; then their scale, 1 for a sample, twice the exponent of the
// variance, and the scale of the result.
var spreadOf = &model.Operation{Eval: func(args []int64) int64 {
	count, sum, squares, scale, sample := args[0], args[1], args[2], args[3], args[4]
	if count <= sample {
		return 0
	}
	variance := float64(max(0, count*squares-sum*sum)) / float64(count*(count-sample)) / math.Pow10(2*int(scale))
	return int64(math.Round(math.Pow(variance, float64(args[5])/2) * math.Pow10(int(args[6]))))
}}

// spread computes a variance or a standard deviation.
func (g *Grounder) spread(op algebra.Op, count, sum, squares value, sample int64) value {
	if sum.null == model.True {
		return nullValue
	}
	scale := max(sum.scale, (squares.scale+1)/2)
	first, second, halves := sum.at(scale), squares.at(2*scale), int64(2)
	if op == algebra.Deviation {
		halves = 1
	}
	reach := max(first.Max(), -first.Min())
	model.Multiply(reach, reach)
	model.Multiply(count.number.Max(), max(second.Max(), -second.Min()))
	size := powerOf(second.Max(), 2*int64(scale), halves)
	places, fits := placesFor(size)
	if !fits {
		model.Abort(model.ErrOverflow)
	}
	g.rule.Rounded = true
	result := g.Apply(spreadOf, 0, int64(size*math.Pow10(int(places)))+1, count.number, first, second,
		model.Constant(int64(scale)), model.Constant(sample), model.Constant(halves), model.Constant(int64(places)))
	return value{number: result, null: g.AtLeast(count.number, sample+1).Not(), kind: rounded, scale: places}
}

// coarsen drops those decimal places of some floats that would not fit beside the largest of the numbers. They lie far
// beyond its significant digits.
func (g *Grounder) coarsen(numbers []value) {
	const digits = 17
	size := 1.0
	for _, v := range numbers {
		size = max(size, powerOf(max(v.number.Max(), -v.number.Min()), int64(v.scale), 2))
	}
	places := int8(max(0, digits-math.Ceil(math.Log10(size))))
	for i := range numbers {
		if v := &numbers[i]; v.kind == rounded && v.scale > places {
			v.number, v.scale, g.rule.Rounded = g.Divide(v.number, power(v.scale-places)), places, true
		}
	}
}
