package problem

import (
	"math"
	"strings"
)

// maxCities bounds the table of distances, which every solver gets in full.
const maxCities = 3000

// Tour is the travelling salesman in the plane. A pick is a city and the one after it.
type Tour struct{ Cities [][2]float64 }

// ReadTour reads a TSPLIB file with EUC_2D distances.
func ReadTour(file, text string) (*Tour, error) {
	s, t := newScanner(file, text), &Tour{}
	cities, euclidean := 0, false
	for line := s.line(); s.ok() && !strings.HasPrefix(line, "NODE_COORD_SECTION"); line = s.line() {
		key, value, _ := strings.Cut(line, ":")
		switch key, value = strings.TrimSpace(key), strings.TrimSpace(value); {
		case line == "":
			s.fail("NODE_COORD_SECTION is missing")
		case key == "DIMENSION":
			cities = s.parseInt(value, key, 3, maxCities)
		case key == "TYPE" && value != "TSP", key == "EDGE_WEIGHT_TYPE" && value != "EUC_2D":
			s.fail("only TSP with EUC_2D is supported, not %.40q", value)
		case key == "EDGE_WEIGHT_TYPE":
			euclidean = true
		}
	}
	if cities == 0 || !euclidean {
		s.fail("DIMENSION and EDGE_WEIGHT_TYPE must come before the cities")
	}
	for n := 1; n <= cities && s.ok(); n++ {
		s.int("the next city's number", n, n)
		t.Cities = append(t.Cities, [2]float64{s.float("a coordinate"), s.float("a coordinate")})
	}
	if s.more() {
		s.expect("EOF")
	}
	s.end()
	return t, s.err
}

// Distance is rounded to the nearest whole number, as TSPLIB defines it.
func (t *Tour) Distance(a, b int) int {
	return int(math.Round(math.Hypot(t.Cities[a][0]-t.Cities[b][0], t.Cities[a][1]-t.Cities[b][1])))
}

// Score gives the length of the round trip.
func (t *Tour) Score(picks []Pick) Score {
	next, broken := exactlyOne(picks, len(t.Cities), len(t.Cities))
	if broken > 0 {
		return Score{Broken: broken}
	}
	length, city := 0, 0
	for step := range next {
		length += t.Distance(city, next[city])
		city = next[city]
		broken += count((city == 0) != (step == len(next)-1))
	}
	return Score{broken, float64(length)}
}
