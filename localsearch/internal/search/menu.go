package search

import (
	"math/bits"

	"github.com/choosedb/choosedb/internal/model"
)

// menu is the options that a variable may take, in a form that is quick to draw from.
type menu struct {
	count  int64
	domain *model.Domain
	// A domain of up to 64 options is a mask and a list. A larger one is left to the set.
	mask    uint64
	listed  []uint8
	set     *model.Options
	isWhole bool
	// isWide says that the domain is an interval in which near options are worth more tries than far ones.
	isWide bool
}

func newMenu(domain *model.Domain, set *model.Options) *menu {
	m := &menu{count: set.Count(), domain: domain, set: set, isWhole: set.Count() == domain.Size()}
	m.isWide = domain.IsInterval() && m.count > 8
	for rank := int64(0); domain.Size() <= 64 && rank < m.count; rank++ {
		m.mask, m.listed = m.mask|1<<set.At(rank), append(m.listed, uint8(set.At(rank)))
	}
	return m
}

func (m *menu) has(option int64) bool {
	if m.mask != 0 {
		return m.mask>>uint64(option)&1 != 0
	}
	return m.set.Has(option)
}

// equals reports whether two menus are known to have the same options.
func (m *menu) equals(other *menu) bool {
	return m == other || m.count == other.count && (m.isWhole && other.isWhole || m.mask != 0 && m.mask == other.mask)
}

// at returns the option that has rank smaller ones before it.
func (m *menu) at(rank int64) int64 {
	if m.mask != 0 {
		return int64(m.listed[rank])
	}
	return m.set.At(rank)
}

// from returns the first option that is not below one, of which there must be one.
func (m *menu) from(option int64) int64 {
	if m.isWhole {
		return option
	}
	return m.at(m.rank(option))
}

// rank counts the options below one.
func (m *menu) rank(option int64) int64 {
	if m.mask != 0 {
		return int64(bits.OnesCount64(m.mask & (1<<uint64(option) - 1)))
	}
	rank, _ := m.set.Rank(option)
	return rank
}

// nearOption draws another option: in a wide interval, mostly at a distance whose order of size is uniform.
func (w *worker) nearOption(variable int32) int64 {
	m := w.allowed[variable]
	if m.count < 2 {
		return m.at(0)
	}
	rank := m.rank(w.Option(variable))
	if m.isWide && !w.random.oneIn(4) {
		if null := m.domain.Null(); null >= 0 && w.random.oneIn(16) {
			return null
		}
		stride := w.stride(m.count)
		if rank+stride < 0 || rank+stride >= m.count {
			stride = -stride
		}
		return m.at(max(0, min(m.count-1, rank+stride)))
	}
	other := w.random.below64(m.count - 1)
	return m.at(other + (rank-other-1)>>63&1)
}

// stride draws a step, up or down, of less than about limit.
func (w *worker) stride(limit int64) int64 {
	stride := 1 + w.random.below64(1<<w.random.below(bits.Len64(uint64(max(1, limit/2)))))
	if w.random.oneIn(2) {
		return -stride
	}
	return stride
}
