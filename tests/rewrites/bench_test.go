package rewrites

import (
	"database/sql"
	"fmt"
	"testing"
	"time"
)

// timed runs a query some times, checks how many rows it gives, and returns the time that all runs took.
func (p pair) timed(conn *sql.Conn, times, wantRows int, query func(i int) string) time.Duration {
	start := time.Now()
	for i := range times {
		if r, err := p.query(conn, query(i)); err != nil || len(r.rows) != wantRows {
			p.tb.Fatalf("%s: %d rows, want %d; error %v", query(i), len(r.rows), wantRows, err)
		}
	}
	return time.Since(start)
}

// thousand makes a table of the numbers from 0 to 999.
func (p pair) thousand() {
	p.must(p.on, "CREATE TABLE digits (d INT PRIMARY KEY)")
	p.must(p.on, "INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)")
	p.must(p.on, "CREATE TABLE thousand (n INT PRIMARY KEY)")
	p.must(p.on, "INSERT INTO thousand SELECT 100 * a.d + 10 * b.d + c.d FROM digits a, digits b, digits c")
}

// Example 1.1 of "Foundations of aggregation constraints": ten salaries of at most 10,000 cannot add up to more than 100,000.
func BenchmarkExample11(b *testing.B) {
	p := openPair(b)
	p.thousand()
	p.must(p.on, "CREATE TABLE e (emp INT PRIMARY KEY, dept INT, salary INT)")
	for from := 0; from < 1000; from += 50 {
		p.must(p.on, fmt.Sprintf(`INSERT INTO e SELECT 1000 * a.n + b.n, 100 * a.n + b.n DIV 10, 1 + (31 * a.n + 97 * b.n) %% 11000
			FROM thousand a, thousand b WHERE a.n BETWEEN %d AND %d`, from, from+49))
	}
	p.must(p.on, `CREATE VIEW v AS
		SELECT dept, MIN(salary) AS min_sal, MAX(salary) AS max_sal, SUM(salary) AS sum_sal, COUNT(salary) AS count_emp
		FROM e GROUP BY dept HAVING COUNT(salary) <= 10 AND MIN(salary) > 0 AND MAX(salary) <= 10000`)
	p.timed(p.off, 1, 1, func(int) string { return "SELECT COUNT(*) FROM e HAVING COUNT(*) = 1000000" })

	const batch = 200
	query := func(int) string { return "SELECT * FROM v WHERE sum_sal > 100000" }
	var on, off time.Duration
	for b.Loop() {
		on += p.timed(p.on, batch, 0, query) / batch
		off += p.timed(p.off, 1, 0, query)
	}
	report(b, on, off, b.N)
	b.ReportMetric(float64(off)/float64(on), "times-faster")
}

func BenchmarkPointQuery(b *testing.B) {
	p := openPair(b)
	p.thousand()
	p.must(p.on, "CREATE TABLE e (emp INT PRIMARY KEY, dept INT NOT NULL, salary INT NOT NULL, CHECK (salary BETWEEN 1000 AND 5000))")
	p.must(p.on, "INSERT INTO e SELECT n, n DIV 10, 1000 + n FROM thousand")

	const batch = 20
	first := 0
	query := func(i int) string { return fmt.Sprint("SELECT dept, salary FROM e WHERE emp = ", (first+i)%1000) }
	var on, off time.Duration
	for b.Loop() {
		// In this order, neither side gains from going second.
		on += p.timed(p.on, batch, 1, query)
		off += p.timed(p.off, batch, 1, query)
		first += batch
		off += p.timed(p.off, batch, 1, query)
		on += p.timed(p.on, batch, 1, query)
		first += batch
	}
	report(b, on, off, 2*batch*b.N)
	b.ReportMetric(100*(float64(on)/float64(off)-1), "%-overhead")
}

func report(b *testing.B, on, off time.Duration, queries int) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(on.Microseconds())/float64(queries), "µs-on")
	b.ReportMetric(float64(off.Microseconds())/float64(queries), "µs-off")
}
