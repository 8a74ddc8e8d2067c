package rows

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/codec"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
)

// Range is a stretch of an index that a cursor reads.
type Range struct {
	kv.Span
	point bool  // only the key Start can be in it
	exact bool  // every key of the span is wanted
	boxes []box // otherwise, those that lie in one of these
}

// box bounds each column of an index by itself.
type box []kv.Span

var (
	belowNull = []byte{codec.Null}
	aboveNull = []byte{codec.Null, codec.After}
	aboveAll  = []byte{codec.After}
)

// Whole returns the range of all entries of tree.
func Whole(tree *catalog.Tree) []Range {
	return []Range{{Span: kv.PrefixSpan(tree.Prefix), exact: true}}
}

// Ranges returns the stretches of tree that hold exactly the entries within some of ranges, in order and apart.
func Ranges(ctx context.Context, tree *catalog.Tree, ranges sql.MySQLRangeCollection) ([]Range, error) {
	result := make([]Range, 0, len(ranges))
	for _, columns := range ranges {
		if len(columns) > len(tree.Keys) {
			return nil, fmt.Errorf("a range of %d columns does not fit the index `%s`", len(columns), tree.Name)
		}
		bounds, err := encodeBox(ctx, tree, columns)
		if err != nil {
			return nil, err
		}
		if bounds != nil {
			result = append(result, enclose(tree, bounds))
		}
	}
	if len(result) < 2 {
		return result, nil
	}
	slices.SortFunc(result, func(a, b Range) int { return bytes.Compare(a.Start, b.Start) })
	merged := result[:1]
	for _, next := range result[1:] {
		last := &merged[len(merged)-1]
		if bytes.Compare(next.Start, last.End) >= 0 {
			merged = append(merged, next)
			continue
		}
		last.boxes = append(last.boxes, next.boxes...)
		last.exact, last.point = last.exact && next.exact, false
		if bytes.Compare(next.End, last.End) > 0 {
			last.End = next.End
		}
	}
	return merged, nil
}

// encodeBox returns nil if some column's range is empty.
func encodeBox(ctx context.Context, tree *catalog.Tree, columns sql.MySQLRange) (box, error) {
	bounds := make(box, len(columns))
	memory := make([]byte, 0, 24*len(columns))
	for i, column := range columns {
		for j, cut := range [...]sql.MySQLRangeCut{column.LowerBound, column.UpperBound} {
			start := len(memory)
			var err error
			switch cut := cut.(type) {
			case sql.BelowNull:
				memory = append(memory, belowNull...)
			case sql.AboveNull:
				memory = append(memory, aboveNull...)
			case sql.AboveAll:
				memory = append(memory, aboveAll...)
			case sql.Below:
				if cut.Key == nil { // a comparison with NULL
					return nil, nil
				}
				memory, err = tree.Keys[i].AppendBound(ctx, memory, cut.Key, false)
			case sql.Above:
				if cut.Key == nil {
					return nil, nil
				}
				memory, err = tree.Keys[i].AppendBound(ctx, memory, cut.Key, true)
			default:
				err = fmt.Errorf("unknown bound %T of an index range", cut)
			}
			if err != nil {
				return nil, err
			}
			if j == 0 {
				bounds[i].Start = memory[start:]
			} else {
				bounds[i].End = memory[start:]
			}
		}
		if bytes.Compare(bounds[i].Start, bounds[i].End) >= 0 {
			return nil, nil
		}
	}
	return bounds, nil
}

// enclose returns the narrowest range around a box: that of its leading single values and of one more column.
func enclose(tree *catalog.Tree, bounds box) Range {
	fixed, point := 0, tree.Unique && tree.Prefixes == 0 && len(bounds) == len(tree.Keys)
	prefix := append(make([]byte, 0, 48), tree.Prefix...)
	for ; fixed < len(bounds) && isSingle(bounds[fixed]); fixed++ {
		prefix = append(prefix, bounds[fixed].Start...)
		point = point && bounds[fixed].Start[0] != codec.Null
	}
	if fixed == len(bounds) {
		end := append(prefix, codec.After)
		return Range{Span: kv.Span{Start: end[:len(prefix)], End: end}, point: point, exact: true, boxes: []box{bounds}}
	}
	return Range{
		Span:  kv.Span{Start: slices.Concat(prefix, bounds[fixed].Start), End: append(prefix, bounds[fixed].End...)},
		exact: !slices.ContainsFunc(bounds[fixed+1:], isBounded),
		boxes: []box{bounds},
	}
}

func isSingle(s kv.Span) bool {
	return len(s.End) == len(s.Start)+1 && s.End[len(s.Start)] == codec.After && bytes.HasPrefix(s.End, s.Start)
}

func isBounded(s kv.Span) bool {
	return !bytes.Equal(s.Start, belowNull) || !bytes.Equal(s.End, aboveAll)
}

func (r *Range) admits(tree *catalog.Tree, key []byte) bool {
	return r.exact || slices.ContainsFunc(r.boxes, func(bounds box) bool {
		rest := key[len(tree.Prefix):]
		for i, span := range bounds {
			length := tree.Keys[i].Length(rest)
			if bytes.Compare(rest[:length], span.Start) < 0 || bytes.Compare(rest[:length], span.End) >= 0 {
				return false
			}
			rest = rest[length:]
		}
		return true
	})
}
