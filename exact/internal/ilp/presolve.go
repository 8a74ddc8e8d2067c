package ilp

import "slices"

// problem is a program over the columns of the original that are still free.
type problem struct {
	Program
	origin   []int32 // each column's number in the original
	base     []int64 // a point of the original that holds the values of the fixed columns
	offset   int64   // their cost
	firstCut int     // the rows from here on follow from those before
	costs    []pseudoCost
	merged   bool // conflicts have been merged into cliques
}

// presolve returns a smaller and tighter problem with the same points, or false if there are none.
func (r *run) presolve(p *problem) (*problem, bool) {
	for j := range p.Lower {
		if p.Lower[j] > p.Upper[j] {
			return nil, false
		}
	}
	d := newDomain(r, p.Lower, p.Upper, p.Rows)
	if !d.propagate() {
		return nil, false
	}
	q := &problem{base: slices.Clone(p.base), offset: p.offset, merged: true}
	renumbered := make([]int32, len(p.Cost))
	for j, original := range p.origin {
		if d.fixed(int32(j)) {
			q.base[original] = d.lower[j]
			q.offset += p.Cost[j] * d.lower[j]
			continue
		}
		renumbered[j] = int32(len(q.origin))
		q.origin, q.Cost = append(q.origin, original), append(q.Cost, p.Cost[j])
		q.Lower, q.Upper = append(q.Lower, d.lower[j]), append(q.Upper, d.upper[j])
		q.Implied = append(q.Implied, p.Implied != nil && p.Implied[j])
		if q.costs = append(q.costs, pseudoCost{}); p.costs != nil {
			q.costs[renumbered[j]] = p.costs[j]
		}
	}
	for i, row := range p.Rows {
		a := d.activities[i]
		if !r.spend(int64(1+len(row.Columns))) || a.low > min(a.high, a.most) || a.high < a.least {
			return nil, false
		}
		if a.low <= a.least && a.most <= a.high {
			continue
		}
		size := min(len(row.Columns), len(q.Cost))
		short := Row{make([]int32, 0, size), make([]int64, 0, size), noLow, noHigh}
		constant := int64(0)
		for k, j := range row.Columns {
			if c := row.Coefficients[k]; d.fixed(j) {
				constant += c * d.lower[j]
			} else if c != 0 {
				short.Columns, short.Coefficients = append(short.Columns, renumbered[j]), append(short.Coefficients, c)
			}
		}
		if a.low > a.least {
			short.Low = a.low - constant
		}
		if a.high < a.most {
			short.High = a.high - constant
		}
		short.tighten(q.Lower, q.Upper)
		if short.divide(); short.Low > short.High {
			return nil, false
		}
		if q.Rows = append(q.Rows, short); i < p.firstCut {
			q.firstCut = len(q.Rows)
		}
	}
	if !p.merged {
		q.Rows = mergeCliques(r, &q.Program)
		q.firstCut = len(q.Rows)
	}
	return q, true
}

// tighten turns a row with one limit into the form "at most", and lowers each coefficient that is larger than the
// most by which the row can be broken.
func (row *Row) tighten(lower, upper []int64) {
	if row.High == noHigh {
		for k := range row.Coefficients {
			row.Coefficients[k] = -row.Coefficients[k]
		}
		row.Low, row.High = noLow, -row.Low
	}
	if row.Low != noLow {
		return
	}
	_, most := row.span(lower, upper)
	excess := most - row.High
	for k, j := range row.Columns {
		if c := row.Coefficients[k]; c > excess {
			row.Coefficients[k] = excess
			row.High -= (c - excess) * upper[j]
		} else if c < -excess {
			row.Coefficients[k] = -excess
			row.High -= (c + excess) * lower[j]
		}
	}
}

// divide divides the row by the common divisor of its coefficients, and rounds its limits inwards.
func (row *Row) divide() {
	divisor := commonDivisor(row.Coefficients)
	if divisor == 1 {
		return
	}
	for k := range row.Coefficients {
		row.Coefficients[k] /= divisor
	}
	if row.Low != noLow {
		row.Low = -floorDivide(-row.Low, divisor)
	}
	if row.High != noHigh {
		row.High = floorDivide(row.High, divisor)
	}
}

// commonDivisor returns the greatest, or 1 if all values are zero.
func commonDivisor(values []int64) int64 {
	divisor := int64(0)
	for _, v := range values {
		for v = abs(v); v != 0; {
			divisor, v = v, divisor%v
		}
		if divisor == 1 {
			break
		}
	}
	return max(divisor, 1)
}

func floorDivide(a, positive int64) int64 {
	if a%positive < 0 {
		return a/positive - 1
	}
	return a / positive
}
