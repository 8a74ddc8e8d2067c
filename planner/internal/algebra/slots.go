package algebra

import "slices"

// Slots is a set of slots, in rising order. Its methods never change it.
type Slots []int

// With returns the union of s and other, which may be in any order.
func (s Slots) With(other ...int) Slots {
	if len(other) == 0 {
		return s
	}
	union := slices.Concat(s, other)
	slices.Sort(union)
	return slices.Compact(union)
}

// Without returns the slots of s that are not in other.
func (s Slots) Without(other Slots) Slots {
	return slices.DeleteFunc(slices.Clone(s), other.Has)
}

// Has reports whether slot is in s.
func (s Slots) Has(slot int) bool {
	_, found := slices.BinarySearch(s, slot)
	return found
}

// Meets reports whether the two sets share a slot.
func (s Slots) Meets(other Slots) bool { return slices.ContainsFunc(s, other.Has) }

// Within reports whether other has every slot of s.
func (s Slots) Within(other Slots) bool {
	return !slices.ContainsFunc(s, func(slot int) bool { return !other.Has(slot) })
}

// SlotsOf returns the slots that some inputs bind.
func SlotsOf(inputs ...*Input) (slots Slots) {
	for _, input := range inputs {
		slots = slots.With(input.Slots...)
	}
	return slots
}

// FreeIn returns the slots that some expressions read.
func FreeIn(exprs ...*Expr) (slots Slots) {
	for _, e := range exprs {
		slots = slots.With(e.Free...)
	}
	return slots
}
