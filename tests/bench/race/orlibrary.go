package main

import (
	"fmt"

	"github.com/choosedb/choosedb/tests/bench/internal/linear"
	"github.com/choosedb/choosedb/tests/bench/internal/problem"
)

// These three families are linear programs by nature. Their long weighted sums are not what clingo is made for.

type assignment struct{ *problem.Assignment }

func newAssignment(p *problem.Assignment) *instance {
	a := assignment{p}
	return &instance{Problem: p, family: "assignment", tables: a.tables, model: a.model, answer: "SELECT job, agent FROM allotment", decode: numberedPicks}
}

func (a assignment) tables(s *script) {
	s.ids("job", "id", a.Jobs)
	s.table("agent", "id INT PRIMARY KEY, capacity INT")
	for agent, capacity := range a.Capacity {
		s.row(agent+1, capacity)
	}
	s.table("offer", "job INT, agent INT, price INT, hours INT, PRIMARY KEY (job, agent)")
	for job := range a.Jobs {
		for agent := range a.Capacity {
			s.row(job+1, agent+1, a.Price[agent][job], a.Hours[agent][job])
		}
	}
}

func (a assignment) model(m *model) {
	takers := make([]linear.Sum, a.Jobs)
	for agent, capacity := range a.Capacity {
		var load linear.Sum
		for job := range a.Jobs {
			v := m.pick(job, agent, a.Price[agent][job])
			takers[job].Add(1, v)
			load.Add(a.Hours[agent][job], v)
		}
		m.AtMost(load, capacity)
	}
	for _, sum := range takers {
		m.Exactly(sum, 1)
	}
}

type knapsack struct{ *problem.Knapsack }

func newKnapsack(p *problem.Knapsack) *instance {
	k := knapsack{p}
	return &instance{
		Problem: p, family: "knapsack", sense: mostProfit, tables: k.tables, model: k.model,
		answer: "SELECT item, 1 FROM basket WHERE chosen", decode: numberedPicks,
	}
}

func (k knapsack) tables(s *script) {
	s.table("item", "id INT PRIMARY KEY, profit DECIMAL(10, 1)")
	for item, tenths := range k.Tenths {
		s.mixedRow(integers(item+1), fmt.Sprintf("%.1f", float64(tenths)/10))
	}
	s.table("resource", "id INT PRIMARY KEY, capacity INT")
	for resource, capacity := range k.Capacity {
		s.row(resource+1, capacity)
	}
	s.table("demand", "resource INT, item INT, amount INT, PRIMARY KEY (resource, item)")
	for resource, amounts := range k.Amount {
		for item, amount := range amounts {
			s.row(resource+1, item+1, amount)
		}
	}
}

func (k knapsack) model(m *model) {
	m.perUnit = -10
	var taken []int
	for item, tenths := range k.Tenths {
		taken = append(taken, m.pick(item, 0, -tenths))
	}
	for resource, capacity := range k.Capacity {
		m.AtMost(linear.Sum{Variables: taken, Factors: k.Amount[resource]}, capacity)
	}
}

type setCover struct{ *problem.SetCover }

func newSetCover(p *problem.SetCover) *instance {
	c := setCover{p}
	return &instance{Problem: p, family: "setcover", tables: c.tables, model: c.model, answer: "SELECT site, 1 FROM network WHERE built", decode: numberedPicks}
}

func (c setCover) tables(s *script) {
	s.table("site", "id INT PRIMARY KEY, price INT")
	for site, price := range c.Price {
		s.row(site+1, price)
	}
	s.ids("town", "id", len(c.Servers))
	s.table("serves", "town INT, site INT, PRIMARY KEY (town, site)")
	for town, servers := range c.Servers {
		for _, site := range servers {
			s.row(town+1, site+1)
		}
	}
}

func (c setCover) model(m *model) {
	for site, price := range c.Price {
		m.pick(site, 0, price) // its number is the site's
	}
	for _, servers := range c.Servers {
		m.AtLeast(linear.Of(servers...), 1)
	}
}
