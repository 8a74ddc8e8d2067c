package problem

import (
	"errors"
	"strings"
	"testing"
)

func reader[P Problem](read func(file, text string) (P, error)) func(string) (Problem, error) {
	return func(text string) (Problem, error) { return read("f", text) }
}

// formats have a sample each, an answer to it with its score, and edits that spoil the sample.
var formats = []struct {
	read   func(text string) (Problem, error)
	sample string
	picks  []Pick
	score  Score
	spoilt [][3]string // old, new, the start of the error
}{
	{
		reader(func(file, text string) (*Colouring, error) {
			g, err := ReadColouring(file, text)
			g.Colours = 2
			return g, err
		}),
		"c a path\np edge 3 4\ne 1 2\ne 2 1\ne 3 3\ne 2 3\n", []Pick{{0, 1}, {1, 1}, {2, 0}}, Score{Broken: 1},
		[][3]string{{"e 2 3", "e 2 4", "f:6: a node must"}, {"p edge 3 4\n", "", "f:2: expected"}, {"e 2 3\n", "", "f:5: the file ends after 3 of"}},
	},
	{
		reader(ReadAssignment), "2 2\n1 2\n3 4\n5 6\n7 8\n5 8\n", []Pick{{0, 0}, {1, 1}}, Score{Cost: 5},
		[][3]string{{"3 4", "3 x", "f:3: a price"}, {"5 8", "5", "f:6: the file ends"}, {"5 8", "5 8 9", "f:6: expected the end"}},
	},
	{
		reader(func(file, text string) (*Knapsack, error) {
			all, err := ReadKnapsacks(file, text)
			if err != nil {
				return nil, err
			}
			return all[0], nil
		}),
		"1\n2 1 0\n1.5 2\n3 4\n6\n", []Pick{{0, 0}, {1, 0}}, Score{1, 3.5},
		[][3]string{{"1.5", "1.55", "f:3: a profit"}, {"1.5", "NaN", "f:3: a profit"}, {"2 1 0", "2000000 2000000 0", "f:5: the file ends"}},
	},
	{
		reader(ReadSetCover), "2 2\n4 5\n1 1\n2 1 2\n", []Pick{{1, 0}}, Score{1, 5},
		[][3]string{{"2 1 2", "2 1 3", "f:4: a column"}},
	},
	{
		reader(ReadTour), "TYPE: TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4.4\nEOF\n",
		[]Pick{{0, 2}, {2, 1}, {1, 0}}, Score{Cost: 12},
		[][3]string{{"EUC_2D", "GEO", "f:3: only TSP"}, {"2 3 0", "1 3 0", "f:6: the next city"}, {"DIMENSION : 3\n", "", "f:3: DIMENSION"}},
	},
	{
		reader(ReadTimetabling), "Name: a b\nCourses: 1\nRooms: 2\nDays: 2\nPeriods_per_day: 2\nCurricula: 1\nConstraints: 1\n" +
			"COURSES:\nc t 2 3 10\nROOMS:\nr 7\ns 10\nCURRICULA:\nq 1 c\nUNAVAILABILITY_CONSTRAINTS:\nc 1 1\nEND.\n",
		// Three students stand, a day is missing, there are two rooms, and the night parts the lectures.
		[]Pick{{0, 2}, {0, 5}}, Score{Cost: 3 + 5 + 1 + 4},
		[][3]string{{"q 1 c", "q 1 d", "f:14: there is no course"}, {"s 10", "r 10", "f:12: the room"}, {"c 1 1", "c 2 1", "f:16: a day"}},
	},
	{
		reader(ReadRostering), "# note\nSECTION_HORIZON\n7\nSECTION_SHIFTS\nL,60,E\nE,60,\nSECTION_STAFF\nA,E=7|L=7,600,0,5,2,1,0\n" +
			"SECTION_DAYS_OFF\nA,3\nSECTION_SHIFT_ON_REQUESTS\nA,2,E,4\nSECTION_SHIFT_OFF_REQUESTS\nSECTION_COVER\n0,L,3,10,1\n",
		// E follows L, and the Saturday is both a weekend and too short a run.
		[]Pick{{0, 0}, {1, 1}, {5, 1}}, Score{3, 24},
		[][3]string{{"L,60,E", "L,60,N", "f:5: there is no shift"}, {"A,2,E,4", "A,2,E", "f:12: a line of"}, {"A,3", "B,3", "f:10: there is no employee"}},
	},
}

func TestSamplesAreReadAndScored(t *testing.T) {
	for _, f := range formats {
		for _, text := range []string{f.sample, "\ufeff" + strings.ReplaceAll(strings.TrimSpace(f.sample), "\n", " \r\n\r\n")} {
			if p, err := f.read(text); err != nil {
				t.Errorf("%q: %v", text, err)
			} else if got := p.Score(f.picks); got != f.score {
				t.Errorf("%q: got %+v, want %+v", text, got, f.score)
			}
		}
	}
}

func TestMistakesAreNamedWithTheirLine(t *testing.T) {
	for _, f := range formats {
		for _, edit := range append(f.spoilt, [3]string{f.sample, "", "f:1: "}) {
			if _, err := f.read(strings.Replace(f.sample, edit[0], edit[1], 1)); err == nil || !strings.HasPrefix(err.Error(), edit[2]) {
				t.Errorf("%q: got %v", edit, err)
			}
		}
	}
}

func FuzzReaders(f *testing.F) {
	for i, format := range formats {
		f.Add(uint8(i), format.sample)
	}
	f.Fuzz(func(t *testing.T, which uint8, text string) {
		format := formats[int(which)%len(formats)]
		p, err := format.read(text)
		var mistake *Error
		if err == nil && p.Score(append(format.picks, Pick{-1, 0})).Broken == 0 {
			t.Error("a pick that is out of range passed")
		} else if err != nil && (!errors.As(err, &mistake) || mistake.Line < 1 || mistake.Line > 1+strings.Count(text, "\n")) {
			t.Errorf("the error has no place in the file: %v", err)
		}
	})
}
