package storage

import (
	"fmt"
	"strings"
	"testing"
)

const benchmarkTable = "CREATE TABLE t (id INT PRIMARY KEY, k INT, s VARCHAR(20), KEY (k))"

func batchOfRows(batch int) string {
	values := make([]string, 1000)
	for i := range values {
		id := batch*len(values) + i
		values[i] = fmt.Sprintf("(%d,%d,'row %[1]d')", id, id*7919%100000)
	}
	return "INSERT INTO t VALUES " + strings.Join(values, ",")
}

func BenchmarkInsert1000(b *testing.B) {
	c := open(b, Options{Dir: b.TempDir()}).connect().run(benchmarkTable)
	for batch := 0; b.Loop(); batch++ {
		c.run(batchOfRows(batch))
	}
}

func BenchmarkRead100000(b *testing.B) {
	c := fresh(b, benchmarkTable)
	for batch := range 100 {
		c.run(batchOfRows(batch))
	}
	const join = "SELECT /*+ LOOKUP_JOIN(a,b) JOIN_ORDER(a,b) */ COUNT(b.s) FROM t a JOIN t b ON "
	for _, read := range [][2]string{{"scan", "SELECT COUNT(s) FROM t"}, {"primary", join + "b.id = a.k"}, {"secondary", join + "b.k = a.id"}} {
		b.Run(read[0], func(b *testing.B) {
			for b.Loop() {
				c.expect(read[1], "100000")
			}
		})
	}
}
