// Package logic has what the decision procedures share. A number is never changed once it is made.
package logic

import "math/big"

// Answer is the result of a procedure that may give up. Yes and No are certain.
type Answer uint8

// The answers.
const (
	Unknown Answer = iota
	Yes
	No
)

// Op is a comparison, as the set of the orders in which it holds.
type Op uint8

// The comparisons.
const (
	Less Op = 1 << iota
	Equal
	Greater
	LessOrEqual    = Less | Equal
	NotEqual       = Less | Greater
	GreaterOrEqual = Equal | Greater
)

// Negated returns the comparison that holds where this one does not.
func (o Op) Negated() Op { return o ^ (Less | Equal | Greater) }

// Flipped returns the comparison with its sides exchanged.
func (o Op) Flipped() Op { return o&Equal | o&Less<<2 | o&Greater>>2 }

// Holds reports whether the comparison holds for an order of -1, 0 or 1.
func (o Op) Holds(order int) bool { return o&(1<<(order+1)) != 0 }

func (o Op) String() string {
	return [...]string{"never", "<", "=", "<=", ">", "<>", ">=", "always"}[o]
}

// End is one end of a range. Without a value there is no limit.
type End struct {
	Value *big.Rat
	Open  bool
}

// Range is the numbers between two ends. The zero value has all.
type Range struct{ Low, High End }
