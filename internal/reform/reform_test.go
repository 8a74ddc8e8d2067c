package reform

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/choosedb/choosedb/internal/model"
)

const checks = 6

// planted is a random model: a matrix of 0/1 rows with groups in it, a flag for each column, and a wider choice.
type planted struct {
	*model.Builder
	t             *rapid.T
	height, width int
	cells         [][]model.Term // False where a row is missing
	flags         []model.Term
	extra         model.Term
}

func (p *planted) draw(low, high int) int { return rapid.IntRange(low, high).Draw(p.t, "n") }

func (p *planted) amount(low, high int) int64 { return int64(p.draw(low, high)) }

func (p *planted) sum(terms []model.Term) model.Term {
	var s model.Sum
	for _, t := range terms {
		s.Add(t)
	}
	return p.Total(&s)
}

func (p *planted) column(j int) (terms []model.Term) {
	for _, row := range p.cells {
		terms = append(terms, row[j])
	}
	return terms
}

func (p *planted) addViews(height, width int, flagged, sparse bool) {
	p.height, p.width = height, width
	set, grid := p.amount(0, 1), width%2 == 0 && p.draw(0, 1) == 0
	view, binary := model.View{Distinct: []bool{false}, Classes: make([][]int32, 3)}, model.Interval(0, 1, 2, false)
	var places [][2]int
	for i := range height {
		p.cells = append(p.cells, make([]model.Term, width))
		for j := range width {
			if sparse && j > 0 && p.draw(0, 3) == 0 {
				continue
			}
			classes := []int{i, j, p.draw(0, 2)}
			if grid {
				classes = []int{i, j / 2, j % 2}
			}
			for c, class := range classes {
				view.Classes[c] = append(view.Classes[c], int32(class))
			}
			view.Rows, places = view.Rows+1, append(places, [2]int{i, j})
		}
	}
	domain := binary
	if len(places) <= 6 && p.draw(0, 1) == 0 {
		domain = model.Interval(0, 1, 2, true)
	}
	p.AddView(view, slices.Repeat([]*model.Domain{domain}, len(places)))
	if flagged {
		flags := p.AddView(model.View{Rows: int32(width), Distinct: []bool{false}}, slices.Repeat([]*model.Domain{binary}, width))
		for j := range flags.Rows {
			p.flags = append(p.flags, p.Option(flags.First+j))
		}
	} else if len(places) <= 10 {
		p.extra = p.Option(p.AddView(model.View{Rows: 1, Distinct: []bool{false}}, []*model.Domain{model.Interval(0, 1, 3, false)}).First)
	}
	for variable, at := range places {
		p.cells[at[0]][at[1]] = p.Is(p.Option(int32(variable)), set)
		if domain != binary && p.draw(0, 1) == 0 {
			p.Require(4, p.Is(p.Option(int32(variable)), domain.Null()))
		}
	}
}

// limit requires a count of some truths, in one of the forms that people write.
func (p *planted) limit(check int32, form int, truths []model.Term, k int64) {
	count := p.sum(truths)
	switch form {
	case 0, 1:
		p.Require(check, p.Abs(count.Plus(-k)))
	case 2:
		p.Require(check, p.Positive(count.Times(3).Plus(-3*k)))
		p.Require(check+1, p.AtLeast(count.Times(-2), 1-2*k))
	case 3:
		p.Require(check, p.AtLeast(count, k+1))
	case 4, 5:
		for i, x := range truths {
			for _, y := range truths[:i] {
				p.Require(check, p.And(x, y))
			}
		}
		if form == 5 {
			p.Require(check+1, p.Is(count, 0))
		}
	case 6:
		p.Require(check, p.Is(count, 0))
	}
}

// limitAtOnce limits the counts of all rows in one cause.
func (p *planted) limitAtOnce(form int) {
	var counts, offences []model.Term
	for _, row := range p.cells {
		counts, offences = append(counts, p.sum(row)), append(offences, p.Is(p.sum(row), 1).Not())
	}
	if form < 3 {
		p.Require(0, p.AtLeast(p.sum(offences), 1+int64(form/2)))
		return
	}
	greatest := p.Max(counts...)
	p.NoteGreatest(greatest, counts)
	p.Require(0, p.Positive(greatest.Plus(-1-int64(form/6))))
}

// costs returns terms that are never negative.
func (p *planted) costs() (terms []model.Term) {
	a, b, step := p.cells[p.draw(0, p.height-1)], p.cells[p.draw(0, p.height-1)], p.draw(0, 2)
	kind, reach := p.draw(0, 11), p.draw(0, 1)
	for j, x := range a {
		y := b[(j+step)%p.width]
		switch kind {
		case 0:
			terms = append(terms, x.Times(p.amount(0, 4)))
		case 1:
			terms = append(terms, p.And(x, y))
		case 2:
			terms = append(terms, p.And(x, y).Times(2), p.And(y, a[(j+2*step)%p.width]).Times(int64(2+reach)))
		case 3:
			terms = append(terms, p.And(x, y.Not()))
		case 4:
			terms = append(terms, p.Equal(x, y).Not())
		case 5:
			for _, z := range b {
				terms = append(terms, p.And(x, z).Times(p.amount(0, 3)))
			}
		case 6:
			for k, z := range b {
				terms = append(terms, p.And(x, z).Times(int64(max(0, 2+reach-max(j-k, k-j)))))
			}
		case 7:
			terms = append(terms, p.Positive(p.sum(p.column(j)).Plus(-1-int64(reach))))
		case 8:
			terms = append(terms, p.And(x, p.Is(p.Add(p.extra, b[0]), int64(step))).Times(p.amount(0, 2)))
		case 9:
			terms = append(terms, p.Or(x.Not(), p.AtLeast(p.sum(p.column(step%p.width)), 2)).Not())
		case 11:
			for k, z := range b {
				terms = append(terms, p.AtLeast(p.Add(p.And(x, z), p.And(p.cells[0][k], p.cells[1][j])), 1))
			}
		case 10:
			for k, z := range b {
				terms = append(terms, p.And(x, z).Times(model.Truth(j/2 == k/2).Offset))
			}
		}
	}
	return terms
}

func (p *planted) link(j int, form int) {
	flag, count := p.flags[j], p.sum(p.column(j))
	switch form {
	case 0:
		for _, x := range p.column(j) {
			p.Require(5, p.And(x, flag.Not()))
		}
	case 1:
		p.Require(5, p.Positive(p.Subtract(count, flag.Times(2))))
	case 2:
		p.Require(5, p.Abs(p.Subtract(p.AtLeast(count, 1), flag)))
	case 3:
		p.Require(5, p.And(flag, p.Is(count, 0)))
	case 4:
		p.Require(5, p.Positive(p.Subtract(count, p.Add(flag, p.flags[0]))))
	}
}

func drawModel(t *rapid.T) *model.Model {
	p := &planted{Builder: model.NewBuilder(context.Background(), 1<<30), t: t}
	sizes := [][2]int{{3, 3}, {2, 4}, {3, 2}, {2, 3}, {3, 4}, {4, 3}, {2, 6}, {4, 2}}
	size := sizes[p.draw(0, len(sizes)-1)]
	p.addViews(size[0], size[1], (size[0]+1)*size[1] <= 12 && p.draw(0, 1) == 0, p.draw(0, 3) == 0)
	rowForm, columnForm := p.draw(0, 6), p.draw(0, 12)
	if p.draw(0, 4) == 4 {
		p.limitAtOnce(rowForm)
	} else {
		for _, row := range p.cells {
			if p.draw(0, 11) < 11 {
				p.limit(0, rowForm, row, 1)
			}
		}
	}
	for j := range p.width {
		p.limit(2, columnForm, p.column(j), 1)
	}
	return p.finish()
}

// drawCopies has three groups of six rows, of which one or two are set.
func drawCopies(t *rapid.T) (m *model.Model, set int64) {
	p := &planted{Builder: model.NewBuilder(context.Background(), 1<<30), t: t}
	p.addViews(3, 6, false, false)
	form, columnForm := p.draw(0, 2), p.draw(0, 8)
	for i, row := range p.cells {
		p.limit(0, form, row, []int64{2, 1 + p.amount(0, 3)/3, 1}[i])
	}
	for j := range p.width {
		p.limit(2, columnForm, p.column(j), 1)
	}
	return p.finish(), p.cells[0][0].At(1)
}

func (p *planted) finish() *model.Model {
	for range p.draw(0, 2) {
		for _, cost := range p.costs() {
			p.Require(4, cost)
		}
	}
	form := p.draw(0, 4)
	for j := range p.flags {
		p.link(j, form)
	}
	goal := model.Goal{LooseChecks: make([]bool, checks)}
	for range p.draw(0, 2) {
		terms := []model.Term{p.sum(p.flags).Times(p.amount(-1, 3))}
		for range p.draw(0, 3) {
			terms = append(terms, p.sum(p.costs()).Times(p.amount(-1, 2)))
		}
		goal.Levels = append(goal.Levels, p.sum(terms))
	}
	return p.Finish(goal)
}

// eachState visits the states of a model that keep DISTINCT. It leaves out those that skip rejects a beginning of.
func eachState(t *rapid.T, m *model.Model, skip func(beginning []int64) bool, visit func(*model.Point)) {
	var from func(options []int64)
	from = func(options []int64) {
		if skip != nil && skip(options) {
			return
		}
		if len(options) == len(m.Variables) {
			visit(pointAt(t, m, slices.Clone(options)))
			return
		}
		for option := range m.Variables[len(options)].Domain.Size() {
			if next := append(options, option); !clashes(m, next) {
				from(next)
			}
		}
	}
	from(make([]int64, 0, len(m.Variables)))
}

// clashes reports whether the last of some options has the key of an earlier one of its DISTINCT choice.
func clashes(m *model.Model, options []int64) bool {
	last := len(options) - 1
	v := m.Variables[last]
	for i, option := range options[:last] {
		if w := m.Variables[i]; m.Views[v.View].Distinct[v.Choice] && w.View == v.View && w.Choice == v.Choice &&
			option != w.Domain.Null() && v.Domain.Like(w.Domain, option) == options[last] {
			return true
		}
	}
	return false
}

func pointAt(t *rapid.T, m *model.Model, options []int64) *model.Point {
	point, err := m.PointAt(options)
	if err != nil {
		t.Fatal(err)
	}
	return point
}

// compare holds a reform to its two promises, state by state. skip is for models that have groups of two.
func compare(t *rapid.T, m *model.Model, r *Reform, skip func([]int64) bool) {
	var best, bestNew *model.Point
	eachState(t, r.Model, nil, func(point *model.Point) {
		wide, err := r.Expand(point)
		if err != nil {
			t.Fatal(err)
		}
		truth := pointAt(t, m, wide.Options)
		if wide.Beats(truth) || truth.Beats(wide) || truth.IsSolution() != point.IsSolution() {
			t.Fatalf("%v expands to %v, which is %v", point, wide, truth)
		}
		// Where two copies clash, fewer rows are set than the new model counts.
		if skip == nil && (point.Beats(truth) || truth.Beats(point)) {
			t.Fatalf("%v costs otherwise than %v", point, truth)
		}
		if point.IsSolution() && point.Beats(bestNew) {
			bestNew = point
		}
	})
	eachState(t, m, skip, func(point *model.Point) {
		if !point.IsSolution() {
			return
		}
		options := r.Contract(point.Options)
		for i, option := range options {
			if !r.Model.Variables[i].Allowed.Has(option) || clashes(r.Model, options[:i+1]) {
				t.Fatalf("%v contracts to %v, which is no state", point, options)
			}
		}
		if narrow := pointAt(t, r.Model, options); point.Beats(narrow) {
			t.Fatalf("%v contracts to the worse %v", point, narrow)
		}
		if point.Beats(best) {
			best = point
		}
	})
	if (best == nil) != (bestNew == nil) || best != nil && !slices.Equal(best.Levels, bestNew.Levels) {
		t.Fatalf("the best is %v, and after the reform %v", best, bestNew)
	}
	if d := r.Model.Deduce(context.Background(), false); d.Refuted != 0 && best != nil {
		t.Fatalf("refuted, but %v is a solution", best)
	}
}

func TestReformKeepsCostsAndOptimum(t *testing.T) {
	reached := map[string]int{}
	for range 4 {
		rapid.Check(t, func(t *rapid.T) {
			m := drawModel(t)
			if r := Apply(context.Background(), m, 1<<30); r != nil {
				compare(t, m, r, nil)
				for _, word := range []string{"merges", "distinct", "pair", "follow"} {
					reached[word] += strings.Count(fmt.Sprint(r.Changes), word)
				}
			}
		})
	}
	t.Log(reached)
	if reached["merges"] == 0 || reached["distinct"] == 0 || reached["follow"] == 0 {
		t.Errorf("some step was never taken: %v", reached)
	}
}

func TestCopiesKeepSolutions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, set := drawCopies(t)
		r := Apply(context.Background(), m, 1<<30)
		if r == nil {
			t.Skip("other checks contradict the counts")
		}
		groups := m.Views[0].Classes[0]
		compare(t, m, r, func(options []int64) bool {
			count := 0
			for i, option := range options {
				if i < len(groups) && groups[i] == groups[min(len(groups), len(options))-1] && option == set {
					count++
				}
			}
			return count > 2 || count == 0 && len(options)%6 == 0 && len(options) > 0
		})
	})
}

// A proof about some checks of the new model is one about those and the consumed ones in the original.
func TestConsumedChecksImplyTheForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawModel(t)
		r := Apply(context.Background(), m, 1<<30)
		if r == nil {
			return
		}
		keeps := func(m *model.Model, checks []int32) (found bool) {
			eachState(t, m, func([]int64) bool { return found }, func(point *model.Point) {
				values, _ := m.Evaluate(point.Options) // as in eachState
				found = !slices.ContainsFunc(m.Causes, func(c model.Cause) bool { return slices.Contains(checks, c.Check) && c.Cost.In(values) > 0 })
			})
			return found
		}
		some := rapid.SliceOfN(rapid.Int32Range(0, checks-1), 0, 3).Draw(t, "checks")
		if !keeps(r.Model, some) && keeps(m, append(some, r.Consumed...)) {
			t.Fatalf("%v fail in the new model, but hold with %v in the original", some, r.Consumed)
		}
	})
}
