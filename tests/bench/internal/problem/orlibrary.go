package problem

import (
	"math"
	"slices"
)

// Assignment is generalised assignment. A pick is a job and its agent.
type Assignment struct {
	Jobs         int
	Price, Hours [][]int // by agent and job
	Capacity     []int
}

// ReadAssignment reads a file with one instance.
func ReadAssignment(file, text string) (*Assignment, error) {
	s := newScanner(file, text)
	agents := s.int("the number of agents", 1, maxCount)
	a := &Assignment{Jobs: s.int("the number of jobs", 1, maxCount)}
	a.Price, a.Hours = s.matrix("a price", agents, a.Jobs), s.matrix("a job's size", agents, a.Jobs)
	a.Capacity = s.ints("a capacity", agents)
	s.end()
	return a, s.err
}

// Score gives the total price.
func (a *Assignment) Score(picks []Pick) Score {
	agents, broken := exactlyOne(picks, a.Jobs, len(a.Capacity))
	left, price := slices.Clone(a.Capacity), 0
	for job, agent := range agents {
		if agent != none {
			left[agent] -= a.Hours[agent][job]
			price += a.Price[agent][job]
		}
	}
	for _, hours := range left {
		broken += count(hours < 0)
	}
	return Score{broken, float64(price)}
}

// Knapsack is the multidimensional knapsack, whose cost is a profit to maximise. A pick is an item that is taken, and 0.
type Knapsack struct {
	Tenths   []int   // each item's profit
	Amount   [][]int // by resource and item
	Capacity []int
}

// ReadKnapsacks reads all instances of a file in OR-Library's format.
func ReadKnapsacks(file, text string) (all []*Knapsack, err error) {
	s := newScanner(file, text)
	for n := s.int("the number of instances", 1, maxCount); len(all) < n && s.ok(); {
		items, resources := s.int("the number of items", 1, maxCount), s.int("the number of resources", 1, maxCount)
		s.float("the known optimum")
		k := &Knapsack{}
		for len(k.Tenths) < items && s.ok() {
			tenths := 10 * s.float("a profit")
			if math.Abs(tenths-math.Round(tenths)) > 1e-4 {
				s.fail("a profit may have one decimal place at most")
			}
			k.Tenths = append(k.Tenths, int(math.Round(tenths)))
		}
		k.Amount, k.Capacity = s.matrix("an amount", resources, items), s.ints("a capacity", resources)
		all = append(all, k)
	}
	s.end()
	return all, s.err
}

// Score gives the total profit.
func (k *Knapsack) Score(picks []Pick) Score {
	taken, broken := atMostOne(picks, len(k.Tenths), 1)
	for resource, capacity := range k.Capacity {
		broken += count(sumOver(taken, k.Amount[resource]) > capacity)
	}
	return Score{broken, float64(sumOver(taken, k.Tenths)) / 10}
}

func sumOver(picked, values []int) (sum int) {
	for i, what := range picked {
		sum += values[i] * count(what != none)
	}
	return sum
}

// SetCover is weighted set cover. A pick is a site that is opened, and 0.
type SetCover struct {
	Price   []int   // by site
	Servers [][]int // for each town, the sites that serve it
}

// ReadSetCover reads OR-Library's format that lists the columns of each row.
func ReadSetCover(file, text string) (*SetCover, error) {
	s := newScanner(file, text)
	towns, sites := s.int("the number of rows", 1, maxCount), s.int("the number of columns", 1, maxCount)
	c := &SetCover{Price: s.ints("a price", sites)}
	for len(c.Servers) < towns && s.ok() {
		var servers []int
		for n := s.int("a row's number of columns", 1, sites); len(servers) < n && s.ok(); {
			servers = append(servers, s.int("a column", 1, sites)-1)
		}
		c.Servers = append(c.Servers, sortedSet(servers))
	}
	s.end()
	return c, s.err
}

// Score gives the total price.
func (c *SetCover) Score(picks []Pick) Score {
	opened, broken := atMostOne(picks, len(c.Price), 1)
	for _, servers := range c.Servers {
		broken += count(!slices.ContainsFunc(servers, func(site int) bool { return opened[site] != none }))
	}
	return Score{broken, float64(sumOver(opened, c.Price))}
}
