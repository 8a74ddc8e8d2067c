package scripttest

import (
	"math/big"
	"slices"
	"strings"

	"github.com/pmezard/go-difflib/difflib"
)

const (
	wildcard  = "..."
	separator = " | "
)

// line is a line of output.
type line struct {
	text      string
	steady    string // what to expect of the next run, if that is not text
	unordered bool
	solved    bool // it is the row of a solve, whose numbers may be expected within a limit
}

// align returns the output with each line that meets an expectation replaced by that: to show, and to write.
func align(expected []string, got []line) (shown, written []string) {
	got = slices.Clone(got)
	if from := slices.IndexFunc(got, func(l line) bool { return l.unordered }); from >= 0 && from < len(expected) {
		to := from
		for to < len(got) && got[to].unordered {
			to++
		}
		arrange(got[from:to], expected[from:])
	}
	for i, l := range got {
		text, steady := l.text, l.steady
		if i < len(expected) && l.meets(expected[i]) {
			text, steady = expected[i], ""
		}
		if steady == "" {
			steady = text
		}
		shown, written = append(shown, text), append(written, steady)
	}
	return shown, written
}

// arrange puts rows in the order of the expectations that they meet, by a largest matching, and the others last.
func arrange(rows []line, expected []string) {
	owner, byText := slices.Repeat([]int{-1}, len(rows)), map[string][]int{}
	for r, row := range rows {
		byText[row.text] = append(byText[row.text], r)
	}
	var patterns []int
	for e, text := range expected {
		if strings.Contains(text, wildcard) {
			patterns = append(patterns, e)
		} else if equal := byText[text]; len(equal) > 0 {
			owner[equal[0]], byText[text] = e, equal[1:]
		}
	}
	var claim func(e int, seen map[int]bool) bool
	claim = func(e int, seen map[int]bool) bool {
		for r, row := range rows {
			if seen[r] || owner[r] >= 0 && !strings.Contains(expected[owner[r]], wildcard) || !row.meets(expected[e]) {
				continue
			}
			if seen[r] = true; owner[r] < 0 || claim(owner[r], seen) {
				owner[r] = e
				return true
			}
		}
		return false
	}
	for _, e := range patterns {
		claim(e, map[int]bool{})
	}
	order := make([]int, len(rows))
	for r := range order {
		if order[r] = r; owner[r] < 0 {
			owner[r] = len(expected)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return owner[a] - owner[b] })
	before := slices.Clone(rows)
	for i, r := range order {
		rows[i] = before[r]
	}
}

func (l line) meets(expected string) bool {
	return matches(expected, l.text) ||
		l.solved && slices.EqualFunc(strings.Split(expected, separator), strings.Split(l.text, separator), meetsCell)
}

func meetsCell(expected, got string) bool {
	sign, limit, _ := strings.Cut(expected, " ")
	if sign != "<=" && sign != ">=" {
		return matches(expected, got)
	}
	bound, isLimit := new(big.Rat).SetString(limit)
	value, isNumber := new(big.Rat).SetString(got)
	return isLimit && isNumber && (sign == "<=" && value.Cmp(bound) <= 0 || sign == ">=" && value.Cmp(bound) >= 0)
}

func matches(expected, got string) bool {
	parts := strings.Split(expected, wildcard)
	rest, ok := strings.CutPrefix(got, parts[0])
	if len(parts) == 1 {
		return ok && rest == ""
	}
	for i := 1; ok && i < len(parts)-1; i++ {
		_, rest, ok = strings.Cut(rest, parts[i])
	}
	return ok && strings.HasSuffix(rest, parts[len(parts)-1])
}

func diff(expected, got []string) string {
	var b strings.Builder
	for _, op := range difflib.NewMatcher(expected, got).GetOpCodes() {
		mark, added := "- ", got[op.J1:op.J2]
		if op.Tag == 'e' {
			mark, added = "  ", nil
		}
		for _, line := range expected[op.I1:op.I2] {
			b.WriteString(mark + line + "\n")
		}
		for _, line := range added {
			b.WriteString("+ " + line + "\n")
		}
	}
	return b.String()
}
