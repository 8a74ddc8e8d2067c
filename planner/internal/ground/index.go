package ground

import (
	"fmt"
	"slices"

	"github.com/choosedb/choosedb/planner/internal/algebra"
)

// keyColumn is an expression that is constant in each row of a relation, as keys of its domain.
type keyColumn struct {
	data     []datum
	keys     []int64
	distinct float64 // an estimate, or 0
}

// keyColumnOf returns nil if the expression depends on a choice in some row.
func (g *Grounder) keyColumnOf(r *relation, e *algebra.Expr, domain *algebra.Domain) *keyColumn {
	name := keyName{e, domain}
	if column, known := r.keys[name]; known {
		return column
	}
	if r.keys == nil {
		r.keys = map[keyName]*keyColumn{}
	}
	r.keys[name] = nil
	column := &keyColumn{data: make([]datum, r.count), keys: make([]int64, r.count)}
	for row := range int32(r.count) {
		g.Work(1)
		g.bind(r, row)
		v := g.eval(e)
		if !v.isConstant() || v.kind == rounded {
			return nil
		}
		column.data[row] = g.datum(&v)
		column.keys[row] = g.key(column.data[row], domain)
	}
	g.Charge(24 * r.count)
	r.keys[name] = column
	return column
}

type keyName struct {
	expr   *algebra.Expr
	domain *algebra.Domain
}

// trie numbers sequences of keys. The empty sequence is 0.
type trie map[[2]int64]int32

func (t trie) add(prefix int32, key int64) int32 {
	id, known := t[[2]int64{int64(prefix), key}]
	if !known {
		id = int32(len(t)) + 1
		t[[2]int64{int64(prefix), key}] = id
	}
	return id
}

// index has the rows of a relation by some of their keys. A row with a NULL among them is in no bucket.
type index struct {
	buckets trie
	// dense stands in for buckets where the one key has nearly all values from low up. It holds the bucket of each.
	dense   []int32
	low     int64
	first   []int32 // by bucket: where its rows start
	rows    []int32
	lookups map[lookupName]*lookup
}

// indexOn returns the index on those keys of a step whose bit is set.
func (g *Grounder) indexOn(s *step, mask uint64) *index {
	if s.index != nil && s.mask == mask {
		return s.index
	}
	var columns []*keyColumn
	name := ""
	for i, key := range s.keys {
		if mask>>i&1 != 0 {
			columns, name = append(columns, key.column), name+fmt.Sprintf("%p", key.column)
		}
	}
	if s.rows.indexes == nil {
		s.rows.indexes = map[string]*index{}
	}
	if s.rows.indexes[name] == nil {
		s.rows.indexes[name] = g.newIndex(columns, s.rows.count)
	}
	s.index, s.mask = s.rows.indexes[name], mask
	return s.index
}

func (g *Grounder) newIndex(columns []*keyColumn, count int) *index {
	x := &index{buckets: trie{}, rows: make([]int32, count), lookups: map[lookupName]*lookup{}}
	if len(columns) == 1 && count > 0 {
		low, high := slices.Min(columns[0].keys), slices.Max(columns[0].keys)
		if low != nullKey && high-low < 2*int64(count) {
			x.dense, x.low = make([]int32, high-low+1), low
		} else {
			x.buckets = make(trie, int(columns[0].distinct))
		}
	}
	bucketOf, buckets := make([]int32, count), int32(0)
	for row := range bucketOf {
		g.Work(1)
		if x.dense != nil {
			bucket := &x.dense[columns[0].keys[row]-x.low]
			if *bucket == 0 {
				buckets++
				*bucket = buckets
			}
			bucketOf[row] = *bucket
			continue
		}
		for _, column := range columns {
			if column.keys[row] == nullKey {
				bucketOf[row] = -1
				break
			}
			bucketOf[row] = x.buckets.add(bucketOf[row], column.keys[row])
		}
	}
	g.Charge(8*count + 40*len(x.buckets) + 8*len(x.dense))
	x.first = make([]int32, len(x.buckets)+int(buckets)+3)
	for _, bucket := range bucketOf {
		if bucket >= 0 {
			x.first[bucket+2]++
		}
	}
	for i := 2; i < len(x.first); i++ {
		x.first[i] += x.first[i-1]
	}
	for row, bucket := range bucketOf {
		if bucket >= 0 {
			x.rows[x.first[bucket+1]] = int32(row)
			x.first[bucket+1]++
		}
	}
	return x
}

// find returns the bucket of some keys, and its rows.
func (x *index) find(keys []int64) (bucket int32, rows []int32) {
	for _, key := range keys {
		if x.dense == nil {
			bucket = x.buckets[[2]int64{int64(bucket), key}]
		} else if key >= x.low && key < x.low+int64(len(x.dense)) {
			bucket = x.dense[key-x.low]
		}
		if bucket == 0 {
			return 0, nil
		}
	}
	return bucket, x.rows[x.first[bucket]:x.first[bucket+1]]
}
