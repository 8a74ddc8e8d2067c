package circuit

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
)

func TestBendsEqualTheirCurves(t *testing.T) {
	bends := 0
	rapid.Check(t, func(t *rapid.T) {
		const size = 30
		b := model.NewBuilder(context.Background(), 1<<30)
		b.AddView(model.View{Rows: 1, Distinct: []bool{false}}, []*model.Domain{model.Interval(0, 1, size, false)})
		x, term := b.Option(0), model.False
		for range rapid.IntRange(1, 2).Draw(t, "parts") {
			gap := x.Plus(-rapid.Int64Range(0, size).Draw(t, "corner")).Times(rapid.SampledFrom([]int64{1, -1}).Draw(t, "way"))
			if rapid.IntRange(0, 4).Draw(t, "step") == 0 {
				gap = b.AtLeast(gap, 0)
			}
			term = b.Add(term, b.Positive(gap).Times(rapid.Int64Range(-2, 5).Draw(t, "slope")))
		}
		if term.IsConstant() {
			return
		}
		bent := bendOf(term.Curve)
		for at := int64(0); at < size && bent.curve == nil; at++ {
			if bends++; bent.at(at) != term.Curve.At(at) {
				t.Fatalf("the bend of %+v is %d at %d", term.Curve, bent.at(at), at)
			}
		}
	})
	if bends == 0 {
		t.Error("no curve was a bend")
	}
}
