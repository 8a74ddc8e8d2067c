package propagate

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

const (
	// exchangeSize is the most options, and exchangeNodes the most nodes, for which exchanges are tried.
	exchangeSize  = 256
	exchangeNodes = 100_000
)

// exchange finds options that have nodes of their own and yet are interchangeable, as bins are with a load for each.
// It exchanges two options in all variables of a domain, and looks for the node that each node turns into.
type exchange struct {
	refiner
	nodes    map[nodeName]int32 // made on first need
	causes   map[model.Term]bool
	oneToOne map[*model.Curve]bool

	domain   *model.Domain
	byValues map[string]*model.Curve // the curves of the domain's variables

	// Of the exchange at hand.
	a, b   int64
	curves map[*model.Curve]*model.Curve
	images []int32 // by node: the one that has its value, once the options are exchanged
}

type nodeName struct {
	kind     model.Kind
	function *model.Function
	inputs   string
}

// addExchanges gives palettes to variables that have none, and reports whether it did.
func (e *engine) addExchanges() (added bool) {
	m := e.model
	if len(m.Nodes) > exchangeNodes || len(e.calls.looseCosts) > 0 || e.calls.looseLevel || len(m.Watched) > 0 {
		return false
	}
	x := exchange{refiner: refiner{engine: e, budget: symmetryWork}, oneToOne: map[*model.Curve]bool{}}
	members := map[*model.Domain][]int32{}
	for v, variable := range m.Variables {
		members[variable.Domain] = append(members[variable.Domain], int32(v))
	}
	for v, variable := range m.Variables {
		if all := members[variable.Domain]; all[0] == int32(v) && x.suits(all) {
			if p := x.paletteOf(all); p != nil {
				for _, member := range all {
					e.palettes[member], added = p, true
				}
			}
		}
	}
	return added
}

func (x *exchange) suits(variables []int32) bool {
	domain := x.model.Variables[variables[0]].Domain
	return len(variables) > 2 && domain.Size() <= exchangeSize && !slices.ContainsFunc(variables, func(v int32) bool {
		c := &x.cells[v]
		return c.options == nil || x.palettes[v] != nil || c.group > 0 && x.groups[c.group-1].union == nil
	})
}

// paletteOf tries each option against the one before it, and returns nil if no two are alike.
func (x *exchange) paletteOf(variables []int32) (found *palette) {
	x.domain, x.byValues = x.model.Variables[variables[0]].Domain, map[string]*model.Curve{}
	for _, v := range variables {
		for _, view := range x.cells[v].views {
			if c := x.cells[view].curve.Curve; x.afford(int(c.Span)) {
				x.byValues[valuesOf(c, 0, 0)] = c
			}
		}
	}
	p := &palette{classes: make([]int32, x.domain.Size()), taken: make([]int32, x.domain.Size())}
	for b := int64(1); b < x.domain.Size(); b++ {
		x.a, x.b, p.classes[b] = b-1, b, int32(b)
		differs := func(v int32) bool { allowed := x.model.Variables[v].Allowed; return allowed.Has(b-1) != allowed.Has(b) }
		if b != x.domain.Null() && x.afford(len(variables)) && !slices.ContainsFunc(variables, differs) && x.keepsModel() {
			p.classes[b], found = p.classes[b-1], p
		}
	}
	return found
}

// valuesOf names a curve with its values at two points exchanged.
func valuesOf(c *model.Curve, a, b int64) string {
	var name []byte
	for at := range c.Span + 1 {
		switch at {
		case a:
			name = binary.AppendVarint(name, c.At(b))
		case b:
			name = binary.AppendVarint(name, c.At(a))
		default:
			name = binary.AppendVarint(name, c.At(at))
		}
	}
	return string(name)
}

// keepsModel reports whether each cause turns into a cause, and the level into itself.
func (x *exchange) keepsModel() bool {
	m := x.model
	x.curves, x.images = map[*model.Curve]*model.Curve{}, x.images[:0]
	for id, node := range m.Nodes {
		if !x.afford(1 + 10*len(node.Inputs)) {
			return false
		}
		image, ok := x.nodeImage(int32(id), node)
		if x.images = append(x.images, image); !ok {
			return false
		}
	}
	if x.causes == nil {
		x.causes = map[model.Term]bool{}
		for _, c := range m.Causes {
			x.causes[c.Cost] = true
		}
	}
	for _, c := range m.Causes {
		if image, ok := x.termImage(c.Cost); !ok || !x.causes[image] || !x.afford(5) {
			return false
		}
	}
	return !slices.ContainsFunc(m.Levels, func(level model.Term) bool {
		image, ok := x.termImage(level)
		return !ok || image != level
	})
}

func (x *exchange) isExchanged(t model.Term) bool {
	return !t.IsConstant() && int(t.Node) < len(x.model.Variables) && x.model.Variables[t.Node].Domain == x.domain
}

func (x *exchange) termImage(t model.Term) (_ model.Term, ok bool) {
	switch {
	case t.IsConstant():
	case !x.isExchanged(t):
		t.Node = x.images[t.Node]
	case t.Curve.At(x.a) != t.Curve.At(x.b):
		image, known := x.curves[t.Curve]
		if !known {
			image = x.byValues[valuesOf(t.Curve, x.a, x.b)]
			x.curves[t.Curve] = image
		}
		t.Curve = image
		return t, image != nil
	}
	return t, true
}

func (x *exchange) nodeImage(id int32, node model.Node) (_ int32, ok bool) {
	if x.comparesOptions(node, x.oneToOne) && x.isExchanged(node.Inputs[0]) && x.isExchanged(node.Inputs[1]) {
		return id, true
	}
	images := make([]model.Term, len(node.Inputs))
	for i, t := range node.Inputs {
		if images[i], ok = x.termImage(t); !ok {
			return 0, false
		}
	}
	if slices.Equal(images, node.Inputs) {
		return id, true
	}
	if x.nodes == nil {
		x.nodes = map[nodeName]int32{}
		for other, n := range x.model.Nodes {
			if n.Kind != model.VariableNode && x.afford(10+10*len(n.Inputs)) {
				x.nodes[nameOf(n, slices.Clone(n.Inputs))] = int32(other)
			}
		}
	}
	image, ok := x.nodes[nameOf(node, images)]
	return image, ok
}

// nameOf names the node that is like another but for its inputs, which it may reorder.
func nameOf(like model.Node, inputs []model.Term) nodeName {
	if like.Kind != model.CallNode {
		slices.SortFunc(inputs, func(s, t model.Term) int { return cmp.Compare(s.Node, t.Node) })
	}
	var name []byte
	for _, t := range inputs {
		curve := int64(-1)
		if !t.IsConstant() {
			curve = int64(t.Curve.ID)
		}
		for _, part := range [...]int64{int64(t.Node), curve, t.Scale, t.Offset} {
			name = binary.AppendVarint(name, part)
		}
	}
	return nodeName{like.Kind, like.Function, string(name)}
}
