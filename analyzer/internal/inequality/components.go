package inequality

// none ends a list of edges.
const none = -1

// An edge says from ≤ to, or from < to if it is strict. The edges that leave one vertex are a list, linked by next.
type edge struct {
	from, to, next int
	strict         bool
}

// link makes the lists, and returns the first edge of each vertex. It leaves out loops.
func link(edges []edge, vertices int) []int {
	first := make([]int, vertices)
	for v := range first {
		first[v] = none
	}
	for i := range edges {
		if e := &edges[i]; e.from != e.to {
			e.next, first[e.from] = first[e.from], i
		}
	}
	return first
}

// components numbers the strongly connected components so that no edge leads to a higher number.
// It is Tarjan's algorithm with a stack of its own, since a path may be as long as the input.
func components(edges []edge, vertices int) (componentOf []int, count int) {
	untried := link(edges, vertices)
	componentOf = make([]int, vertices)
	scratch := make([]int, 4*vertices)
	visited, earliest := scratch[:vertices], scratch[vertices:2*vertices]
	path, waiting := scratch[2*vertices:2*vertices:3*vertices], scratch[3*vertices:3*vertices]
	clock := 0
	enter := func(v int) {
		clock++
		visited[v], earliest[v], componentOf[v] = clock, clock, none
		path, waiting = append(path, v), append(waiting, v)
	}
	for root := range vertices {
		if visited[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if i := untried[v]; i != none {
				w := edges[i].to
				if visited[w] == 0 {
					enter(w) // The edge is taken again on the way back.
					continue
				}
				if componentOf[w] == none {
					earliest[v] = min(earliest[v], earliest[w])
				}
				untried[v] = edges[i].next
				continue
			}
			path = path[:len(path)-1]
			if earliest[v] == visited[v] {
				for componentOf[v] == none {
					componentOf[waiting[len(waiting)-1]] = count
					waiting = waiting[:len(waiting)-1]
				}
				count++
			}
		}
	}
	return componentOf, count
}
