package grammar

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// nearest returns the candidate that is spelt most like text, and whether it is near enough to be a slip.
func nearest(text string, candidates []string) (best string, near bool) {
	text = strings.ToLower(text[:min(len(text), maxNameLength)])
	least := 0
	for _, candidate := range candidates {
		lower := strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(text, lower)
		if len(text) >= 4 && strings.HasPrefix(lower, text[:4]) {
			distance = min(distance, 2) // timeout, for time_limit
		}
		if best == "" || distance < least {
			best, least = candidate, distance
		}
	}
	return best, best != "" && least <= max(2, len(best)/3) && least < len(text)
}

// Suggest returns the one of names that name is probably a slip for, or "".
func Suggest(name string, names []string) string {
	if best, near := nearest(name, names); near {
		return best
	}
	return ""
}
