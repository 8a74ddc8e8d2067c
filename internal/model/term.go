package model

import (
	"errors"
	"math/bits"
)

// Limit bounds the size of every value. It leaves room to add or subtract two values without wrapping.
const Limit = 1 << 60

// ErrOverflow says that a value might pass Limit.
var ErrOverflow = errors.New("numbers may grow past 10^18")

// Term is Scale * Curve(node) + Offset. Without a curve it is a constant. Equal terms compare equal.
type Term struct {
	Curve         *Curve
	Scale, Offset int64
	Node          int32
}

// The truth values.
var (
	False = Constant(0)
	True  = Constant(1)
)

// Constant returns a term that never changes.
func Constant(value int64) Term { return Term{Offset: value} }

// Truth returns True or False.
func Truth(holds bool) Term {
	if holds {
		return True
	}
	return False
}

// IsConstant reports whether t depends on no node. Its value is then its Offset.
func (t Term) IsConstant() bool { return t.Curve == nil }

// IsLinear reports whether t is a multiple of its node, plus a constant.
func (t Term) IsLinear() bool { return t.Curve != nil && t.Curve.Linear }

// Min returns a lower bound on t.
func (t Term) Min() int64 {
	if t.Scale < 0 {
		return t.Offset + t.Scale*t.Curve.Max
	}
	return t.Offset
}

// Max returns an upper bound on t.
func (t Term) Max() int64 {
	if t.Scale > 0 {
		return t.Offset + t.Scale*t.Curve.Max
	}
	return t.Offset
}

// IsTruth reports whether t is always 0 or 1.
func (t Term) IsTruth() bool { return t.Min() >= 0 && t.Max() <= 1 }

// At returns t where its node has the value x.
func (t Term) At(x int64) int64 {
	if t.Curve == nil {
		return t.Offset
	}
	return t.Scale*t.Curve.At(x) + t.Offset
}

// In returns t given the values of all nodes.
func (t Term) In(values []int64) int64 {
	if t.Curve == nil {
		return t.Offset
	}
	return t.At(values[t.Node])
}

// Times returns k * t.
func (t Term) Times(k int64) Term {
	switch k {
	case 0:
		return False
	case 1:
		return t
	}
	Multiply(t.Min(), k)
	Multiply(t.Max(), k)
	t.Scale *= k
	t.Offset *= k
	return t
}

// Plus returns t + k.
func (t Term) Plus(k int64) Term {
	checked(k)
	checked(t.Min() + k)
	checked(t.Max() + k)
	t.Offset += k
	return t
}

// Not negates a truth.
func (t Term) Not() Term {
	t.Scale, t.Offset = -t.Scale, 1-t.Offset
	return t
}

// shape is t without its node, which lets terms of different nodes share cached results.
func (t Term) shape() Term {
	t.Node = 0
	return t
}

func (t Term) on(node int32) Term {
	if t.Curve != nil {
		t.Node = node
	}
	return t
}

func checked(value int64) int64 {
	if value > Limit || value < -Limit {
		Abort(ErrOverflow)
	}
	return value
}

// Multiply returns a * b, or aborts with ErrOverflow.
func Multiply(a, b int64) int64 {
	product, ok := Product(a, b)
	if !ok {
		Abort(ErrOverflow)
	}
	return product
}

// Product returns a * b, and whether that is within Limit.
func Product(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(abs(a)), uint64(abs(b)))
	return a * b, high == 0 && low <= Limit
}

func abs(a int64) int64 { return max(a, -a) }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return abs(a)
}
