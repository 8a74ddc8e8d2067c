package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// layout is a quadratic assignment on a grid. The nearer two machines are in a hidden layout, the more flows between
// them, so by the rearrangement inequality no layout costs less.
func layout(width, height int) *instance {
	d, in, n := newDice(), &instance{}, width*height
	metres := func(a, b int) int { return abs(a%width-b%width) + abs(a/width-b/width) }
	hidden, cost := d.Perm(n), 0
	in.table("machine (id INT PRIMARY KEY)", numbered(n, nil))
	in.table("spot (id INT PRIMARY KEY, x INT, y INT)", numbered(n, func(id int) []int { return []int{(id - 1) % width, (id - 1) / width} }))
	in.table("walk (a INT, b INT, metres INT, PRIMARY KEY (a, b))", crossed(n, n, func(a, b int) ([]int, bool) {
		return []int{metres(a-1, b-1)}, true
	}))
	in.table("flow (a INT, b INT, trips INT, PRIMARY KEY (a, b))", crossed(n, n, func(a, b int) ([]int, bool) {
		far, trips := metres(hidden[a-1], hidden[b-1]), 0
		switch {
		case a >= b:
		case far == 1:
			trips = d.between(3, 20)
		case far == 2:
			trips = d.between(1, 3)
		case far == 3:
			trips = d.IntN(2)
		}
		cost += trips * far
		return []int{trips}, trips > 0
	}))
	in.best = strconv.Itoa(cost)
	return in
}

// seating has guests who like only those at their table of a hidden plan, and dislike only others.
func seating(tables, seats int) *instance {
	d, in, n := newDice(), &instance{}, tables*seats
	hidden, liking := d.Perm(n), 0
	in.table("guest (id INT PRIMARY KEY)", numbered(n, nil))
	in.table("board (id INT PRIMARY KEY, seats INT)", numbered(tables, func(int) []int { return []int{seats} }))
	in.table("feeling (a INT, b INT, score INT, PRIMARY KEY (a, b))", crossed(n, n, func(a, b int) ([]int, bool) {
		score := d.between(1, 9)
		if hidden[a-1]/seats != hidden[b-1]/seats {
			return []int{-score}, a < b && d.IntN(n) < 6
		}
		likes := a < b && d.IntN(seats) < 3
		if likes {
			liking += score
		}
		return []int{score}, likes
	}))
	in.best = strconv.Itoa(liking)
	return in
}

// maxcut is a random graph with weights of both signs.
func maxcut(nodes, degree int) *instance {
	d, in := newDice(), &instance{}
	in.table("node (id INT PRIMARY KEY)", numbered(nodes, nil))
	in.table("edge (a INT, b INT, weight INT, PRIMARY KEY (a, b))", crossed(nodes, nodes, func(a, b int) ([]int, bool) {
		return []int{d.between(-3, 9)}, a < b && d.IntN(nodes) < degree
	}))
	return in
}

// bins has items that fill some bins up to the given slack, which is too little to spare a bin.
func bins(count, slack int) *instance {
	const capacity = 1000
	in, sizes := &instance{best: strconv.Itoa(count)}, newDice().shuffledCuts(count, capacity-slack, 2, 5)
	in.table("item (id INT PRIMARY KEY, size INT)", listed(sizes))
	in.table("bin (id INT PRIMARY KEY, capacity INT)", numbered(count+count/2, func(int) []int { return []int{capacity} }))
	return in
}

// balance has tasks that can be shared out evenly.
func balance(workers, each int) *instance {
	in, hours := &instance{best: "0"}, newDice().shuffledCuts(workers, 200*each, each-1, each+1)
	in.table("task (id INT PRIMARY KEY, hours INT)", listed(hours))
	in.table("worker (id INT PRIMARY KEY)", numbered(workers, nil))
	return in
}

// graph has a hidden colouring, and a clique that needs all of its colours. The palette has some to spare.
func graph(nodes, colours, spare, degree int) *instance {
	d, in := newDice(), &instance{}
	hidden := d.Perm(nodes)
	in.graph(nodes, colours+spare, crossed(nodes, nodes, func(a, b int) ([]int, bool) {
		x, y := hidden[a-1], hidden[b-1]
		return nil, a < b && x%colours != y%colours && (max(x, y) < colours || d.IntN(nodes) < degree)
	}))
	if spare > 0 {
		in.best = strconv.Itoa(colours)
	}
	return in
}

// points returns the rounded distances among random points, which are numbered from 0.
func (d dice) points(count int) func(a, b int) int {
	x, y := make([]float64, count), make([]float64, count)
	for i := range x {
		x[i], y[i] = 1000*d.Float64(), 1000*d.Float64()
	}
	return func(a, b int) int { return int(math.Round(math.Hypot(x[a]-x[b], y[a]-y[b]))) }
}

// facility is facility location without capacities. With few sites, its optimum comes from trying all sets of them.
func facility(sites, clients int) *instance {
	d, in := newDice(), &instance{}
	distance, rents := d.points(sites+clients), make([]int, sites)
	in.table("site (id INT PRIMARY KEY, rent INT)", numbered(sites, func(id int) []int {
		rents[id-1] = d.between(10, 20) * clients
		return rents[id-1 : id]
	}))
	in.table("client (id INT PRIMARY KEY)", numbered(clients, nil))
	in.table("delivery (client INT, site INT, cost INT, PRIMARY KEY (client, site))", crossed(clients, sites, func(c, s int) ([]int, bool) {
		return []int{distance(sites+c-1, s-1)}, true
	}))
	if sites > 16 {
		return in
	}
	var least func(site, rent int, nearest []int) int
	least = func(site, rent int, nearest []int) int {
		if site == sites {
			for _, cost := range nearest {
				rent += cost
			}
			return rent
		}
		with := slices.Clone(nearest)
		for c := range with {
			with[c] = min(with[c], distance(sites+c, site))
		}
		return min(least(site+1, rent, nearest), least(site+1, rent+rents[site], with))
	}
	in.best = strconv.Itoa(least(0, 0, slices.Repeat([]int{math.MaxInt32}, clients)))
	return in
}

// routing has vans that start and end at place 0, and are nearly full.
func routing(customers, vans int) *instance {
	d, in, total := newDice(), &instance{}, 0
	distance := d.points(customers + 1)
	in.table("customer (id INT PRIMARY KEY, kg INT)", numbered(customers, func(int) []int {
		kg := d.between(5, 15)
		total += kg
		return []int{kg}
	}))
	in.table("van (id INT PRIMARY KEY, capacity INT)", numbered(vans, func(int) []int { return []int{total/vans + 10} }))
	var roads []row
	for a := range customers + 1 {
		for b := range customers + 1 {
			roads = append(roads, rowOf(a, b, distance(a, b)))
		}
	}
	in.table("road (a INT, b INT, km INT, PRIMARY KEY (a, b))", roads)
	return in
}

// sudoku has boxes of some side, and shows a share of the cells of a hidden grid.
func sudoku(side, percent int) *instance {
	d, in, n := newDice(), &instance{}, side*side
	digits, down, across := d.Perm(n), d.Perm(side), d.Perm(side)
	in.table("digit (id INT PRIMARY KEY)", numbered(n, nil))
	in.table("cell (r INT, c INT, box INT, PRIMARY KEY (r, c))", crossed(n, n, func(r, c int) ([]int, bool) {
		return []int{(r-1)/side*side + (c-1)/side}, true
	}))
	in.table("given (r INT, c INT, digit INT, PRIMARY KEY (r, c))", crossed(n, n, func(r, c int) ([]int, bool) {
		shift := down[(r-1)%side]*side + (r-1)/side + (c-1)/side*side + across[(c-1)%side]
		return []int{digits[shift%n] + 1}, d.IntN(100) < percent
	}))
	return in
}

func queens(n int) *instance {
	in := &instance{}
	in.table("line (id INT PRIMARY KEY)", numbered(n, nil))
	return in
}

// workshops has twenty scientists for each workshop, who all write on one topic, and some more who each write on another
// and so must stay away. Each has a paper with an organiser.
func workshops(count, papers, outsiders int) *instance {
	in := &instance{best: strconv.Itoa(20 * count)}
	var pubs, authors []row
	for id := range (20*count + outsiders) * papers {
		author, topic := id/papers, id/papers%count
		if author >= 20*count {
			topic = author
		}
		pubs = append(pubs, row{strconv.Itoa(id), fmt.Sprintf("'On <%d>, part %d'", topic, id), fmt.Sprintf("'<%d>'", topic)})
		if authors = append(authors, rowOf(author+1, id)); author >= count && id%papers == 0 {
			authors = append(authors, rowOf(author%count+1, id))
		}
	}
	in.table("workshop (ws INT PRIMARY KEY)", numbered(count, nil))
	in.table("org (id INT PRIMARY KEY)", numbered(count, nil))
	in.table("pub (id INT PRIMARY KEY, title VARCHAR(80), topic VARCHAR(20))", pubs)
	in.table("authoring (author INT, pub INT, PRIMARY KEY (author, pub))", authors)
	return in
}
