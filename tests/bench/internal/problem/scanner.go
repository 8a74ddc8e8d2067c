package problem

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Limits on what a file may state, which keep sums and products of them far from overflow.
const (
	maxCount = 2_000_000
	maxValue = 1_000_000_000
)

// scanner reads a file by lines or by words. It keeps the first mistake; after one, numbers come out as their lower
// limit, and loops must end on ok.
type scanner struct {
	file, rest string
	number     int      // of the current line
	words      []string // what is left of the current line
	err        error
}

func newScanner(file, text string) *scanner {
	return &scanner{file: file, rest: strings.TrimPrefix(text, "\ufeff")}
}

func (s *scanner) ok() bool { return s.err == nil }

func (s *scanner) fail(format string, args ...any) {
	if s.ok() {
		s.err = &Error{s.file, max(s.number, 1), fmt.Sprintf(format, args...)}
	}
}

// line returns the next line that is not blank, or "" at the end or after a mistake.
func (s *scanner) line() (line string) {
	for line == "" && s.rest != "" && s.ok() {
		line, s.rest, _ = strings.Cut(s.rest, "\n")
		line = strings.TrimSpace(line)
		s.number++
	}
	return line
}

func (s *scanner) more() bool {
	if len(s.words) == 0 {
		s.words = strings.Fields(s.line())
	}
	return len(s.words) > 0 && s.ok()
}

func (s *scanner) word(what string) (word string) {
	if !s.more() {
		s.fail("the file ends where %s should be", what)
		return ""
	}
	word, s.words = s.words[0], s.words[1:]
	return word
}

func (s *scanner) expect(keyword string) {
	if word := s.word(keyword); word != keyword {
		s.fail("expected %s, not %.40q", keyword, word)
	}
}

func (s *scanner) end() {
	if s.more() {
		s.fail("expected the end of the file, not %.40q", s.words[0])
	}
}

func (s *scanner) parseInt(text, what string, low, high int) int {
	n, err := strconv.Atoi(text)
	if err != nil || n < low || n > high {
		s.fail("%s must be a whole number from %d to %d, not %.40q", what, low, high, text)
		return low
	}
	return n
}

func (s *scanner) int(what string, low, high int) int {
	return s.parseInt(s.word(what), what, low, high)
}

func (s *scanner) float(what string) float64 {
	text := s.word(what)
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.Abs(x) >= maxValue {
		s.fail("%s must be a number below %d in size, not %.40q", what, maxValue, text)
		return 0
	}
	return x
}

// ints reads numbers that are not negative. Its memory follows the file's size, not the count that the file claims.
func (s *scanner) ints(what string, n int) (values []int) {
	for len(values) < n && s.ok() {
		values = append(values, s.int(what, 0, maxValue))
	}
	return values
}

func (s *scanner) matrix(what string, rows, columns int) (values [][]int) {
	for len(values) < rows && s.ok() {
		values = append(values, s.ints(what, columns))
	}
	return values
}

// names numbers the things of one kind.
type names struct {
	kind  string
	index map[string]int
}

func newNames(kind string) names { return names{kind, map[string]int{}} }

func (n names) define(s *scanner, name string) string {
	if _, known := n.index[name]; known {
		s.fail("the %s %.40q comes twice", n.kind, name)
	}
	n.index[name] = len(n.index)
	return name
}

func (n names) find(s *scanner, name string) int {
	i, known := n.index[name]
	if !known {
		s.fail("there is no %s %.40q", n.kind, name)
	}
	return i
}

func sortedSet(values []int) []int {
	slices.Sort(values)
	return slices.Compact(values)
}
