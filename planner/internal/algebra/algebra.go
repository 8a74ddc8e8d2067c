// Package algebra is the small relational algebra that checks and objectives are lowered to.
//
// Projections, filters, inner joins and the views made of them melt into one Block, so that the wording of
// a rule does not decide its plan. Each column of each input has a slot, which is unique in the rule, and
// a correlated subquery simply reads the slots of the blocks around it.
package algebra

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/planner/internal/binding"
)

// Query is one rule: a single value.
type Query struct {
	Root *Expr
	// Used says of each slot whether anything reads it.
	Used []bool
}

// Op is the operator of an expression.
type Op uint8

// The operators. Those from Call to LessOrEqual have a Twin.
const (
	Literal Op = iota
	Column
	Call // known only to the SQL engine
	Power
	Root
	Ratio // a division that stands in no other arithmetic
	Days  // DATEDIFF
	ToFloat
	Add
	Subtract
	Multiply
	Negate
	Abs
	Quotient // DIV
	Remainder
	Greatest
	Least
	Equal
	Less
	LessOrEqual
	And
	Or
	Not
	IsNull
	IsTrue
	Case   // conditions and values in turn, and a last value for when none holds
	Exists // whether Block has a row
	Scalar // its argument in the one row of Block, or NULL
	Total  // its argument, a cost, added over the rows of Block
	Gap    // the Measure between its two arguments, in units of the measure's scale
	// Variance and Deviation take the count of some numbers, their sum, that of their squares, and 1 for a sample or else 0.
	Variance
	Deviation
)

// Expr is a scalar expression.
type Expr struct {
	Op      Op
	Args    []*Expr
	Slot    int
	Value   any
	Block   *Block
	Measure *binding.Measure
	// Twin computes the expression in the SQL engine, from a row of its arguments.
	Twin sql.Expression
	// Like has the expression's type and collation. It is never evaluated.
	Like sql.Expression
	// Domain is where the sides of an Equal compare, or nil if only Twin can tell.
	Domain *Domain
	// Dynamic says that it reads a chosen value. It only guides planning: data may be looked up by a chosen key.
	Dynamic bool
	// Free lists the slots that it reads and does not bind itself.
	Free Slots
	// Order says how a Call compares two values that are not numbers.
	Order Order

	strictOrder bool // a Call that is < or >, of two values or two rows
	finished    bool
}

// Order is a comparison.
type Order uint8

// The comparisons <, <=, > and >=.
const (
	Unordered Order = iota
	Before
	NotAfter
	After
	NotBefore
)

// Domain says when values are equal, and how they are ordered.
type Domain struct {
	scalar.Domain
	Exact bool // integers and decimals
}

// Block is the rows of the product of its inputs that meet all of its conditions.
type Block struct {
	Inputs     []*Input
	Conditions []*Expr
	// Payload lists the slots that are read of each row.
	Payload Slots
	// Pairs is another way to count the rows, or nil.
	Pairs *Pairs
	Free  Slots
	// Alternatives, unless it is nil, has blocks whose rows together are its rows.
	Alternatives []*Block
	// Listed says that its rows must come one by one, and not as counts.
	Listed bool
}

// InputKind says where the rows of an input come from.
type InputKind uint8

// The kinds of input.
const (
	// Data is a query that reads no choose view and no slot. The SQL engine runs it.
	Data InputKind = iota
	// Chosen is a choose view.
	Chosen
	// Union has the rows of each of its branches.
	Union
	// Optional has the rows of its one branch, or a row of NULLs where that has none: the right of a LEFT JOIN.
	Optional
	// Group has a row for each group of its one branch, whose columns are the keys. The aggregates follow.
	Group
	// Tally has the rows of its one branch. It may merge those that are alike, and count them.
	Tally
	// Window has the rows of its one branch. The aggregates follow its columns, each over rows of its own.
	Window
)

// Input is a relation in a block. One with free slots is computed anew for each row before it.
type Input struct {
	Kind       InputKind
	Slots      []int
	Plan       sql.Node
	View       *binding.ChooseView
	Branches   []Branch
	Domains    []*Domain // of the keys
	Aggregates []*Aggregate
	Dynamic    bool
	Free       Slots

	finished bool
}

// Branch is some expressions over the rows of a block.
type Branch struct {
	Block   *Block
	Columns []*Expr
}

// Fold is an aggregate function.
type Fold uint8

// The aggregate functions.
const (
	Count Fold = iota
	Sum
	Average
	Min
	Max
	// Same is the value of a column that is not grouped by, but is the same throughout its group.
	Same
	// The rest are only for windows. First and Last are the value in that row of the frame, or else their second argument.
	First
	Last
	RowNumber
	Rank
	DenseRank
)

// Aggregate is one aggregate of a group.
type Aggregate struct {
	Fold     Fold
	Distinct bool
	Args     []*Expr
	Domains  []*Domain // beside Args
	Type     sql.Type
	Over     *Over // nil in a group
}

// Over says which rows a window function reads.
type Over struct {
	Partition, Order []Key
	// The frame reaches from one row to another, counted from the present one. With Peers it takes in that row's ties.
	From, To int64
	Peers    bool
	// Stable says that ties may stay in the order in which they are listed.
	Stable bool
}

// Unbounded is the end of a frame that reaches to the end of its partition. Its negative stands for the start.
const Unbounded = 1 << 40

// Key is an expression by which rows are parted or ordered.
type Key struct {
	*Expr
	Domain     *Domain
	Descending bool
}

// reads returns every expression that the aggregate needs of a row.
func (a *Aggregate) reads() []*Expr {
	exprs := slices.Clip(a.Args)
	if a.Over != nil {
		for _, key := range slices.Concat(a.Over.Partition, a.Over.Order) {
			exprs = append(exprs, key.Expr)
		}
	}
	return exprs
}

// Pairs describes a block as two sides that meet on equal keys.
type Pairs struct {
	Sides   [2]Branch // their columns are the keys, and then those of the tie-break
	Domains []*Domain
	Keys    int
	// Tie is Less or Not where the sides' tie-breaks must be in order or differ, and Literal without one.
	Tie Op
}

// Unsupported says why a rule cannot be compiled. It is no mistake of the user's.
type Unsupported struct{ Reason string }

func (u *Unsupported) Error() string { return u.Reason }

func (b *Block) isDynamic() bool {
	for _, input := range b.Inputs {
		if input.Dynamic {
			return true
		}
	}
	return anyDynamic(b.Conditions)
}

func anyDynamic(exprs []*Expr) bool {
	for _, e := range exprs {
		if e.Dynamic {
			return true
		}
	}
	return false
}
