package report

import (
	"math"
	"slices"
	"time"

	"github.com/choosedb/choosedb/engine"
)

const maxSamples = 1000

// Trace is the course of one solve, in bounded memory. Its zero value is empty.
type Trace struct{ samples []engine.Progress }

// Add notes a moment of the solve, if anything has changed.
func (t *Trace) Add(p engine.Progress) {
	if p.Phase == "building" {
		return
	}
	if n := len(t.samples); n > 0 {
		if last := t.samples[n-1]; last.Objective == p.Objective && last.Bound == p.Bound && last.Violations == p.Violations {
			return
		}
	}
	if len(t.samples) == maxSamples {
		for i := range maxSamples / 2 {
			t.samples[i] = t.samples[2*i]
		}
		t.samples = t.samples[:maxSamples/2]
	}
	t.samples = append(t.samples, p)
}

type point struct{ seconds, value float64 }

func objectiveOf(p engine.Progress) float64  { return p.Objective.Float64() }
func boundOf(p engine.Progress) float64      { return p.Bound.Float64() }
func violationsOf(p engine.Progress) float64 { return float64(p.Violations) }

func (t *Trace) series(measure func(engine.Progress) float64) (points []point) {
	for _, p := range t.samples {
		if value := measure(p); !math.IsNaN(value) && !math.IsInf(value, 0) {
			points = append(points, point{p.Elapsed.Seconds(), value})
		}
	}
	return points
}

// Curve draws the best objective up to now in so many characters or, while there is none, the violations.
func (t *Trace) Curve(now time.Duration, width int) string {
	points := t.series(objectiveOf)
	if len(points) == 0 {
		points = t.series(violationsOf)
	}
	if len(points) == 0 {
		return ""
	}
	values, start := make([]float64, width), points[0].seconds
	for i := range values {
		at := start + (now.Seconds()-start)*float64(i)/float64(width-1)
		for len(points) > 1 && (points[1].seconds <= at || i == width-1) {
			points = points[1:]
		}
		values[i] = points[0].value
	}
	bars, curve := []rune("▁▂▃▄▅▆▇█"), make([]rune, width)
	low, high := slices.Min(values), slices.Max(values)
	for i, value := range values {
		if curve[i] = bars[0]; high > low {
			curve[i] = bars[int(math.Round((value-low)/(high-low)*float64(len(bars)-1)))]
		}
	}
	return string(curve)
}
