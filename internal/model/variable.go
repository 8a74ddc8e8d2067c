package model

import "sort"

// View is the shape of a choose view, from which search takes its compound moves.
type View struct {
	First    int32 // the variable of the first row's first choice
	Rows     int32
	Distinct []bool // for each choice
	// Classes has, for each fixed column, a number for each row. Rows with equal values share a number,
	// and the numbers rise with the values.
	Classes [][]int32
}

// Variable returns the variable of a row's choice.
func (v *View) Variable(row int32, choice int) int32 {
	return v.First + row*int32(len(v.Distinct)) + int32(choice)
}

// Variable is one choice of one row.
type Variable struct {
	Domain *Domain
	// Allowed leaves out the options that break a check whatever else is chosen, and those that Deduce finds
	// in no solution. It may be empty.
	Allowed           *Options
	View, Row, Choice int32
}

// Domain is a row's options. A key names an option across the rows of one choice.
type Domain struct {
	count     int64
	nullable  bool
	low, high int64
	step      int64
	keys      []int64
	options   map[int64]int64
	all       *Options
}

// Interval returns count options whose keys are low, low+step and so on.
func Interval(low, step, count int64, nullable bool) *Domain {
	return (&Domain{count: count, nullable: nullable, low: low, high: low + max(0, count-1)*step, step: step}).complete()
}

// List returns one option for each of the different keys.
func List(keys []int64, nullable bool) *Domain {
	d := &Domain{count: int64(len(keys)), nullable: nullable, keys: keys, options: make(map[int64]int64, len(keys))}
	for option, key := range keys {
		d.options[key], d.low, d.high = int64(option), min(d.low, key), max(d.high, key)
	}
	return d.complete()
}

func (d *Domain) complete() *Domain {
	d.all = &Options{}
	d.all.add(0, d.Size()-1)
	return d
}

// Size counts the options, NULL among them.
func (d *Domain) Size() int64 {
	if d.nullable {
		return d.count + 1
	}
	return d.count
}

// All returns every option.
func (d *Domain) All() *Options { return d.all }

// Null returns the option that means NULL, which is the last one, or -1.
func (d *Domain) Null() int64 {
	if d.nullable {
		return d.count
	}
	return -1
}

// IsInterval reports whether options near in number are near in meaning.
func (d *Domain) IsInterval() bool { return d.options == nil }

// Key returns the key of an option other than NULL.
func (d *Domain) Key(option int64) int64 {
	if d.options == nil {
		return d.low + option*d.step
	}
	return d.keys[option]
}

// Keys returns bounds on the keys.
func (d *Domain) Keys() (low, high int64) { return d.low, d.high }

// Option returns the option with a key, or -1.
func (d *Domain) Option(key int64) int64 {
	if d.options != nil {
		if option, ok := d.options[key]; ok {
			return option
		}
		return -1
	}
	if gap := key - d.low; gap >= 0 && gap%d.step == 0 && gap/d.step < d.count {
		return gap / d.step
	}
	return -1
}

// Like returns the option of d that means what option means in other, or -1.
func (d *Domain) Like(other *Domain, option int64) int64 {
	switch {
	case d == other:
		return option
	case option == other.Null():
		return d.Null()
	}
	return d.Option(other.Key(option))
}

// Options is a set of options, kept as runs so that it can be wide.
type Options struct {
	runs  []run
	count int64
}

type run struct{ first, last, rank int64 }

// add appends options above all that the set has.
func (o *Options) add(first, last int64) {
	if first > last {
		return
	}
	if n := len(o.runs); n > 0 && o.runs[n-1].last+1 == first {
		o.runs[n-1].last = last
	} else {
		o.runs = append(o.runs, run{first, last, o.count})
	}
	o.count += last - first + 1
}

// Count returns the size of the set.
func (o *Options) Count() int64 { return o.count }

// At returns the option that has rank smaller ones before it.
func (o *Options) At(rank int64) int64 {
	r := &o.runs[0]
	if len(o.runs) > 1 {
		r = &o.runs[sort.Search(len(o.runs), func(i int) bool { return o.runs[i].rank > rank })-1]
	}
	return r.first + rank - r.rank
}

// Rank counts the members below option, and reports whether option is one itself.
func (o *Options) Rank(option int64) (rank int64, member bool) {
	low, high := 0, len(o.runs)
	for low < high {
		if middle := (low + high) / 2; o.runs[middle].last < option {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == len(o.runs) {
		return o.count, false
	}
	r := &o.runs[low]
	return r.rank + max(0, option-r.first), option >= r.first
}

// Has reports whether option is a member.
func (o *Options) Has(option int64) bool {
	_, member := o.Rank(option)
	return member
}
