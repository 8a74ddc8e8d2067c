package ground

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// domainsFor returns the domain of each choice of each row.
func (g *Grounder) domainsFor(listing *binding.Listing) []*model.Domain {
	domains, choices := make([]*model.Domain, len(listing.Options)), listing.View.Choices
	for c, choice := range choices {
		var sets []*binding.Options
		named := map[*binding.Options]*model.Domain{}
		for at := c; at < len(domains); at += len(choices) {
			if set := listing.Options[at]; named[set] == nil {
				named[set], sets = set.Domain, append(sets, set)
			}
		}
		if !choice.Distinct && len(choice.Schema) > 1 && len(sets) > 1 {
			g.rename(choice, sets, named)
		}
		for at := c; at < len(domains); at += len(choices) {
			domains[at] = named[listing.Options[at]]
		}
	}
	return domains
}

// rename keys options by as few columns as tell those of each row apart. An option often brings the row's own price
// along; the search must still see that two rows have taken the same thing, to exchange their choices.
func (g *Grounder) rename(choice *binding.Choice, sets []*binding.Options, named map[*binding.Options]*model.Domain) {
	type column struct {
		keys     []int64 // of all options of all sets
		distinct int
	}
	columns := make([]column, len(choice.Schema))
	for c := range columns {
		for _, set := range sets {
			for _, d := range g.dataOf(set.Rows, c, choice.Schema[c].Type) {
				columns[c].keys = append(columns[c].keys, g.key(d, nil))
			}
		}
		columns[c].distinct = len(slices.Compact(slices.Sorted(slices.Values(columns[c].keys))))
	}
	// keysBy numbers the options by some columns, or returns nil if two of one set would share a number.
	keysBy := func(columns []column) (keys [][]int64) {
		ids, next, lastSet := trie{}, 0, map[int32]int{}
		for s, set := range sets {
			own := make([]int64, len(set.Rows))
			for option := range own {
				var id int32
				for _, c := range columns {
					id = ids.add(id, c.keys[next])
				}
				if lastSet[id] == s+1 {
					return nil
				}
				own[option], lastSet[id], next = int64(id), s+1, next+1
			}
			g.Work(len(own))
			keys = append(keys, own)
		}
		return keys
	}
	slices.SortStableFunc(columns, func(x, y column) int { return cmp.Compare(x.distinct, y.distinct) })
	var best [][]int64
	for c := len(columns) - 1; c >= 0 && len(columns) > 1; c-- {
		fewer := slices.Delete(slices.Clone(columns), c, c+1)
		if keys := keysBy(fewer); keys != nil {
			best, columns = keys, fewer
		}
	}
	shared := map[string]*model.Domain{}
	for s, keys := range best {
		name := fmt.Sprint(keys)
		if shared[name] == nil {
			shared[name] = model.List(keys, choice.Nullable)
			g.Charge(250 + 50*len(keys))
		}
		named[sets[s]] = shared[name]
	}
}
