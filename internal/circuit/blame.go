package circuit

import "github.com/choosedb/choosedb/internal/model"

// way is a set of directions in which a value may change.
type way uint8

const (
	down way = 1 << iota
	up
)

// blame is the scratch space of dynamic neighbourhood design (DND, after Mancini, Flener and Pearson).
// It walks from a cause back to the variables, through just the inputs that can still move in the direction
// that would help. A change of one variable that lowers a sum lowers one of its terms, so every variable
// that can improve the cause is reached.
type blame struct {
	walked    []way   // by node
	visited   []int32 // the nodes besides variables
	variables []int32
}

// Blame returns the variables of which a change could lower the cost of one of the causes, each once.
// The result is valid until the next call of Blame or Improvers.
func (s *State) Blame(causes ...int32) []int32 {
	s.startBlame()
	for _, cause := range causes {
		if !s.isRivalry(cause) {
			s.pull(s.Model.Causes[cause].Cost, down)
		} else if s.costs[cause] > 0 {
			s.blame.add(s.sides[cause].variables)
		}
	}
	return s.blame.variables
}

// Improvers returns the variables of which a change could lower a broken cause or a level of the objective.
func (s *State) Improvers() []int32 {
	s.Blame(s.broken...)
	for _, level := range s.Model.Levels {
		s.pull(level, down)
	}
	return s.blame.variables
}

// add lists those of two variables that are new. It has no branch, since none could be predicted.
func (b *blame) add(pair [2]int32) {
	count := len(b.variables)
	listed := b.variables[:count+2]
	for _, variable := range pair {
		listed[count] = variable
		count += int(1 - b.walked[variable]&down)
		b.walked[variable] = down | up
	}
	b.variables = listed[:count]
}

func (s *State) startBlame() {
	b := &s.blame
	if b.walked == nil {
		b.walked, b.variables = make([]way, len(s.Model.Nodes)), make([]int32, 0, len(s.Model.Variables)+2)
	}
	for _, variable := range b.variables {
		b.walked[variable] = 0
	}
	for _, node := range b.visited {
		b.walked[node] = 0
	}
	b.visited, b.variables = b.visited[:0], b.variables[:0]
}

// pull looks for the variables that can move a term in one of the given directions.
func (s *State) pull(t model.Term, want way) {
	if t.IsConstant() || s.blame.walked[t.Node] == down|up {
		return
	}
	s.Work++
	at := s.nodeValue(t.Node)
	if t.Scale < 0 {
		want = want&down<<1 | want&up>>1
	}
	if ways := waysTo(t.Curve, at, want); ways != 0 {
		s.walk(t.Node, ways)
	}
}

// waysTo returns the directions in which the curve's node must go from at to move the curve as wanted.
func waysTo(c *model.Curve, at int64, want way) (ways way) {
	now := c.At(at)
	if now == 0 {
		want &^= down
	}
	if now == c.Max {
		want &^= up
	}
	if want == 0 || c.Linear {
		return want
	}
	if len(c.Pieces) > 8 {
		return down | up
	}
	helps := func(a, b int64) bool { return want&down != 0 && min(a, b) < now || want&up != 0 && max(a, b) > now }
	for _, p := range c.Pieces {
		if p.First < at && helps(p.Value, p.At(min(p.Last, at))) {
			ways |= down
		}
		if p.Last > at && helps(p.At(max(p.First, at)), p.At(p.Last)) {
			ways |= up
		}
	}
	return ways
}

func (s *State) walk(id int32, ways way) {
	b, node := &s.blame, &s.Model.Nodes[id]
	if node.Kind == model.CallNode && ways == down && s.blameBatch(id) {
		return
	}
	if node.Kind != model.SumNode {
		ways = down | up
	}
	if ways &^= b.walked[id]; ways == 0 {
		return
	}
	if b.walked[id] == 0 && node.Kind != model.VariableNode {
		b.visited = append(b.visited, id)
	}
	b.walked[id] |= ways
	switch node.Kind {
	case model.VariableNode:
		b.variables = append(b.variables, id)
	case model.MatchNode:
		s.walk(node.Inputs[0].Node, ways)
		s.walk(node.Inputs[1].Node, ways)
	default:
		for _, t := range node.Inputs {
			s.pull(t, ways)
		}
	}
}
