package model

import (
	"context"
	"math"
	"slices"
)

const (
	// mostFamilies is how many families of upper limits, and of lower ones, are tried against each other.
	mostFamilies = 16
	// mostQuotas is how many limits on the number of groups are tried.
	mostQuotas = 4
	// mostAdditions is how often the terms of families may be added up, for those that two states do not clear.
	mostAdditions = 4
)

// Shortage says that some counts or sums together must be greater than they can be.
type Shortage struct {
	Need, Room Amount
	Places     int8
}

// Amount is a total in units of the last decimal place.
type Amount struct {
	Total int64
	// Parts, unless it is empty, has the limits on single groups that add up to the total.
	Parts []int64
}

// family is tallies whose limits, all upper or all lower, are added up.
type family struct {
	members []Tally
	Amount
	why    Checks
	places int8
	// nth tells apart multiples of one sum, such as a crew's hours and its pay, whose limits mean nothing together.
	nth int
	// samples has the members' total where all nodes beneath them are at their low ends, and at their high ends.
	samples [2]int64
}

// counting adds up limits. Within each group the limit may be easy to keep, while the total over all groups
// hardly depends on what is chosen: each row counts in one of them.
type counting struct {
	*bounds
	builder        *Builder
	uppers, lowers []*family
	additions      int
}

func (b *bounds) count(ctx context.Context) (d Deduction) {
	if len(b.Tallies) == 0 {
		return d
	}
	c := &counting{bounds: b, builder: NewBuilder(ctx, math.MaxInt64)}
	// Numbers that overflow prove nothing.
	_ = Try(func() {
		c.gather()
		none := []*family{{}}
		for _, sides := range [][2][]*family{{c.uppers, none}, {none, c.lowers}, {c.uppers, c.lowers}} {
			for _, upper := range sides[0] {
				for _, lower := range sides[1] {
					if d = c.compare(upper, lower); d.Refuted != 0 {
						return
					}
				}
			}
		}
	})
	return d
}

// limitsOf returns the extent of a tally's value.
func (c *counting) limitsOf(t Tally) extent {
	e := c.nodes[t.Value.Node]
	if t.Value.Scale < 0 {
		e = extent{e.high, e.low, e.whyHigh, e.whyLow}
	}
	e.low, e.high = t.Value.At(e.low), t.Value.At(e.high)
	return e
}

func (c *counting) samplesOf(t Tally) (samples [2]int64) {
	for _, input := range c.Nodes[t.Value.Node].Inputs {
		e := &c.nodes[input.Node]
		samples[0] += input.At(e.low)
		samples[1] += input.At(e.high)
	}
	return [2]int64{t.Value.At(samples[0]), t.Value.At(samples[1])}
}

func (f *family) add(t Tally, samples [2]int64, limit int64, why Checks) {
	f.members, f.Parts, f.Total, f.why = append(f.members, t), append(f.Parts, limit), checked(f.Total+limit), f.why|why
	f.samples = [2]int64{checked(f.samples[0] + samples[0]), checked(f.samples[1] + samples[1])}
}

// gather makes a family of the limits that follow from the same checks, and then those that quotas give.
func (c *counting) gather() {
	earlier := map[int32]int{} // by node, or its complement for a negative multiple
	var nth int
	enrol := func(families []*family, t Tally, samples [2]int64, limit int64, why Checks) []*family {
		i := slices.IndexFunc(families, func(f *family) bool { return f.why == why && f.places == t.Places && f.nth == nth })
		if i < 0 && len(families) < mostFamilies {
			i, families = len(families), append(families, &family{places: t.Places, nth: nth})
		}
		if i >= 0 {
			families[i].add(t, samples, limit, why)
		}
		return families
	}
	var quotas []Tally
	seen := make([][2]Term, 0)
	place := make([]int32, len(c.Nodes)) // in seen, from 1
	for _, t := range c.Tallies {
		e := c.limitsOf(t)
		if e.why() == 0 {
			continue
		}
		if place[t.Value.Node] == 0 {
			seen = append(seen, [2]Term{})
			place[t.Value.Node] = int32(len(seen))
		}
		// Of two groups, each is what the other leaves, and so they share a node.
		known := &seen[place[t.Value.Node]-1][Truth(t.Value.Scale < 0).Offset]
		if *known == t.Value {
			continue
		}
		*known = t.Value
		side := t.Value.Node
		if t.Value.Scale < 0 {
			side = ^side
		}
		nth = earlier[side]
		earlier[side]++
		samples := c.samplesOf(t)
		if e.whyHigh != 0 {
			c.uppers = enrol(c.uppers, t, samples, e.high, e.whyHigh)
		}
		if e.whyLow != 0 {
			c.lowers = enrol(c.lowers, t, samples, e.low, e.whyLow)
		}
		if len(quotas) < mostQuotas && c.countsGroups(t) {
			quotas = append(quotas, t)
		}
	}
	c.uppers, c.lowers = withUnion(c.uppers), withUnion(c.lowers)
	plain := c.uppers
	for _, quota := range quotas {
		e, groups := c.limitsOf(quota), c.groupsOf(quota)
		for i := 0; i < len(plain) && e.whyHigh != 0; i++ {
			c.uppers = append(c.uppers, plain[i].largest(groups, e.high-quota.Value.Min(), e.whyHigh))
		}
		if e.whyLow != 0 {
			c.lowers = append(c.lowers, c.smallest(groups, e.low-quota.Value.Min(), e.whyLow))
		}
	}
}

// withUnion adds a family of all that are in the first one's units, for groups that different checks limit.
func withUnion(families []*family) []*family {
	if len(families) < 2 {
		return families
	}
	all := &family{places: families[0].places}
	for _, f := range families {
		if f.places == all.places {
			all.members, all.Parts = append(all.members, f.members...), append(all.Parts, f.Parts...)
			all.Total, all.why = checked(all.Total+f.Total), all.why|f.why
			all.samples = [2]int64{checked(all.samples[0] + f.samples[0]), checked(all.samples[1] + f.samples[1])}
		}
	}
	return append(families, all)
}

// countsGroups reports whether a tally counts truths about sums, as a quota on the groups in use does.
func (c *counting) countsGroups(t Tally) bool {
	inputs := c.Nodes[t.Value.Node].Inputs
	return abs(t.Value.Scale) == 1 && !slices.ContainsFunc(inputs, func(input Term) bool { return !input.IsTruth() }) &&
		slices.ContainsFunc(inputs, func(input Term) bool { return c.Nodes[input.Node].Kind == SumNode })
}

// groupsOf numbers the truths that a quota counts.
func (c *counting) groupsOf(quota Tally) map[Term]int {
	groups := map[Term]int{}
	for i, truth := range c.Nodes[quota.Value.Node].Inputs {
		if quota.Value.Scale < 0 {
			truth = truth.Not()
		}
		groups[truth] = i
	}
	return groups
}

// largest returns a family of upper limits where at most some of the given groups are present: at best the roomiest.
func (f *family) largest(groups map[Term]int, most int64, why Checks) *family {
	limited := *f
	limited.why, limited.Parts = f.why|why, nil
	rooms := make([]int64, len(groups))
	for i, t := range f.members {
		if group, counted := groups[t.Present]; counted {
			rooms[group] = checked(rooms[group] + max(0, f.Parts[i]))
		} else {
			limited.Parts = append(limited.Parts, f.Parts[i])
		}
	}
	slices.Sort(rooms)
	limited.Amount = amountOf(append(limited.Parts, rooms[len(rooms)-int(most):]...))
	return &limited
}

// smallest returns the family of lower limits where at least some of the given groups are present, and a check
// limits the size of those that are: at best the least demanding.
func (c *counting) smallest(groups map[Term]int, fewest int64, why Checks) *family {
	f, needs, sizes := &family{why: why}, make([]int64, len(groups)), map[int32]Tally{}
	for _, t := range c.Tallies {
		_, counted := groups[t.Present]
		if _, known := sizes[t.Value.Node]; counted && !known && t.Present.Node == t.Value.Node && t.Value.Min() >= 0 && t.Places == 0 {
			sizes[t.Value.Node] = t
			f.add(t, c.samplesOf(t), 0, 0)
		}
	}
	for i := 0; i < len(c.Causes) && len(sizes) > 0 && c.budget > 0; i++ {
		cause := c.Causes[i]
		t, isSize := sizes[cause.Cost.Node]
		if !isSize || cause.Cost.IsConstant() || c.LooseChecks[cause.Check] {
			continue
		}
		from, to := c.hull(t.Present, 1, 1, 0, t.Present.Curve.Span)
		need := t.Value.Max() + 1 // where the group cannot be present at all
		if first, last := c.hull(cause.Cost, 0, 0, from, to); first <= last {
			need = min(t.Value.At(first), t.Value.At(last))
		}
		if group := groups[t.Present]; need > max(1, needs[group]) {
			needs[group], f.why = need, f.why|only(cause.Check)
		}
	}
	slices.Sort(needs)
	f.Amount = amountOf(needs[:fewest])
	return f
}

func amountOf(parts []int64) Amount {
	a := Amount{Parts: parts}
	for _, part := range parts {
		a.Total = checked(a.Total + part)
	}
	return a
}

// compare refutes two families, of which one may be empty, if the total of the first always exceeds that of the
// second by more than their limits allow.
func (c *counting) compare(upper, lower *family) Deduction {
	slack := upper.Total - lower.Total
	if upper.samples[0]-lower.samples[0] <= slack || upper.samples[1]-lower.samples[1] <= slack || c.additions == mostAdditions ||
		upper.members != nil && lower.members != nil && upper.places != lower.places {
		return Deduction{}
	}
	c.additions++
	var difference Sum
	for sign, f := range []*family{upper, lower} {
		for _, t := range f.members {
			value := t.Value.Times(int64(1 - 2*sign))
			difference.Add(Constant(value.Offset))
			for _, input := range c.Nodes[value.Node].Inputs {
				difference.Add(input.Times(value.Scale))
			}
		}
	}
	terms, least := c.builder.fuse(difference.terms, difference.constant)
	why := upper.why | lower.why
	for _, t := range terms {
		low, _, because := c.rangeOf(t)
		if least = checked(least + low); low > t.Min() {
			why |= because
		}
	}
	if least <= slack {
		return Deduction{}
	}
	s := &Shortage{Need: lower.Amount, Room: upper.Amount, Places: max(upper.places, lower.places)}
	if upper.members == nil {
		s.Room = Amount{Total: upper.Total - least}
	} else if least != 0 {
		s.Need = Amount{Total: lower.Total + least}
	}
	return Deduction{Refuted: why, Shortage: s}
}
