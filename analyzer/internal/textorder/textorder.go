// Package textorder numbers texts so that inequalities over texts become inequalities over integers.
//
// Text order is neither dense nor like that of the integers. The empty text is the least, and the successor of a text
// is that text followed by the least character. So between two texts lie finitely many others if the second is the
// first followed by least characters, and infinitely many otherwise. A gap with a place for every variable is as good
// as an infinite one, which makes the translation exact.
package textorder

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/choosedb/choosedb/analyzer/internal/logic"
)

// A mark is a constant.
type mark struct {
	text    string
	weights []int32
	number  *big.Rat
}

// Scale numbers the texts of one question.
type Scale struct {
	*collation
	marks  []mark // in order after Finish
	digits int    // enough to count the variables
}

// New returns a scale for the collation with this name.
func New(name string) (*Scale, error) {
	c, err := collationNamed(name)
	if err != nil {
		return nil, err
	}
	return &Scale{collation: c, marks: []mark{{number: new(big.Rat)}}}, nil
}

// Number returns the number of a constant. It has its value only after Finish.
func (s *Scale) Number(text string) (*big.Rat, error) {
	weights, err := s.weights(text)
	if err != nil {
		return nil, err
	}
	m := mark{text: text, weights: weights, number: new(big.Rat)}
	s.marks = append(s.marks, m)
	return m.number, nil
}

// Finish numbers the constants, with room for so many variables in each infinite gap.
func (s *Scale) Finish(variables int) {
	s.digits = len(strconv.Itoa(variables))
	slices.SortStableFunc(s.marks, func(a, b mark) int { return slices.Compare(a.weights, b.weights) })
	var number int64
	for i := 1; i < len(s.marks); i++ {
		distance, finite := s.padding(s.marks[i-1], s.marks[i])
		if !finite {
			distance = variables + 1
		}
		number += int64(distance)
		s.marks[i].number.SetInt64(number)
	}
	s.marks = slices.CompactFunc(s.marks, func(a, b mark) bool { return slices.Equal(a.weights, b.weights) })
}

// padding counts the least characters that follow a at the start of b, and reports whether b has nothing more.
// The count is -1 if b does not start with a.
func (s *Scale) padding(a, b mark) (count int, isAll bool) {
	if len(b.weights) < len(a.weights) || !slices.Equal(a.weights, b.weights[:len(a.weights)]) {
		return -1, false
	}
	rest := b.weights[len(a.weights):]
	for count < len(rest) && rest[count] == s.leastWeight {
		count++
	}
	return count, count == len(rest)
}

// Range starts at the empty text.
func (s *Scale) Range() logic.Range { return logic.Range{Low: logic.End{Value: new(big.Rat)}} }

// Constant returns the text for a number that exceeds the last constant's by no more than the number of variables.
func (s *Scale) Constant(number *big.Rat) string {
	next, found := slices.BinarySearchFunc(s.marks, number, func(m mark, n *big.Rat) int { return m.number.Cmp(n) })
	if found {
		return s.marks[next].text
	}
	before := s.marks[next-1]
	offset := int(number.Num().Int64() - before.number.Num().Int64())
	count := -1
	if next < len(s.marks) {
		var finite bool
		if count, finite = s.padding(before, s.marks[next]); finite {
			return before.text + strings.Repeat(s.least, offset)
		}
	}
	// With one more least character than the next constant has there, whatever follows stays below that constant.
	return fmt.Sprintf("%s%s%0*d", before.text, strings.Repeat(s.least, count+1), s.digits, offset)
}
