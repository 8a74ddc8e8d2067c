package solve

// Splitting says when a table constraint is cut into narrower ones. It is no SQL option: it lets tests and
// benchmarks compare the two forms.
type Splitting uint8

// The ways of splitting.
const (
	SplitWhereItPays Splitting = iota
	SplitNever
	SplitAlways
)
