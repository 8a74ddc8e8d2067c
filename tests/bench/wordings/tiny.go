package main

import "github.com/choosedb/choosedb/tests/bench/internal/problem"

// These are so small that every wording can be solved to a proof.

func tinyAssignment() *problem.Assignment {
	return &problem.Assignment{
		Jobs: 4, Capacity: []int{8, 9, 9},
		Price: [][]int{{11, 14, 12, 19}, {25, 21, 30, 22}, {31, 44, 33, 38}}, Hours: [][]int{{5, 4, 6, 3}, {3, 7, 4, 6}, {6, 5, 3, 4}},
	}
}

func tinyKnapsack() *problem.Knapsack {
	return &problem.Knapsack{
		Tenths: []int{105, 240, 310, 75, 182, 260}, Capacity: []int{14, 12}, Amount: [][]int{{3, 7, 8, 1, 5, 4}, {2, 3, 6, 4, 2, 8}},
	}
}

func tinySetCover() *problem.SetCover {
	return &problem.SetCover{Price: []int{4, 3, 7, 2, 5, 6}, Servers: [][]int{{0, 2}, {1, 2, 4}, {3, 5}, {0, 4, 5}, {1, 5}, {2, 3}}}
}

func tinyTour() *problem.Tour {
	return &problem.Tour{Cities: [][2]float64{{0, 0}, {90, 40}, {20, 70}, {60, 10}, {45, 35}, {80, 90}}}
}

func tinyTimetable() *problem.Timetabling {
	return &problem.Timetabling{
		Days: 2, Hours: 2, Rooms: []problem.Room{{Seats: 28}, {Seats: 10}},
		Courses: []problem.Course{
			{Teacher: "ann", Lectures: 2, MinDays: 2, Students: 30, Unavailable: []int{0}},
			{Teacher: "ann", Lectures: 1, MinDays: 1, Students: 12, Unavailable: []int{3}},
			{Teacher: "bo", Lectures: 1, MinDays: 2, Students: 25, Unavailable: []int{0}},
		},
		Curricula: []problem.Curriculum{{Courses: []int{0, 2}}, {Courses: []int{1, 2}}},
	}
}

func tinyRoster() *problem.Rostering {
	d := newDice()
	p := &problem.Rostering{
		Days: 6, Shifts: []problem.Shift{{Minutes: 480}, {Minutes: 600, Bars: []int{0}}},
		Staff: []problem.Person{
			{MaxMinutes: 2200, MinMinutes: 900, MaxRun: 2, MinRun: 2, MinBreak: 1, MaxWeekends: 0, Most: []int{6, 1}},
			{MaxMinutes: 2400, MinMinutes: 400, MaxRun: 3, MinRun: 1, MinBreak: 2, MaxWeekends: 1, Most: []int{1, 6}, Holidays: []int{1}},
		},
	}
	for day := range p.Days {
		for i := range 2 {
			p.Wishes = append(p.Wishes, problem.Wish{Person: i, Day: day, Shift: d.IntN(2), Cost: d.between(1, 3), ToWork: d.IntN(2) == 0})
			p.Covers = append(p.Covers, problem.Cover{Day: day, Shift: i, Wanted: d.IntN(2), UnderCost: d.between(5, 20), OverCost: 2})
		}
	}
	return p
}
