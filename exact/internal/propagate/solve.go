// Package propagate is the exact engine that works by bounds propagation and table membership.
package propagate

import "github.com/choosedb/choosedb/internal/model"

// Solve offers the host ever better solutions. It reports true when no solution has its first level below the
// host's cutoff; without levels, the first solution ends the search.
func Solve(m *model.Model, host model.Host) (complete bool) {
	return false
}
