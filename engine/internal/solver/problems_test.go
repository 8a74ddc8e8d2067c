package solver

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// table returns the statements that make a table with the rows that row gives for 0 to count-1.
func table(definition string, count int, row func(i int) string) []string {
	rows := make([]string, count)
	for i := range rows {
		rows[i] = "(" + row(i) + ")"
	}
	name, _, _ := strings.Cut(definition, " ")
	return []string{"CREATE TABLE " + definition, "INSERT INTO " + name + " VALUES " + strings.Join(rows, ", ")}
}

func numbers(name string, count int) []string {
	return table(name+" (id INT PRIMARY KEY)", count, func(i int) string { return fmt.Sprint(i) })
}

// frequencies has masts that disturb each other, and so many channels. The mast i could take channel i % hidden.
func frequencies(masts, pairs, hidden, channels int) ([]string, string) {
	random := rand.New(rand.NewPCG(1, 2))
	setup := append(numbers("mast", masts), numbers("channel", channels)...)
	return append(setup, table("disturbs (a INT, b INT)", pairs, func(int) string {
			a := random.IntN(masts)
			return fmt.Sprint(a, ", ", (a+1+random.IntN(hidden-1)+hidden*random.IntN(masts/hidden))%masts)
		})...), `CREATE SPECIFICATION s (
		CREATE VIEW tuned AS SELECT id, CHOOSE(NOT NULL SELECT id AS channel FROM channel) FROM mast
		CHECK quiet (NOT EXISTS (
			SELECT d.a, d.b FROM disturbs d JOIN tuned x ON x.id = d.a JOIN tuned y ON y.id = d.b WHERE x.channel = y.channel)))`
}

// school gives each of 60 lessons a period and a room.
func school() ([]string, string) {
	setup := table("lesson (class INT, n INT, teacher INT, pupils INT)", 60, func(i int) string {
		return fmt.Sprintf("%d, %d, %d, %d", i/10, i%10, i*7%9, 15+i/10*4)
	})
	setup = append(setup, table("period (id INT, day INT, hour INT)", 20, func(i int) string { return fmt.Sprint(i, ", ", i/4, ", ", i%4) })...)
	return append(setup, table("room (id INT, seats INT)", 4, func(i int) string { return fmt.Sprint(i, ", ", 18+4*i) })...), `CREATE SPECIFICATION s (
		CREATE VIEW week AS SELECT class, n, teacher, pupils,
			CHOOSE(NOT NULL SELECT id AS period, day, hour FROM period), CHOOSE(NOT NULL SELECT id AS room, seats FROM room) FROM lesson
		CHECK one_lesson_a_room (NOT EXISTS (SELECT period, room FROM week GROUP BY period, room HAVING COUNT(*) > 1))
		CHECK one_lesson_a_class (NOT EXISTS (SELECT period, class FROM week GROUP BY period, class HAVING COUNT(*) > 1))
		CHECK one_lesson_a_teacher (NOT EXISTS (SELECT period, teacher FROM week GROUP BY period, teacher HAVING COUNT(*) > 1))
		MINIMIZE crowding (SELECT SUM(GREATEST(pupils - seats, 0)) FROM week)
		MINIMIZE lone_lessons (SELECT COUNT(*) FROM week a WHERE NOT EXISTS (
			SELECT 1 FROM week b WHERE b.class = a.class AND b.day = a.day AND ABS(b.hour - a.hour) = 1)))`
}

// roundTrip orders 30 stops, and never has the stop 7 follow the stop 3.
func roundTrip() ([]string, string) {
	return table("stop (id INT PRIMARY KEY, x INT)", 30, func(i int) string { return fmt.Sprint(i, ", ", i*7%30) }), `CREATE SPECIFICATION s (
		CREATE VIEW trip AS SELECT id, x, CHOOSE(DISTINCT BETWEEN 0 TO COUNT(*) - 1 AS place) FROM stop
		CHECK (NOT EXISTS (SELECT 1 FROM trip a JOIN trip b ON b.place = a.place + 1 WHERE a.id = 3 AND b.id = 7))
		MINIMIZE (SELECT SUM(ABS(a.x - b.x)) FROM trip a JOIN trip b ON b.place = (a.place + 1) % 30))`
}
