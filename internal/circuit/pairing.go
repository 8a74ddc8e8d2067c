package circuit

import (
	"maps"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
)

// pressureBudget is the most entries of maintained score tables, for each thread.
const pressureBudget = 1 << 24

// role says where the links of an operand lead: to cells of the hard or the soft layer, or to causes.
type role int32

const rivals role = 2

// pairs is the wiring of the match nodes. Each side of a match is an operand: a function from the options
// of a variable to codes, where none meets nothing. Operands that links connect form a group.
type pairs struct {
	operands    []operand // by role, then by variable
	operandFrom [3][]int32
	links       []link
	linkFrom    []int32
	codeTables  []int32
	codeCount   int32

	// Where most operands of a group are linked, they meet through a list for each code, and find their
	// links in a matrix. A change then costs the operands that share the value, not all that might.
	matrices []int32 // the index of the first link between two operands, or none
	lists    int32
	// For rivals, pressure is the weight of the causes that an operand would bring about at each code.
	pressures int32
}

type operand struct {
	variable int32
	codes    int32 // offset in codeTables
	// base plus a code is the index of its list or, for rivals, of its pressure.
	base    int32
	indexed bool // base is in use
	// row plus another operand's column is an index in matrices.
	row, column int32
}

type link struct {
	amount int64
	other  int32
	target int32
}

type operandKey struct {
	term model.Term
	role role
}

type pairing struct {
	ids   map[operandKey]int32
	keys  []operandKey
	links []placed[link]
}

func (p *pairing) add(match *model.Node, r role, target int32, amount int64) {
	a, b := p.id(operandKey{match.Inputs[0], r}), p.id(operandKey{match.Inputs[1], r})
	p.links = append(p.links, placed[link]{link{amount, b, target}, a}, placed[link]{link{amount, a, target}, b})
}

func (p *pairing) id(key operandKey) int32 {
	id, known := p.ids[key]
	if !known {
		if p.ids == nil {
			p.ids = map[operandKey]int32{}
		}
		id = int32(len(p.keys))
		p.ids[key] = id
		p.keys = append(p.keys, key)
	}
	return id
}

func (w *wiring) packPairs() {
	p, variables := &w.pairing, len(w.Model.Variables)
	byOwner := make([]placed[int32], len(p.keys))
	for id, key := range p.keys {
		byOwner[id] = placed[int32]{int32(id), int32(key.role)*int32(variables) + key.term.Node}
	}
	order, from := pack(3*variables, byOwner)
	for r := range w.operandFrom {
		w.operandFrom[r] = from[r*variables : (r+1)*variables+1]
	}
	renumbered, keys := make([]int32, len(order)), make([]operandKey, len(order))
	for id, old := range order {
		renumbered[old], keys[id] = int32(id), p.keys[old]
	}
	for i := range p.links {
		l := &p.links[i]
		l.bucket, l.item.other = renumbered[l.bucket], renumbered[l.item.other]
	}
	w.links, w.linkFrom = pack(len(keys), p.links)
	w.encode(keys)
	seen := make([]bool, len(keys))
	for id := range keys {
		if !seen[id] {
			w.index(w.groupOf(int32(id), seen), keys)
		}
	}
}

// encode numbers the values that operands take, and gives each operand its table.
func (w *wiring) encode(keys []operandKey) {
	offsets, codes := map[model.Term]int32{}, map[int64]int32{}
	var values []int64
	w.operands = make([]operand, len(keys))
	for id, key := range keys {
		shape := key.term
		shape.Node = 0
		if _, known := offsets[shape]; !known {
			offsets[shape] = int32(len(values))
			for option := range shape.Curve.Span + 1 {
				w.step()
				values = append(values, shape.At(option))
				codes[shape.At(option)] = none
			}
		}
		w.operands[id] = operand{variable: key.term.Node, codes: offsets[shape]}
	}
	for _, value := range slices.Sorted(maps.Keys(codes)) {
		if value != model.Absent {
			codes[value] = w.codeCount
			w.codeCount++
		}
	}
	w.codeTables = make([]int32, len(values))
	for i, value := range values {
		w.codeTables[i] = codes[value]
	}
}

func (p *pairs) linksOf(id int32) []link { return p.links[p.linkFrom[id]:p.linkFrom[id+1]] }

func (w *wiring) groupOf(id int32, seen []bool) []int32 {
	group := []int32{id}
	seen[id] = true
	for i := 0; i < len(group); i++ {
		w.step()
		for _, l := range w.linksOf(group[i]) {
			if !seen[l.other] {
				seen[l.other] = true
				group = append(group, l.other)
			}
		}
	}
	return group
}

// index gives a group its pressures or its lists, where those pay.
func (w *wiring) index(group []int32, keys []operandKey) {
	low, high, links := w.codeCount, int32(0), 0
	scanned := map[int32]bool{}
	for _, id := range group {
		links += len(w.linksOf(id))
		if from := w.operands[id].codes; !scanned[from] {
			scanned[from] = true
			for _, code := range w.codeTables[from : int64(from)+keys[id].term.Curve.Span+1] {
				if code != none {
					low, high = min(low, code), max(high, code)
				}
			}
		}
	}
	size, width := len(group), int(high-low+1)
	if keys[group[0]].role == rivals {
		if int(w.pressures)+size*width <= pressureBudget {
			for _, id := range group {
				w.operands[id].base, w.operands[id].indexed = w.pressures-low, true
				w.pressures += int32(width)
			}
		}
		return
	}
	if size*size > 16*links || links/size < 8+4*size/width {
		return
	}
	for column, id := range group {
		o := &w.operands[id]
		o.base, o.indexed, o.column = w.lists-low, true, int32(column)
	}
	w.lists += int32(width)
	for _, id := range group {
		w.step()
		w.operands[id].row = int32(len(w.matrices))
		w.matrices = append(w.matrices, slices.Repeat([]int32{none}, size)...)
		mine := w.linksOf(id)
		slices.SortStableFunc(mine, func(a, b link) int { return int(a.other - b.other) })
		for i := len(mine) - 1; i >= 0; i-- {
			w.matrices[w.operands[id].row+w.operands[mine[i].other].column] = w.linkFrom[id] + int32(i)
		}
	}
}

// between returns the links from one operand of a listed group to another.
func (p *pairs) between(id, other int32) []link {
	first := p.matrices[p.operands[id].row+p.operands[other].column]
	if first == none {
		return nil
	}
	last, end := first+1, p.linkFrom[id+1]
	for last < end && p.links[last].other == other {
		last++
	}
	return p.links[first:last]
}

func (p *pairs) codeOf(id int32, option int64) int32 {
	return p.codeTables[int64(p.operands[id].codes)+option]
}
