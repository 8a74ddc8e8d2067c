// Package problem reads the public benchmark formats, and scores answers in plain Go, with no help from any solver.
package problem

import "fmt"

// Pick is one decision. Each family says what its two numbers stand for; both count from 0.
type Pick struct{ Who, What int }

// Score is the judgement of an answer.
type Score struct {
	Broken int     // how many hard rules it breaks; 0 for a solution
	Cost   float64 // the objective, in the family's own sense
}

// Problem is an instance of some family.
type Problem interface {
	// Score takes any picks at all. One that is out of range, missing or surplus is a broken rule.
	Score(picks []Pick) Score
}

// Error is a mistake in a file.
type Error struct {
	File    string
	Line    int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message) }

const none = -1

// atMostOne returns what each one picked, or none, and how many picks were out of range or surplus.
func atMostOne(picks []Pick, whos, whats int) (picked []int, broken int) {
	picked = make([]int, whos)
	for i := range picked {
		picked[i] = none
	}
	for _, p := range picks {
		if !p.within(whos, whats) || picked[p.Who] != none {
			broken++
			continue
		}
		picked[p.Who] = p.What
	}
	return picked, broken
}

// exactlyOne also counts those who picked nothing as broken.
func exactlyOne(picks []Pick, whos, whats int) (picked []int, broken int) {
	picked, broken = atMostOne(picks, whos, whats)
	for _, what := range picked {
		broken += count(what == none)
	}
	return picked, broken
}

func (p Pick) within(whos, whats int) bool {
	return 0 <= p.Who && p.Who < whos && 0 <= p.What && p.What < whats
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
