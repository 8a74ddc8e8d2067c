package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// span is a stretch of time on a machine, or on some units of a resource.
type span struct{ start, length, on int }

func sortByStart(spans []span) {
	slices.SortStableFunc(spans, func(x, y span) int { return cmp.Compare(x.start, y.start) })
}

// jobshop cuts the time of machines that are never idle into steps, and chains those into jobs. So the least
// makespan is the given one. The horizon is twice that.
func jobshop(machines, steps, makespan int) *instance {
	d, in := newDice(), &instance{best: strconv.Itoa(makespan)}
	var spans []span
	for machine := range machines {
		start := 0
		for _, length := range d.cut(makespan, steps) {
			spans, start = append(spans, span{start, length, machine + 1}), start+length
		}
	}
	sortByStart(spans)
	var jobs [][]span
	var rows []row
	for _, s := range spans {
		order := d.Perm(len(jobs))
		at := slices.IndexFunc(order, func(j int) bool {
			last := jobs[j][len(jobs[j])-1]
			return last.start+last.length <= s.start && !slices.ContainsFunc(jobs[j], func(o span) bool { return o.on == s.on })
		})
		if at < 0 {
			at, order, jobs = len(order), append(order, len(jobs)), append(jobs, nil)
		}
		job := order[at]
		jobs[job] = append(jobs[job], s)
		rows = append(rows, rowOf(job+1, len(jobs[job]), s.on, s.length))
	}
	in.table("step (job INT, n INT, machine INT, minutes INT, PRIMARY KEY (job, n))", rows)
	in.table("horizon (minutes INT)", []row{rowOf(2 * makespan)})
	return in
}

// tardiness has jobs for one machine. With few of them, its optimum comes from dynamic programming over their sets.
func tardiness(jobs, longest int) *instance {
	d, in, total := newDice(), &instance{}, 0
	minutes, due, weight := make([]int, jobs), make([]int, jobs), make([]int, jobs)
	for j := range jobs {
		minutes[j] = d.between(1, longest)
		total += minutes[j]
	}
	in.table("job (id INT PRIMARY KEY, minutes INT, due INT, weight INT)", numbered(jobs, func(id int) []int {
		due[id-1], weight[id-1] = d.between(total/5, 4*total/5), d.between(1, 10)
		return []int{minutes[id-1], due[id-1], weight[id-1]}
	}))
	if jobs > 20 {
		return in
	}
	least := make([]int, 1<<jobs)
	for set := 1; set < len(least); set++ {
		end := 0
		for j := range jobs {
			end += minutes[j] * (set >> j & 1)
		}
		least[set] = math.MaxInt
		for j := range jobs {
			if set>>j&1 != 0 {
				least[set] = min(least[set], least[set&^(1<<j)]+weight[j]*max(0, end-due[j]))
			}
		}
	}
	in.best = strconv.Itoa(least[len(least)-1])
	return in
}

// project cuts a crew's time into tasks, some of which must wait for others. The crew is never idle in that plan, so
// the least makespan is the given one. The horizon is twice that.
func project(tasks, crew, makespan int) *instance {
	d, in := newDice(), &instance{best: strconv.Itoa(makespan)}
	spans := []span{{0, makespan, crew}}
	for len(spans) < tasks {
		slices.SortStableFunc(spans, func(x, y span) int { return cmp.Compare(y.length*y.on, x.length*x.on) })
		s := &spans[0]
		rest := *s
		if s.on > 1 && d.IntN(3) == 0 {
			s.on = d.between(1, s.on-1)
			rest.on -= s.on
		} else {
			s.length = d.cut(s.length, 2)[0]
			rest.start, rest.length = s.start+s.length, rest.length-s.length
		}
		spans = append(spans, rest)
	}
	in.table("task (id INT PRIMARY KEY, minutes INT, people INT)", numbered(tasks, func(id int) []int {
		return []int{spans[id-1].length, spans[id-1].on}
	}))
	in.table("waits (earlier INT, later INT, PRIMARY KEY (earlier, later))", crossed(tasks, tasks, func(a, b int) ([]int, bool) {
		return nil, spans[a-1].start+spans[a-1].length <= spans[b-1].start && d.IntN(tasks) < 3
	}))
	in.table("site (crew INT, horizon INT)", []row{rowOf(crew, 2*makespan)})
	return in
}

// league is a round robin of an even number of teams. By de Werra's theorem, the fewest breaks are two less than that.
func league(teams int) *instance {
	in := &instance{best: strconv.Itoa(teams - 2)}
	in.table("team (id INT PRIMARY KEY)", numbered(teams, nil))
	in.table("week (id INT PRIMARY KEY)", numbered(teams-1, nil))
	return in
}
