package model

import (
	"encoding/binary"
	"slices"
)

// Split lists every combination of values that some terms can take, and perhaps some that they cannot.
// Terms that differ only in their nodes share one Split, so its address is a key for caching.
type Split struct {
	Count int
	args  []splitArg
}

type splitArg struct {
	classes  *classes // nil for a constant
	column   int
	stride   int
	constant int64
}

// classes groups the values of one node by what they make of some terms of that node.
type classes struct {
	rows     [][]int64 // nil where there are more than tooMany
	tooMany  int
	selector Term // a shape
}

// Case fills values with the terms' values in case k, and returns it.
func (s *Split) Case(k int, values []int64) []int64 {
	for i, arg := range s.args {
		if arg.classes == nil {
			values[i] = arg.constant
		} else {
			values[i] = arg.classes.rows[k/arg.stride%len(arg.classes.rows)][arg.column]
		}
	}
	return values
}

// Split returns the cases of args and the term that says which case holds, or nil past limit cases.
func (b *Builder) Split(args []Term, limit int) (*Split, Term) {
	var nodes []int32
	for _, t := range args {
		if !t.IsConstant() && !slices.Contains(nodes, t.Node) {
			nodes = append(nodes, t.Node)
		}
	}
	split := Split{Count: 1, args: make([]splitArg, len(args))}
	var selector Sum
	var group []Term
	for _, node := range nodes {
		group = group[:0]
		for _, t := range args {
			if !t.IsConstant() && t.Node == node {
				group = append(group, t)
			}
		}
		c := b.classify(group, limit)
		if c.rows == nil || split.Count*len(c.rows) > limit {
			return nil, False
		}
		column := 0
		for i, t := range args {
			if !t.IsConstant() && t.Node == node {
				split.args[i] = splitArg{classes: c, column: column, stride: split.Count}
				column++
			}
		}
		selector.Add(c.selector.on(node).Times(int64(split.Count)))
		split.Count *= len(c.rows)
	}
	b.key = b.key[:0]
	for i, t := range args {
		b.key = appendShape(append(b.key, byte(slices.Index(nodes, t.Node))), t)
		split.args[i].constant = t.Offset
	}
	shared := b.splits[string(b.key)]
	if shared == nil {
		shared = &Split{Count: split.Count, args: split.args}
		b.splits[string(b.key)] = shared
		b.Charge(120 + 50*len(args))
	}
	return shared, b.Total(&selector)
}

func appendShape(key []byte, t Term) []byte {
	key = binary.AppendVarint(binary.AppendVarint(key, t.Scale), t.Offset)
	if t.Curve != nil {
		key = binary.AppendVarint(key, int64(t.Curve.ID))
	}
	return key
}

func (b *Builder) classify(terms []Term, limit int) *classes {
	b.key = b.key[:0]
	for _, t := range terms {
		b.key = appendShape(b.key, t)
	}
	c := b.classes[string(b.key)]
	if c == nil {
		c = &classes{}
		b.classes[string(b.key)] = c
		b.Charge(150)
	}
	if c.rows == nil && c.tooMany < limit {
		b.listClasses(c, terms, limit)
	}
	return c
}

func (b *Builder) listClasses(c *classes, terms []Term, limit int) {
	c.tooMany = limit
	for _, t := range terms {
		for _, p := range t.Curve.Pieces {
			if p.Slope != 0 && p.Last-p.First >= int64(limit) {
				return
			}
		}
	}
	var rows [][]int64
	var key []byte
	seen := map[string]int{}
	row := make([]int64, len(terms))
	s := b.sketch()
	for at, span := int64(0), terms[0].Curve.Span; at <= span; {
		last := span
		key = key[:0]
		for i, t := range terms {
			p := t.pieceAt(at)
			if last = min(last, p.Last); p.Slope != 0 {
				last = at
			}
			row[i] = p.Value
			key = binary.AppendVarint(key, p.Value)
		}
		class, known := seen[string(key)]
		if !known {
			if class = len(rows); class == limit {
				return
			}
			seen[string(key)] = class
			rows = append(rows, slices.Clone(row))
		}
		s.add(Piece{First: at, Last: last, Value: int64(class)})
		b.Work(4)
		at = last + 1
	}
	c.rows, c.selector = rows, b.shapeOf(s)
	b.Charge(len(rows) * (24 + 8*len(terms)))
}
