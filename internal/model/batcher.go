package model

// Batcher is a function that remembers its arguments, and gives its results for many changes of them at once.
// It belongs to one thread. Where it fails, the function's Eval decides.
type Batcher interface {
	// Commit sets the arguments, at a cost of those that differ from the last ones. It does not keep args.
	// The other methods may be called only after it has succeeded.
	Commit(args []int64) error
	// Score returns the result after each move, as Eval would give it. A move names an argument at most once.
	Score(moves [][]Argument) ([]int64, error)
	// Blame returns positions of arguments. A move that changes none of them does not lower the result.
	Blame() ([]int, error)
}

// Argument is a new value for the argument at some position.
type Argument struct {
	At    int
	Value int64
}
