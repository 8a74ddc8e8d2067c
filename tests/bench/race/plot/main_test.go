package main

import (
	"strings"
	"testing"
)

func TestRenderNamesPanelsAndSolversAsText(t *testing.T) {
	const curves = `{"Solvers": ["one", "two"], "Seconds": 2, "Panels": [{"Title": "unsolved"},
		{"Title": "a<b", "Measure": "cost", "Curves": [
			{"Solver": "one", "Points": [{"Seconds": 0.1, "Cost": 900}, {"Seconds": 2, "Cost": 0}]},
			{"Solver": "two", "Points": [{"Seconds": 1, "Cost": 500}]}]}]}`
	var picture strings.Builder
	if err := render(strings.NewReader(curves), &picture); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"<svg", "a&lt;b", "unsolved", " one<", " two<", "cost (log scale)"} {
		if !strings.Contains(picture.String(), want) {
			t.Errorf("the picture lacks %q", want)
		}
	}
	for _, bad := range []string{"", "{}", strings.Replace(curves, `"Solver": "two"`, `"Solver": "three"`, 1)} {
		if render(strings.NewReader(bad), &picture) == nil {
			t.Errorf("no error for %q", bad)
		}
	}
}
