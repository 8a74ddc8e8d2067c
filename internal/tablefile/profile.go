package tablefile

import (
	"hash/maphash"
	"strings"
	"unicode/utf8"
)

// hopeless is how many cells a reading may fail on, beyond those that it reads, before it is no longer tried.
const hopeless = 100

var digestSeed = maphash.MakeSeed()

// sighting is a cell, kept for a message.
type sighting struct {
	line int
	text string
}

// reading is one way to understand a column, and how it has fared so far.
type reading struct {
	family     Kind // Decimal, DateTime, Time or Boolean
	convention string
	parse      func(cell, string) (value, bool)
	forced     Kind // by the user; or empty
	allowCodes bool

	good, bad    int
	firstBad     sighting
	some, every  mark
	currency     string
	whole, scale int
	digest       uint64 // of the values, to tell whether two readings agree
}

func familyOf(kind Kind) Kind {
	switch kind {
	case Integer, Double:
		return Decimal
	case Date:
		return DateTime
	}
	return kind
}

func (r *reading) read(c cell) (value, bool) {
	v, ok := r.parse(c, r.convention)
	if c.origin == quoted && r.family != DateTime && r.family != Time {
		v.marks |= doubtful
	}
	switch {
	case !ok:
	case r.forced == "":
		ok = c.origin != verbatim && (v.marks&code == 0 || r.allowCodes && v.marks&shortYear != 0)
	case r.forced == Integer:
		whole, fraction, _ := strings.Cut(v.text, ".")
		ok = v.marks&inexact == 0 && strings.Trim(fraction, "0") == "" && fitsInteger(whole)
		v.text = whole
	case r.forced == Decimal:
		ok = v.marks&inexact == 0
	case r.forced == Date:
		ok = v.marks&fractional == 0
	}
	if r.convention == "ymd" && !r.allowCodes && v.marks&(code|shortYear) == code|shortYear {
		ok = false
	}
	return v, ok
}

func (r *reading) observe(c cell, line int) (value, bool) {
	v, ok := r.read(c)
	otherUnit := (v.marks^r.some)&(percent|zoned) != 0 || v.currency != "" && r.currency != "" && v.currency != r.currency
	if !ok || r.good > 0 && otherUnit {
		if r.bad++; r.bad == 1 {
			r.firstBad = sighting{line, strings.Clone(c.text)}
		}
		return v, false
	}
	if r.good++; r.good == 1 {
		r.every = v.marks
	}
	r.some, r.every = r.some|v.marks, r.every&v.marks
	r.whole, r.scale = max(r.whole, v.whole), max(r.scale, v.scale)
	if v.currency != "" {
		r.currency = v.currency
	}
	r.digest = 31*r.digest + maphash.String(digestSeed, v.text)
	return v, true
}

// fits reports whether the reading accounts for the whole column.
func (r *reading) fits() bool {
	return r.bad == 0 && (r.forced != "" || r.good > 0 && r.every&doubtful == 0)
}

func (r *reading) kind() Kind {
	switch {
	case r.forced != "":
		return r.forced
	case r.family == Decimal && (r.some&inexact != 0 || r.whole+r.scale > maxPrecision):
		return Double
	case r.family == Decimal && r.some&fractional == 0:
		return Integer
	case r.family == DateTime && r.some&fractional == 0:
		return Date
	}
	return r.family
}

// profile is what the first pass learns of a column of one file, in constant space.
type profile struct {
	name, heading string
	forced        Kind
	readings      []*reading
	cells         int      // that are not empty
	longest       int      // in characters
	missing       sighting // the first word for "no value"
	disputed      sighting // the first cell that two readings read differently
	chosen        *reading // nil for text
}

func newProfile(name, heading string, o Options) *profile {
	p := &profile{name: name, heading: heading, forced: o.Types[name]}
	if p.forced == "" {
		p.forced = o.Expected[name]
	}
	add := func(family Kind, parse func(cell, string) (value, bool), given string, conventions ...string) {
		for _, convention := range conventions {
			if (given == "" || given == convention) && (p.forced == "" || familyOf(p.forced) == family) {
				p.readings = append(p.readings,
					&reading{family: family, convention: convention, parse: parse, forced: p.forced, allowCodes: given == "ymd"})
			}
		}
	}
	add(Decimal, parseNumber, o.Decimal, "point", "comma")
	add(DateTime, parseDate, o.DateOrder, "dmy", "mdy", "ymd")
	add(Time, parseTime, "", "")
	add(Boolean, parseBoolean, "", "")
	return p
}

func (p *profile) observe(c cell, line int) {
	if c.empty() {
		return
	}
	p.cells++
	p.longest = max(p.longest, utf8.RuneCountInString(c.text))
	if meansMissing(c.text) {
		if p.missing.line == 0 {
			p.missing = sighting{line, strings.Clone(c.text)}
		}
		return
	}
	earlier := ""
	for _, r := range p.readings {
		if r.bad > r.good+hopeless {
			continue
		}
		if v, ok := r.observe(c, line); ok && r.bad == 0 {
			if earlier != "" && earlier != v.text && p.disputed.line == 0 {
				p.disputed = sighting{line, strings.Clone(c.text)}
			}
			earlier = v.text
		}
	}
}

// candidates returns the readings that fit.
func (p *profile) candidates() (fitting []*reading) {
	for _, r := range p.readings {
		if r.fits() && (fitting == nil || fitting[0].family == r.family) {
			fitting = append(fitting, r)
		}
	}
	return fitting
}

// closest returns the reading that reads the most cells, or nil.
func (p *profile) closest() (best *reading) {
	for _, r := range p.readings {
		if best == nil || r.good > best.good {
			best = r
		}
	}
	return best
}
