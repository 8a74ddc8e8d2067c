package search

import (
	"math"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// A market has at most about mostAmounts, and the search for its prices visits about pricingWork entries.
const mostAmounts, pricingWork = 1 << 22, 150_000_000

// market is a model whose first level adds up a cost for each option, and whose checks mostly bound sums of amounts.
// It drops those bounds for a price on each sum: the Lagrangian relaxation, which is as tight as the linear one.
type market struct {
	tariff      // infinite where an option is not allowed
	amounts int // of all goods
	goods   []good
	// reduced is, by option, what it costs at the prices above the cheapest one of its variable.
	reduced []float64
}

// good is a sum that must lie within bounds. It is scaled so that its amounts have the length 1.
type good struct {
	low, high float64
	amounts   []amount
}

type amount struct {
	option int32
	size   float32
}

// readMarket returns nil unless the model is such a one.
func (s *space) readMarket() *market {
	t := s.tariff()
	if t == nil || !t.isWhole || len(s.pools) > 0 {
		return nil
	}
	m := &market{tariff: tariff{first: t.first, costs: slices.Clone(t.costs)}}
	for variable, menu := range s.allowed {
		costs := m.optionsOf(m.costs, variable)
		for option := range costs {
			if !menu.has(int64(option)) {
				costs[option] = math.Inf(1)
			}
		}
	}
	unread := 0
	for _, c := range s.Model.Causes {
		if !c.Cost.IsConstant() && !s.Model.Narrows(c) && !m.readGood(s.Model, c.Cost) {
			unread++
		}
		if m.amounts > mostAmounts {
			return nil
		}
	}
	if len(m.goods) <= unread {
		return nil
	}
	return m
}

func (m *market) readGood(whole *model.Model, cost model.Term) bool {
	node, zeros := &whole.Nodes[cost.Node], zeroSteps(cost)
	at := slices.IndexFunc(zeros, func(s step) bool { return s.load == 0 })
	if node.Kind != model.SumNode || at < 0 || len(zeros) > at+2 {
		return false
	}
	g, length := good{low: math.Inf(-1), high: math.Inf(1)}, 0.0
	if at > 0 {
		g.low = float64(zeros[at-1].last + 1)
	}
	if at+1 < len(zeros) {
		g.high = float64(zeros[at].last)
	}
	for _, t := range node.Inputs {
		if t.IsConstant() || int(t.Node) >= len(whole.Variables) {
			return false
		}
		for _, p := range t.Curve.Pieces {
			for x := p.First; x <= p.Last && (p.Slope != 0 || t.Scale*p.Value+t.Offset != 0); x++ {
				if size := float64(t.Scale*p.At(x) + t.Offset); size != 0 {
					g.amounts, length = append(g.amounts, amount{m.first[t.Node] + int32(x), float32(size)}), length+size*size
				}
			}
		}
	}
	length = math.Sqrt(length)
	for i := range g.amounts {
		g.amounts[i].size /= float32(length)
	}
	g.low, g.high = g.low/length, g.high/length
	m.goods, m.amounts = append(m.goods, g), m.amounts+len(g.amounts)
	return true
}

// relax sets the reduced costs at some prices, and returns the bound that those give. It puts into excess by how much
// the cheapest options pass each good's bound. It spoils taken.
func (m *market) relax(prices, excess []float64, taken []float32) (bound float64) {
	m.reduced = append(m.reduced[:0], m.costs...)
	for i, price := range prices {
		for j := 0; j < len(m.goods[i].amounts) && price != 0; j++ {
			a := m.goods[i].amounts[j]
			m.reduced[a.option] += price * float64(a.size)
		}
	}
	clear(taken)
	for variable, first := range m.first[:len(m.first)-1] {
		options, best := m.optionsOf(m.reduced, variable), 0
		for option, cost := range options {
			if cost < options[best] {
				best = option
			}
		}
		bound, taken[int(first)+best] = bound+options[best], 1
	}
	for i, g := range m.goods {
		var sum float32
		for _, a := range g.amounts {
			sum += a.size * taken[a.option]
		}
		switch total := float64(sum); {
		case prices[i] > 0:
			excess[i] = total - g.high
		case prices[i] < 0:
			excess[i] = total - g.low
		default:
			excess[i] = max(total-g.high, 0) + min(total-g.low, 0)
		}
		bound += prices[i] * (excess[i] - float64(sum))
	}
	return bound
}

// findPrices climbs by subgradients, in steps that shrink while the bound does not rise, and returns that.
// spend reports whether to go on.
func (m *market) findPrices(solution []int64, spend func(work int64) bool) (bound float64) {
	const mostRounds, patience, memory = 3000, 12, 0.7
	floats := func() []float64 { return make([]float64, len(m.goods)) }
	prices, best, excess, way, taken := floats(), floats(), floats(), floats(), make([]float32, len(m.costs))
	size, target := int64(2*len(m.costs)), 0.0
	for _, g := range m.goods {
		size += 2 * int64(len(g.amounts))
	}
	for variable, option := range solution {
		target += m.optionsOf(m.costs, variable)[option]
	}
	highest, pace, stalls := math.Inf(-1), 0.5, 0
	for round := int64(0); round < min(mostRounds, 50+pricingWork/size) && pace > 1e-5 && spend(size/8); round++ {
		bound = m.relax(prices, excess, taken)
		if stalls++; bound > highest {
			highest, stalls = bound, 0
			copy(best, prices)
		} else if stalls == patience {
			pace, stalls = pace/2, 0
		}
		length := 0.0
		for i := range way {
			way[i] = memory*way[i] + (1-memory)*excess[i]
			length += max(way[i]*way[i], excess[i]*excess[i])
		}
		if length == 0 {
			break
		}
		stride := 2 * pace * max(target-bound, 0.01*math.Abs(bound)+1) / length
		for i, g := range m.goods {
			prices[i] += stride * way[i]
			if prices[i] > 0 && math.IsInf(g.high, 0) || prices[i] < 0 && math.IsInf(g.low, 0) {
				prices[i] = 0
			}
		}
	}
	m.relax(best, excess, taken)
	for variable := range solution {
		options := m.optionsOf(m.reduced, variable)
		least := slices.Min(options)
		for option := range options {
			options[option] -= least
		}
	}
	return highest
}
