package analyzer_test

import (
	"fmt"
	"math/big"

	"github.com/choosedb/choosedb/analyzer"
)

func limitOn(f analyzer.Aggregate, of string, op analyzer.Op, value int64) analyzer.AggregateConstraint {
	return analyzer.AggregateConstraint{
		Terms: []analyzer.AggregateTerm{{Aggregate: f, Of: of}}, Op: op, Value: big.NewRat(value, 1),
	}
}

func ExampleMultisets_Satisfiable() {
	sets := analyzer.Multisets{"crates": {
		Step:   big.NewRat(1, 1),
		Within: []analyzer.Interval{{Low: big.NewRat(10, 1), High: big.NewRat(13, 1)}},
	}}
	for _, total := range []int64{27, 38} {
		answer, witness, err := sets.Satisfiable([]analyzer.AggregateConstraint{
			limitOn(analyzer.Sum, "crates", analyzer.Equal, total),
		})
		fmt.Println(total, answer, err)
		for _, run := range witness["crates"] {
			fmt.Println(run.Times, "of", run.Value.RatString())
		}
	}
	// Output:
	// 27 no <nil>
	// 38 yes <nil>
	// 1 of 12
	// 2 of 13
}

func ExampleMultisets_Implies() {
	fmt.Println(analyzer.Multisets{"workshops": {}}.Implies(
		[]analyzer.AggregateConstraint{
			limitOn(analyzer.Sum, "workshops", analyzer.Equal, 40),
			limitOn(analyzer.Max, "workshops", analyzer.LessOrEqual, 7),
		},
		[]analyzer.AggregateConstraint{limitOn(analyzer.Count, "workshops", analyzer.Greater, 5)},
	))
	// Output: yes <nil>
}

func ExampleMultisets_Elements() {
	in, answer, err := analyzer.Multisets{"shares": {}}.Elements("shares", []analyzer.AggregateConstraint{
		limitOn(analyzer.Sum, "shares", analyzer.Equal, 100),
		limitOn(analyzer.Min, "shares", analyzer.GreaterOrEqual, 15),
		limitOn(analyzer.Count, "shares", analyzer.GreaterOrEqual, 3),
	})
	fmt.Println(in.Low.RatString(), in.High.RatString(), answer, err)
	// Output: 15 70 yes <nil>
}
