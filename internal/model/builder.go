package model

import (
	"context"
	"errors"
	"slices"
)

// ErrMemory says that the model would pass its memory limit.
var ErrMemory = errors.New("the model passes the memory limit")

// Builder makes a model. It folds constants, fuses all that depends on one node into one term, and makes
// no node twice.
//
// Its methods, and those of Term, abort on overflow, on passing the memory limit and on cancellation.
// Call them under Try.
type Builder struct {
	ctx         context.Context
	model       Model
	used, limit int64
	work        int

	curves     map[uint64]*Curve
	identities map[int64]Term
	nodes      nodeTable
	products   map[[2]Term]Term
	parts      map[Term][]Term // of conjunctions
	unbounded  map[Term]Term   // from a curve of a node, to a line that it equals in every state
	rests      map[int32][]rest
	splits     map[string]*Split
	classes    map[string]*classes
	tabulated  int
	applied    map[application]*Table

	atLeastZero, isZero, positivePart *Table
	scratch                           sketch
	key                               []byte
}

// NewBuilder returns a builder that may use about limit bytes.
func NewBuilder(ctx context.Context, limit int64) *Builder {
	return &Builder{
		ctx: ctx, limit: limit,
		curves: map[uint64]*Curve{}, identities: map[int64]Term{},
		products: map[[2]Term]Term{}, parts: map[Term][]Term{}, rests: map[int32][]rest{}, unbounded: map[Term]Term{},
		splits: map[string]*Split{}, classes: map[string]*classes{}, applied: map[application]*Table{},
		atLeastZero:  newTable(Piece{First: -far, Last: -1}, Piece{Last: far, Value: 1}),
		isZero:       newTable(Piece{First: -far, Last: -1}, Piece{Value: 1}, Piece{First: 1, Last: far}),
		positivePart: newTable(Piece{First: -far, Last: -1}, Piece{Last: far, Slope: 1}),
	}
}

// SetContext has the builder watch another context.
func (b *Builder) SetContext(ctx context.Context) { b.ctx = ctx }

type abort struct{ err error }

// Abort ends the innermost Try with err.
func Abort(err error) { panic(abort{err}) }

// Try runs build, and returns the error that it aborted with. Arithmetic is nested too deeply in a
// planner for each step to return an error.
func Try(build func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case abort:
			err = r.err
		default:
			panic(r)
		}
	}()
	build()
	return nil
}

// Charge counts bytes towards the memory limit.
func (b *Builder) Charge(bytes int) {
	if b.used += int64(bytes); b.used > b.limit {
		Abort(ErrMemory)
	}
}

// Size returns the number of nodes made so far, variables apart.
func (b *Builder) Size() int { return len(b.model.Nodes) - len(b.model.Variables) }

// Work counts small steps, and now and then looks whether the context has ended.
func (b *Builder) Work(steps int) {
	if b.work += steps; b.work > 2048 {
		b.work = 0
		if err := b.ctx.Err(); err != nil {
			Abort(err)
		}
	}
}

func (b *Builder) sketch() *sketch {
	b.scratch.pieces = b.scratch.pieces[:0]
	return &b.scratch
}

// AddView adds a variable for each domain, row by row, and returns the view with First set.
// All views come before anything else is built. No domain is empty.
func (b *Builder) AddView(view View, domains []*Domain) View {
	view.First = int32(len(b.model.Variables))
	choices := len(view.Distinct)
	b.Charge(200 * len(domains))
	for i, d := range domains {
		b.model.Variables = append(b.model.Variables, Variable{
			Domain: d, Allowed: d.all, View: int32(len(b.model.Views)), Row: int32(i / choices), Choice: int32(i % choices),
		})
		b.model.Nodes = append(b.model.Nodes, Node{Kind: VariableNode, Span: checked(d.Size() - 1)})
	}
	b.model.Views = append(b.model.Views, view)
	return view
}

// Option returns the option that a variable takes.
func (b *Builder) Option(variable int32) Term { return b.identity(variable) }

func (b *Builder) identity(node int32) Term {
	span := b.model.Nodes[node].Span
	shape, known := b.identities[span]
	if !known {
		s := b.sketch()
		s.add(Piece{Last: span, Slope: 1})
		shape = b.shapeOf(s)
		b.identities[span] = shape
	}
	return shape.on(node)
}

// node returns the value of the node like n, which it adds if there is none. It copies n's inputs.
func (b *Builder) node(n Node) Term {
	hash := uint64(n.Kind)
	for _, t := range n.Inputs {
		if t.Curve != nil {
			hash = mix(mix(hash, int64(t.Node)<<32|int64(t.Curve.ID)), t.Scale)
		}
		hash = mix(hash, t.Offset)
	}
	b.Work(len(n.Inputs))
	entry := b.nodes.find(uint32(hash), func(id int32) bool {
		known := &b.model.Nodes[id]
		return known.Kind == n.Kind && known.Function == n.Function && slices.Equal(known.Inputs, n.Inputs)
	})
	if entry.taken() {
		return b.identity(entry.node - 1)
	}
	// The charge covers the node's later incremental form too.
	b.Charge(160 + 56*len(n.Inputs))
	id := int32(len(b.model.Nodes))
	if len(b.model.Nodes) == cap(b.model.Nodes) {
		// Doubling copies a large model far less often than append would.
		b.model.Nodes = slices.Grow(b.model.Nodes, len(b.model.Nodes))
	}
	b.model.Nodes = append(b.model.Nodes, Node{Kind: n.Kind, Span: n.Span, Function: n.Function, Inputs: slices.Clone(n.Inputs)})
	*entry, b.nodes.count = nodeEntry{uint32(hash), id + 1}, b.nodes.count+1
	return b.identity(id)
}

// nodeTable finds nodes by their hash. It is half the size of a map, and a search touches one place in memory.
type nodeTable struct {
	entries []nodeEntry
	count   int
}

type nodeEntry struct {
	hash uint32
	node int32 // from 1
}

func (e *nodeEntry) taken() bool { return e.node != 0 }

// find returns the entry of the node that has a hash and passes a test, or else the free one that it would take.
func (t *nodeTable) find(hash uint32, is func(node int32) bool) *nodeEntry {
	if 2*t.count >= len(t.entries) {
		old := t.entries
		t.entries = make([]nodeEntry, max(64, 2*len(old)))
		for _, e := range old {
			if e.taken() {
				*t.find(e.hash, func(int32) bool { return false }) = e
			}
		}
	}
	for at := hash; ; at++ {
		if e := &t.entries[at&uint32(len(t.entries)-1)]; !e.taken() || e.hash == hash && is(e.node-1) {
			return e
		}
	}
}

// AlwaysDiffer reports whether some terms are one line over different variables of a DISTINCT choice, whose options
// are the same and are never NULL.
func (b *Builder) AlwaysDiffer(terms []Term) bool {
	seen := map[int32]bool{}
	for _, t := range terms {
		if !t.IsLinear() || int(t.Node) >= len(b.model.Variables) || t.shape() != terms[0].shape() || seen[t.Node] {
			return false
		}
		v, first := b.model.Variables[t.Node], b.model.Variables[terms[0].Node]
		if !b.model.Views[v.View].Distinct[v.Choice] || v.View != first.View || v.Choice != first.Choice || v.Domain != first.Domain || v.Domain.nullable {
			return false
		}
		seen[t.Node] = true
	}
	return true
}
