package propagate

import (
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// symmetryWork bounds the search for interchangeable options.
const symmetryWork = 20_000_000

// palette is the options of some variables that are compared with each other. Exchanging two options of one class, in
// all of those variables at once, turns each solution into one that is as good.
type palette struct {
	classes []int32 // by option; nil once no two are known to be alike
	// taken is 1 for the options that a decision has given to a variable, which tells them from the rest.
	taken []int32
}

// findPalettes returns, for each variable, its palette or nil. Its exchanges change no node but the variables.
func (e *engine) findPalettes() []*palette {
	m := e.model
	leaders := make([]int32, len(m.Variables))
	for v := range leaders {
		leaders[v] = int32(v)
	}
	leader := func(v int32) int32 {
		for ; leaders[v] != v; v = leaders[v] {
			leaders[v] = leaders[leaders[v]]
		}
		return v
	}
	blind := make([]bool, len(m.Nodes))
	oneToOne := map[*model.Curve]bool{}
	for id, node := range m.Nodes {
		if blind[id] = e.spend(2) && e.comparesOptions(node, oneToOne); blind[id] {
			leaders[leader(node.Inputs[0].Node)] = leader(node.Inputs[1].Node)
		}
	}
	for _, g := range e.groups {
		for _, v := range g.members {
			leaders[leader(v)] = leader(g.members[0])
		}
	}
	palettes := make([]*palette, len(m.Variables))
	r := refiner{engine: e, budget: symmetryWork, done: map[refinement]bool{}}
	for v := range int32(len(palettes)) {
		first := leader(v)
		if palettes[first] == nil {
			palettes[first] = &palette{}
			if size := m.Nodes[first].Span + 1; e.cells[first].options != nil && r.afford(int(size)) {
				palettes[first].classes = make([]int32, size)
			}
		}
		palettes[v] = palettes[first]
		r.byDomain(palettes[v], v)
	}
	byTerm := func(t model.Term) {
		if !t.IsConstant() && int(t.Node) < len(palettes) {
			r.refine(refinement{palette: palettes[t.Node], curve: t.Curve}, t.Curve.At)
		}
	}
	for id, node := range m.Nodes {
		for i := 0; !blind[id] && i < len(node.Inputs); i++ {
			byTerm(node.Inputs[i])
		}
	}
	m.Roots(func(t *model.Term) { byTerm(*t) })
	for v, p := range palettes {
		if p.classes == nil {
			palettes[v] = nil
		} else if p.taken == nil {
			p.taken = make([]int32, len(p.classes))
		}
	}
	return palettes
}

// comparesOptions reports whether a node says only whether two variables have the same option.
func (e *engine) comparesOptions(node model.Node, oneToOne map[*model.Curve]bool) bool {
	if node.Kind != model.MatchNode {
		return false
	}
	x, y := node.Inputs[0], node.Inputs[1]
	if x.IsConstant() || x.Curve != y.Curve || x.Scale != y.Scale || x.Offset != y.Offset || x.Min() <= model.Absent ||
		e.cells[x.Node].options == nil || e.cells[y.Node].options == nil {
		return false
	}
	is, known := oneToOne[x.Curve]
	if !known {
		values := make([]int64, x.Curve.Span+1)
		for option := range values {
			values[option] = x.Curve.At(int64(option))
		}
		slices.Sort(values)
		is = len(slices.Compact(values)) == len(values)
		oneToOne[x.Curve] = is
		e.spend(10 * len(values))
	}
	return is
}

// refiner splits classes by all that tells options apart.
type refiner struct {
	*engine
	budget int
	done   map[refinement]bool
}

// refinement names one thing that tells a palette's options apart.
type refinement struct {
	palette *palette
	curve   *model.Curve
	allowed *model.Options
	domain  *model.Domain
}

func (r *refiner) afford(work int) bool {
	r.budget -= work
	return r.budget >= 0 && r.spend(work)
}

func (r *refiner) byDomain(p *palette, v int32) {
	variable := r.model.Variables[v]
	if c := &r.cells[v]; c.options == nil ||
		c.group > 0 && variable.Domain != r.model.Variables[r.groups[c.group-1].members[0]].Domain {
		p.classes = nil
	}
	r.refine(refinement{palette: p, allowed: variable.Allowed, domain: variable.Domain}, func(option int64) int64 {
		return model.Truth(variable.Allowed.Has(option)).Offset + 2*model.Truth(option == variable.Domain.Null()).Offset
	})
}

func (r *refiner) refine(by refinement, valueOf func(option int64) int64) {
	p := by.palette
	if p.classes == nil || r.done[by] {
		return
	}
	if r.done[by] = true; !r.afford(5 * len(p.classes)) {
		p.classes = nil
		return
	}
	classes := map[[2]int64]int32{}
	for option, class := range p.classes {
		name := [2]int64{int64(class), valueOf(int64(option))}
		if _, known := classes[name]; !known {
			classes[name] = int32(len(classes))
		}
		p.classes[option] = classes[name]
	}
	if len(classes) == len(p.classes) {
		p.classes = nil
	}
}

// reject takes from a variable an option that has led to nothing, and all that nothing yet tells from it.
func (e *engine) reject(v int32, option int64) bool {
	p := e.palettes[v]
	if p == nil || p.taken[option] == 1 {
		return e.remove(v, option)
	}
	return e.retain(v, func(x int64) bool { return p.taken[x] == 1 || p.classes[x] != p.classes[option] })
}
