package dependency

import (
	"context"
	"fmt"
	"slices"
)

const (
	samplesPerColumn = 200 // pairs of rows compared before the search
	samplesPerMiss   = 8   // pairs that a refuted candidate contributes
	pairsPerSample   = 64  // each of which is the best of so many
	leastNewEdges    = 64  // a pass starts over once it has learnt this many edges, and as many as it began with
	bytesPerSet      = 64  // of a difference or a dependency, with its share of maps and slack
)

// search finds the determinants of one column after another.
//
// Two rows that differ in the dependent give an edge: the other columns in which they differ. The minimal determinants
// are the minimal hitting sets of all edges. A pass lists those of the edges known so far (by Murakami and Uno's MMCS)
// and tests each on a partition. One that holds is minimal, since known edges refute its subsets. One that fails
// yields new edges. A pass that learns no edge has therefore listed exactly the answer.
type search struct {
	ctx    context.Context
	table  Table
	memory int64
	found  []Dependency

	sampled     map[Columns]bool
	differences []Columns // the keys of sampled, in a repeatable order
	refiner     refiner

	// Of the current dependent:
	dependent int
	holds     map[Columns]bool
	edges     []Columns // minimal, and fixed during a pass
	newEdges  []Columns
	levels    []level // levels[d] belongs to the first d columns of the candidate
	refined   int     // the deepest level whose partition is up to date
}

type level struct {
	column    int       // the last one added
	unhit     []Columns // the edges that the candidate misses
	hitOnce   []Columns // those that only one of its columns hits
	conflicts partition // the rows that agree on it, in groups that disagree on the dependent
}

func (s *search) run() error {
	rows := len(s.table[0])
	if err := s.check(int64(rows) * (8 + refinerBytesPerRow)); err != nil {
		return err
	}
	s.refiner = newRefiner(s.table)
	s.levels = make([]level, len(s.table)+1)
	s.sample()
	for s.dependent = range s.table {
		start := len(s.found)
		err := s.findDeterminants()
		slices.SortFunc(s.found[start:], func(a, b Dependency) int { return smallerFirst(a.Determinant, b.Determinant) })
		if err != nil {
			return err
		}
	}
	return nil
}

// check fails if the search is cancelled, or has no room for so many more bytes.
func (s *search) check(more int64) error {
	used := more + s.refiner.bytes() + bytesPerSet*int64(len(s.found)+len(s.differences))
	for i := range s.levels {
		l := &s.levels[i]
		used += 8*int64(cap(l.unhit)+cap(l.hitOnce)) + l.conflicts.bytes()
	}
	if used > s.memory {
		return fmt.Errorf("%w: after %d of them the search passed its limit of %.4g MiB of memory",
			ErrTooLarge, len(s.found), float64(s.memory)/(1<<20))
	}
	return s.ctx.Err()
}

// sample compares rows that share a value, since small differences refute the most.
func (s *search) sample() {
	for _, codes := range s.table {
		last := map[int32]int32{}
		for row, taken := 0, 0; row < len(codes) && taken < samplesPerColumn && len(last) < 50*samplesPerColumn; row++ {
			if earlier, ok := last[codes[row]]; ok {
				s.compare(earlier, int32(row))
				taken++
			}
			last[codes[row]] = int32(row)
		}
	}
}

func (s *search) compare(a, b int32) Columns {
	d := s.table.difference(a, b)
	if !s.sampled[d] {
		s.sampled[d], s.differences = true, append(s.differences, d)
	}
	return d
}

func (s *search) findDeterminants() error {
	dependent := Columns(1) << s.dependent
	s.holds, s.edges, s.newEdges = map[Columns]bool{}, nil, nil
	for _, d := range s.differences {
		if d&dependent != 0 {
			s.newEdges = append(s.newEdges, d&^dependent)
		}
	}
	s.levels[0].conflicts.whole(s.table[s.dependent])
	for {
		if err := s.mergeEdges(); err != nil {
			return err
		}
		s.levels[0].unhit, s.refined = s.edges, 0
		if err := s.extend(0, ^dependent); err != nil || len(s.newEdges) == 0 {
			return err
		}
	}
}

// mergeEdges takes the new edges in, and keeps only the minimal ones.
func (s *search) mergeEdges() error {
	all := slices.Concat(s.edges, s.newEdges)
	slices.SortFunc(all, smallerFirst)
	s.edges, s.newEdges = all[:0], s.newEdges[:0]
	for _, edge := range all {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		if !missesAny(^edge, s.edges) {
			s.edges = append(s.edges, edge)
		}
	}
	return nil
}

func missesAny(candidate Columns, edges []Columns) bool {
	return slices.ContainsFunc(edges, func(edge Columns) bool { return edge&candidate == 0 })
}

// extend tests each minimal hitting set that adds allowed columns to the candidate.
func (s *search) extend(candidate, allowed Columns) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	depth := candidate.size()
	here := &s.levels[depth]
	if len(here.unhit) == 0 {
		return s.test(candidate)
	}
	branches := here.unhit[0] & allowed
	for _, edge := range here.unhit[1:] {
		if (edge & allowed).size() < branches.size() {
			branches = edge & allowed
		}
	}
	allowed &^= branches
	for ; branches != 0 && len(s.newEdges) < max(leastNewEdges, len(s.edges)); branches &= branches - 1 {
		column := branches.first()
		if s.levels[depth+1].follow(here, candidate, column) {
			s.refined = min(s.refined, depth)
			if err := s.extend(candidate|1<<column, allowed); err != nil {
				return err
			}
		}
		allowed |= 1 << column
	}
	return nil
}

// follow makes l the level of the parent's candidate with one more column, unless that makes another one needless.
func (l *level) follow(parent *level, candidate Columns, column int) bool {
	l.column, l.unhit, l.hitOnce = column, l.unhit[:0], l.hitOnce[:0]
	added, needed := Columns(1)<<column, Columns(0)
	for _, edge := range parent.hitOnce {
		if edge&added == 0 {
			l.hitOnce, needed = append(l.hitOnce, edge), needed|edge
		}
	}
	if candidate&^needed != 0 {
		return false
	}
	for _, edge := range parent.unhit {
		if edge&added == 0 {
			l.unhit = append(l.unhit, edge)
		} else {
			l.hitOnce = append(l.hitOnce, edge)
		}
	}
	return true
}

// test records the candidate if it determines the dependent, and otherwise learns edges that it misses.
func (s *search) test(candidate Columns) error {
	if s.holds[candidate] || missesAny(candidate, s.newEdges) {
		return nil
	}
	depth := candidate.size()
	for ; s.refined < depth; s.refined++ {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		next := &s.levels[s.refined+1]
		s.refiner.refine(&next.conflicts, &s.levels[s.refined].conflicts, s.table[next.column])
	}
	conflicts := &s.levels[depth].conflicts
	groups := len(conflicts.ends)
	if groups == 0 {
		s.holds[candidate], s.found = true, append(s.found, Dependency{candidate, s.dependent})
	}
	for g := 0; g < groups; g += 1 + groups/samplesPerMiss {
		s.newEdges = append(s.newEdges, s.compare(s.closestConflict(conflicts.group(g)))&^(1<<s.dependent))
	}
	return s.check(0)
}

// closestConflict returns two rows of a group that differ in the dependent and in little else.
// The smaller their difference, the more candidates it refutes without a scan.
func (s *search) closestConflict(group []member) (a, b int32) {
	least, tried := MostColumns+1, 0
	for i := 1; i < len(group) && tried < pairsPerSample; i++ {
		if x, y := group[i-1], group[i]; x.dependent != y.dependent {
			if size := s.table.difference(x.row, y.row).size(); size < least {
				least, a, b = size, x.row, y.row
			}
			tried++
		}
	}
	return a, b
}
