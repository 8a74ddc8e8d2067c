package storage

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"pgregory.net/rapid"
)

func follow(c *client, wake func(), tables ...Name) *Feed {
	feed := c.NewFeed(wake)
	c.transact(func(ctx *sql.Context) { must(c.t, feed.Follow(ctx, tables, nil)) })
	return feed
}

func TestAFeedLeadsFromSnapshotToSnapshot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		writer := open(t, Options{}).connect()
		writer.run("CREATE TABLE t (a INT" + rapid.SampledFrom([]string{" PRIMARY KEY", ""}).Draw(t, "key") + ", b INT, INDEX (b))")
		reader := writer.connect()
		feed, replayed := follow(reader, func() {}, Name{"main", "t"}), map[string]int{}
		write := func() {
			for range rapid.IntRange(0, 4).Draw(t, "writes") {
				statement := rapid.SampledFrom([]string{
					"REPLACE INTO t VALUES (A, B)", "INSERT IGNORE INTO t VALUES (A, B), (B, A)", "DELETE FROM t WHERE a = A",
					"UPDATE t SET b = B WHERE a <= A", "BEGIN", "COMMIT", "ROLLBACK",
				}).Draw(t, "statement")
				digit := rapid.SampledFrom([]string{"1", "2", "3"})
				writer.run(strings.NewReplacer(" A", " "+digit.Draw(t, "a"), "(A", "(1", " B", " "+digit.Draw(t, "b"), "(B", "(2").Replace(statement))
			}
		}
		for range 5 {
			write()
			reader.transact(func(ctx *sql.Context) {
				write() // after the snapshot
				changes, redefined, err := feed.Advance(ctx)
				if changes == nil || redefined || err != nil {
					t.Fatalf("got %v, %v, %v", changes, redefined, err)
				}
				for _, change := range changes {
					for _, row := range change.Removed {
						replayed[fmt.Sprintf("%v,%v", row...)]--
					}
					for _, row := range change.Added {
						replayed[fmt.Sprintf("%v,%v", row...)]++
					}
				}
				var rows []string
				for _, row := range slices.Sorted(maps.Keys(replayed)) {
					rows = append(rows, slices.Repeat([]string{row}, replayed[row])...)
				}
				reader.expect("SELECT * FROM t ORDER BY a, b", strings.Join(rows, ";"))
			})
		}
	})
}

func TestAFeedSaysWhatItDoesNotKnow(t *testing.T) {
	c := fresh(t, "CREATE TABLE t (a INT PRIMARY KEY, b LONGTEXT)", "CREATE TABLE other (a INT)")
	wakes := 0
	feed := follow(c, func() { wakes++ }, Name{"main", "t"})
	large := func(a int) string { return fmt.Sprintf("INSERT INTO t VALUES (%d, REPEAT('x', %d))", a, feedBytes/2) }
	for _, step := range []struct {
		statements []string
		want       string // wakes, changes known, tables changed, redefined
	}{
		{[]string{"INSERT INTO other VALUES (1)", "BEGIN", "INSERT INTO t VALUES (1, '')", "ROLLBACK"}, "0 true 0 false"},
		{[]string{"INSERT INTO t VALUES (1, '')", "DELETE FROM t WHERE a = 1"}, "2 true 0 false"},
		{[]string{large(1), large(2), "INSERT INTO t VALUES (3, '')"}, "3 false 0 false"},
		{[]string{"INSERT INTO t VALUES (4, '')"}, "1 true 1 false"},
		{[]string{"TRUNCATE t"}, "1 false 0 true"},
	} {
		wakes = 0
		c.run(step.statements...).transact(func(ctx *sql.Context) {
			changes, redefined, err := feed.Advance(ctx)
			must(t, err)
			if got := fmt.Sprint(wakes, changes != nil, len(changes), redefined); got != step.want {
				t.Errorf("%v: got %s, want %s", step.statements, got, step.want)
			}
		})
	}
}

func TestPatchRowsWritesOnlyWhatItIsTold(t *testing.T) {
	c := withSpecification(t, Options{})
	for _, step := range []struct {
		numbers   []int64
		positions []int
		want      string
	}{
		{[]int64{1, 2, 3}, nil, "1;2;3"},
		{[]int64{7, 8, 9}, []int{1}, "1;8;3"},
		{[]int64{1, 8, 4, 5, 6}, []int{2, 4}, "1;8;4;5;6"},
		{[]int64{0, 8}, []int{0}, "0;8"},
	} {
		var rows []sql.Row
		for _, n := range step.numbers {
			rows = append(rows, sql.Row{n, nil, nil})
		}
		c.transact(func(ctx *sql.Context) { must(t, c.PatchRows(ctx, "main", "chosen", rows, step.positions)) })
		c.expect("SELECT n FROM chosen", step.want)
		must(t, c.Verify(c.context()))
	}
}
