package split

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/choosedb/choosedb/planner/internal/dependency"
)

// meganeFile lies in the shared suite, beside the checkout.
const meganeFile = "../../../../shared/suite/data/tables/megane.xml"

// renault holds the two tables of the paper's table 4, with the arity and size that each of everyMethod reaches.
// The optima are the paper's. For the second table the paper reports size 1,026 at the least arity, and greedy results
// of arity 5 and size 1,140: these depend on how ties are broken, which it does not say.
var renault = []struct {
	rows, arity, dependencies int
	want                      [4][2]int
}{
	{342, 10, 2, [4][2]int{{8, 2836}, {8, 2836}, {8, 2836}, {8, 2836}}},
	{164, 9, 11, [4][2]int{{4, 866}, {4, 836}, {4, 866}, {4, 866}}},
}

func renaultTable(t testing.TB, rows, arity int) dependency.Table {
	text, err := os.ReadFile(meganeFile)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("the Renault tables are not at %s", meganeFile)
	} else if err != nil {
		t.Fatal(err)
	}
	var instance struct {
		Relations []struct {
			Arity  int    `xml:"arity,attr"`
			Rows   int    `xml:"nbTuples,attr"`
			Tuples string `xml:",chardata"`
		} `xml:"relations>relation"`
	}
	if err := xml.Unmarshal(text, &instance); err != nil {
		t.Fatal(err)
	}
	for _, relation := range instance.Relations {
		if relation.Rows != rows || relation.Arity != arity {
			continue
		}
		var tuples [][]int32
		for line := range strings.SplitSeq(relation.Tuples, "|") {
			var row []int32
			for field := range strings.FieldsSeq(line) {
				value, err := strconv.ParseInt(field, 10, 32)
				if err != nil {
					t.Fatal(err)
				}
				row = append(row, int32(value))
			}
			tuples = append(tuples, row)
		}
		return tableOf(arity, tuples)
	}
	t.Fatalf("no table has %d rows and %d columns", rows, arity)
	return nil
}

func TestRenault(t *testing.T) {
	for _, c := range renault {
		table := renaultTable(t, c.rows, c.arity)
		dependencies := dependenciesOf(t, table)
		if len(dependencies) != c.dependencies {
			t.Errorf("%d rows: %d dependencies, want %d", c.rows, len(dependencies), c.dependencies)
		}
		for i, r := range everyMethod {
			parts, proved := Find(t.Context(), table, dependencies, r)
			checkSplit(t, table, parts)
			if arity, size := measure(parts); [2]int{arity, size} != c.want[i] || proved == r.Greedy {
				t.Errorf("%d rows, %+v: arity %d, size %d, proved %v; want %v", c.rows, r, arity, size, proved, c.want[i])
			}
			if best := bruteForce(table, dependencies, r); proved && cost(parts, r) != best {
				t.Errorf("%d rows, %+v: brute force reaches %d", c.rows, r, best)
			}
		}
	}
}

func BenchmarkRenault(b *testing.B) {
	names := []string{"arity/optimal", "size/optimal", "arity/greedy", "size/greedy"}
	for _, c := range renault {
		table := renaultTable(b, c.rows, c.arity)
		dependencies := dependenciesOf(b, table)
		for i, r := range everyMethod {
			b.Run(fmt.Sprintf("%dx%d/%s", c.rows, c.arity, names[i]), func(b *testing.B) {
				var parts []Part
				for b.Loop() {
					parts, _ = Find(b.Context(), table, dependencies, r)
				}
				arity, size := measure(parts)
				b.ReportMetric(float64(arity), "arity")
				b.ReportMetric(float64(size), "size")
			})
		}
	}
}
