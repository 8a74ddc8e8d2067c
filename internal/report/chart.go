package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The plot's edges, in the units of the page's SVG.
const plotLeft, plotRight, plotTop, plotBottom = 100.0, 860.0, 14.0, 230.0

type chart struct {
	Title         string
	Lines         []line
	Times, Values []tick
}

type line struct {
	Name, Class string
	Path        string
	EndX, EndY  float64
	points      []point
}

type tick struct {
	At    float64
	Label string
}

// charts draws the objective with its bound, and the violations if the search was seen to have any.
func (t *Trace) charts(seconds float64) (charts []chart) {
	if best := t.series(objectiveOf); len(best) > 0 {
		charts = append(charts, plot("Objective over time", seconds,
			line{Name: "best", Class: "best", points: best}, line{Name: "bound", Class: "bound", points: t.series(boundOf)}))
	}
	if broken := t.series(violationsOf); slices.ContainsFunc(broken, func(p point) bool { return p.value > 0 }) {
		charts = append(charts, plot("Violations over time", seconds, line{Name: "cost of broken checks", Class: "broken", points: broken}))
	}
	return charts
}

func plot(title string, seconds float64, lines ...line) chart {
	c := chart{Title: title, Lines: slices.DeleteFunc(lines, func(l line) bool { return len(l.points) == 0 })}
	low, high, end := math.Inf(1), math.Inf(-1), max(seconds, 0.001)
	for _, l := range c.Lines {
		for _, p := range l.points {
			low, high, end = min(low, p.value), max(high, p.value), max(end, p.seconds)
		}
	}
	margin := (high - low) / 20
	if margin <= math.Abs(high)*1e-12 {
		margin = max(1, math.Abs(high)/20)
	}
	low, high = low-margin, high+margin
	x := func(seconds float64) float64 { return math.Round(plotLeft + seconds/end*(plotRight-plotLeft)) }
	y := func(value float64) float64 {
		return math.Round(plotBottom - (value-low)/(high-low)*(plotBottom-plotTop))
	}
	c.Times, c.Values = ticks(0, end, x), ticks(low, high, y)
	for i := range c.Lines {
		l := &c.Lines[i]
		var path strings.Builder
		fmt.Fprintf(&path, "M%g %g", x(l.points[0].seconds), y(l.points[0].value))
		for _, p := range l.points[1:] {
			fmt.Fprintf(&path, "H%gV%g", x(p.seconds), y(p.value))
		}
		l.EndX, l.EndY = x(end), y(l.points[len(l.points)-1].value)
		l.Path = fmt.Sprintf("%sH%g", &path, l.EndX)
	}
	return c
}

// ticks marks a few round numbers from low to high.
func ticks(low, high float64, place func(float64) float64) (marks []tick) {
	const most = 6
	exponent := math.Floor(math.Log10((high - low) / most))
	var step float64
	for _, factor := range []float64{1, 2, 5, 10} {
		if step = factor * math.Pow(10, exponent); (high-low)/step <= most {
			break
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for i := range most + 1 {
		value := (math.Ceil(low/step) + float64(i)) * step
		if value > high {
			break
		}
		label := strconv.FormatFloat(value, 'f', decimals, 64)
		if len(label) > 12 {
			label = strconv.FormatFloat(value, 'g', 7, 64)
		}
		marks = append(marks, tick{place(value), label})
	}
	return marks
}
