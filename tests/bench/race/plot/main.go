// Command plot turns the curves of a race, as JSON on standard input, into an SVG picture on standard output.
//
// It is a module of its own, so that users of ChooseDB do not depend on a plotting library.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"image/color"
	"io"
	"log"
	"math"
	"os"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

type figure struct {
	Solvers []string // in the legend's order
	Seconds float64
	Panels  []panel
}

type panel struct {
	Title, Measure string
	Maximised      bool
	Curves         []curve
}

// curve is one run. Its last point is where it ended.
type curve struct {
	Solver string
	Points []struct{ Seconds, Cost float64 }
}

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.RGBA{
	{213, 94, 0, 255}, {0, 0, 0, 255}, {0, 114, 178, 255}, {204, 121, 167, 255}, {0, 158, 115, 255}, {230, 159, 0, 255},
}

var shapes = []draw.GlyphDrawer{
	draw.CircleGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{}, draw.PlusGlyph{}, draw.TriangleGlyph{}, draw.RingGlyph{},
}

func main() {
	log.SetFlags(0)
	if err := render(os.Stdin, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func render(in io.Reader, out io.Writer) error {
	var f figure
	if err := json.NewDecoder(in).Decode(&f); err != nil {
		return fmt.Errorf("reading the curves: %w", err)
	}
	if len(f.Panels) == 0 || len(f.Solvers) == 0 || f.Seconds <= 0 {
		return errors.New("there is nothing to plot")
	}
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	const width, height, legendHeight = 240, 180, 30
	columns := 3
	rows := (len(f.Panels) + columns - 1) / columns
	picture := vgsvg.New(vg.Length(columns*width), vg.Length(rows*height+legendHeight))
	whole := draw.New(picture)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	body := draw.Crop(whole, 0, 0, 0, -legendHeight)
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: 14, PadY: 14, PadLeft: 6, PadRight: 10, PadBottom: 6}
	for i, p := range f.Panels {
		chart, err := f.chart(p)
		if err != nil {
			return fmt.Errorf("%s: %w", p.Title, err)
		}
		chart.Draw(tiles.At(body, i%columns, i/columns))
	}
	top := draw.Crop(whole, 0, 0, vg.Length(rows*height), 0)
	places := draw.Tiles{Rows: 1, Cols: len(f.Solvers), PadLeft: 10, PadTop: 6}
	for i, name := range f.Solvers {
		line, mark := style(i)
		legend := plot.NewLegend()
		legend.Top, legend.Left, legend.TextStyle.Font.Size = true, true, 9
		legend.Add(" "+name, &plotter.Line{LineStyle: line}, &plotter.Scatter{GlyphStyle: mark})
		legend.Draw(places.At(top, i, 0))
	}
	_, err := picture.WriteTo(out)
	return err
}

func style(solver int) (draw.LineStyle, draw.GlyphStyle) {
	ink := palette[solver%len(palette)]
	return draw.LineStyle{Color: ink, Width: 1.2}, draw.GlyphStyle{Color: ink, Radius: 3, Shape: shapes[solver%len(shapes)]}
}

func (f figure) chart(p panel) (*plot.Plot, error) {
	chart := plot.New()
	chart.Title.Text, chart.X.Label.Text, chart.Y.Label.Text = p.Title, "seconds", p.Measure
	chart.Title.TextStyle.Font.Size, chart.X.Label.TextStyle.Font.Size, chart.Y.Label.TextStyle.Font.Size = 10, 8, 8
	chart.Title.Padding = 6
	chart.X.Tick.Label.Font.Size, chart.Y.Tick.Label.Font.Size = 8, 8
	for _, c := range slices.Backward(p.Curves) { // the first lies on top
		solver := slices.Index(f.Solvers, c.Solver)
		if solver < 0 || len(c.Points) == 0 {
			return nil, fmt.Errorf("the curve of %q is empty, or not in the legend", c.Solver)
		}
		var points plotter.XYs
		for _, point := range c.Points {
			points = append(points, plotter.XY{X: point.Seconds, Y: point.Cost})
		}
		steps, end := &plotter.Line{XYs: points, StepStyle: plotter.PostStep}, &plotter.Scatter{XYs: points[len(points)-1:]}
		steps.LineStyle, end.GlyphStyle = style(solver)
		chart.Add(steps, end)
	}
	chart.X.Min, chart.X.Max = 0, max(f.Seconds, chart.X.Max)
	chart.Y.Min, chart.Y.Max = p.window()
	chart.Y.Tick.Marker = plot.TickerFunc(roundTicks)
	if chart.Y.Max > 20*(chart.Y.Min+1) && chart.Y.Min >= 0 {
		chart.Y.Scale, chart.Y.Tick.Marker = logFromZero{}, plot.TickerFunc(decades)
		chart.Y.Label.Text += " (log scale)"
	}
	return chart, nil
}

// window spans the final costs, with room on the worse side for the way there. First solutions may lie outside.
func (p panel) window() (low, high float64) {
	if len(p.Curves) == 0 {
		return 0, 1
	}
	low, high = math.Inf(1), math.Inf(-1)
	for _, c := range p.Curves {
		last := c.Points[len(c.Points)-1].Cost
		low, high = min(low, last), max(high, last)
	}
	room := max((high-low)/2, math.Abs(low)/100, 10)
	if p.Maximised {
		return low - room, high + room/10
	}
	return max(low-room/10, min(low, low*0.7)), high + room
}

func roundTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/3)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 6 {
			step *= factor
		}
	}
	for at := math.Ceil(low/step) * step; at <= high; at += step {
		ticks = append(ticks, plot.Tick{Value: at, Label: fmt.Sprintf("%.0f", at)})
	}
	return ticks
}

// logFromZero is a logarithmic scale with a place for a cost of 0.
type logFromZero struct{}

func (logFromZero) Normalize(low, high, x float64) float64 {
	return (math.Log1p(x) - math.Log1p(low)) / (math.Log1p(high) - math.Log1p(low))
}

func decades(low, high float64) (ticks []plot.Tick) {
	for at := 0.0; at <= high; at = max(1, 10*at) {
		if at >= low {
			ticks = append(ticks, plot.Tick{Value: at, Label: fmt.Sprintf("%.0f", at)})
		}
	}
	return ticks
}
