package binding

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/internal/dialect/scalar"
	"github.com/choosedb/choosedb/planner/internal/sqlvalue"
)

const (
	// clashWork is about the most cells that are compared for one rule table. Later causes name no clash.
	clashWork = 1 << 26
	// smallClash is the size up to which the clash is a smallest one. A larger one has no column to spare.
	smallClash = 3
)

// clashes explains why rows fail a membership: by columns whose values occur together in no row of its table.
// Where the table cannot be read or compared it explains nothing, and the check's cost stands.
type clashes struct {
	*membership
	costing *costing
	// pressed has the probes that other checks bear on. A clash among them is not an accident of the state.
	pressed uint64

	loaded  bool
	schema  sql.Schema
	domains []scalar.Domain
	codes   map[string]int32 // from 1; NULL is 0 in a row, and matches nothing
	cells   []int32          // row by row
	work    int
}

func (c *costing) clashesOf(m *membership, rows sql.Node) *clashes {
	x, pressed := &clashes{membership: m, costing: c, codes: map[string]int32{}}, lineage{}
	if c.pressed != nil {
		pressed.traceFrom(rows, c.pressed)
	}
	for i, probe := range m.probes {
		if pressed.changes(probe) {
			x.pressed |= 1 << i
		}
	}
	return x
}

func (x *clashes) load() {
	ctx := x.costing.ctx
	x.loaded = true
	for i, column := range x.table.Schema(ctx) {
		var like sql.Expression = expression.NewGetField(i, column.Type, column.Name, true)
		if project, ok := x.table.(*plan.Project); ok {
			like = Unaliased(project.Projections[i])
		}
		domain, ok := scalar.CommonDomain(ctx, x.probes[i], like)
		if !ok {
			return
		}
		x.domains, x.schema = append(x.domains, domain), append(x.schema, &sql.Column{Name: column.Name, Type: x.probes[i].Type(ctx)})
	}
	var key []byte
	err := x.costing.bound.Run(ctx, x.table, func(row sql.Row) (err error) {
		for i, domain := range x.domains {
			if key, err = domain.AppendKey(ctx, key[:0], row[i]); err != nil {
				return err
			}
			if row[i] != nil && x.codes[string(key)] == 0 {
				x.codes[string(key)] = int32(len(x.codes)) + 1
			}
			x.cells = append(x.cells, x.codes[string(key)])
		}
		return nil
	})
	if err != nil {
		x.cells = nil
	}
}

// agreements returns the different sets of columns in which a row of the table has the given values.
func (x *clashes) agreements(values sql.Row) (sets []uint64) {
	wanted := make([]int32, len(values))
	for i, domain := range x.domains {
		key, err := domain.AppendKey(x.costing.ctx, nil, values[i])
		if err != nil {
			return nil
		}
		wanted[i] = x.codes[string(key)]
	}
	x.work += len(x.cells)
	seen := map[uint64]bool{}
	for row := range slices.Chunk(x.cells, len(wanted)) {
		var set uint64
		for i, code := range row {
			if code == wanted[i] && code != 0 {
				set |= 1 << i
			}
		}
		if !seen[set] {
			seen[set], sets = true, append(sets, set)
		}
	}
	return sets
}

// among returns a minimal subset of some columns that lies within none of the agreements, or 0.
func (x *clashes) among(columns uint64, agreements []uint64) uint64 {
	clash := func(set uint64) bool {
		return !slices.ContainsFunc(agreements, func(agreed uint64) bool { x.work++; return set&^agreed == 0 })
	}
	if !clash(columns) {
		return 0
	}
	var extend func(set, rest uint64, more int) uint64
	extend = func(set, rest uint64, more int) uint64 {
		if more == 0 && clash(set) {
			return set
		}
		for ; more > 0 && rest != 0 && x.work < clashWork; rest &= rest - 1 {
			if found := extend(set|rest&-rest, rest&(rest-1), more-1); found != 0 {
				return found
			}
		}
		return 0
	}
	for size := 1; size <= smallClash; size++ {
		if found := extend(0, columns, size); found != 0 {
			return found
		}
	}
	for rest := columns; rest != 0; rest &= rest - 1 {
		if fewer := columns &^ (rest & -rest); clash(fewer) {
			columns = fewer
		}
	}
	return columns
}

// addTo returns a cause, which has the given columns, with the clash among the values of the probes.
func (x *clashes) addTo(cause string, shown sql.Schema, values sql.Row) (string, error) {
	if !x.loaded {
		x.load()
	}
	if x.work >= clashWork || len(x.cells) == 0 {
		return cause, nil
	}
	agreements := x.agreements(values)
	if agreements == nil {
		return cause, nil
	}
	set := x.among(x.pressed, agreements)
	if set == 0 {
		set = x.among(^uint64(0)>>(64-len(values)), agreements)
	}
	if set == 0 {
		return cause, nil
	}
	var row sql.Row
	var schema sql.Schema
	for ; set != 0; set &= set - 1 {
		i := bits.TrailingZeros64(set)
		row, schema = append(row, values[i]), append(schema, x.schema[i])
	}
	clash, err := sqlvalue.JSON(x.costing.ctx, row, schema)
	name := "clash"
	for n := 2; strings.Contains(cause, `"`+name+`": `); n++ {
		name = "clash_" + strconv.Itoa(n)
	}
	if cause = strings.TrimSuffix(cause, "}"); len(shown) > 0 {
		cause += ", "
	}
	return cause + `"` + name + `": ` + clash + "}", err
}

// withClashes returns the measure with its shown columns apart from its source, if its rows fail a membership.
func (c *costing) withClashes(m *Measure) (*Measure, *clashes) {
	if c.most == 0 || !m.Forbids {
		return m, nil
	}
	apart := *m
	if project, ok := m.Source.(*plan.Project); ok && m.Shown == nil {
		apart.Source, apart.Shown = project.Child, project.Projections
	}
	if missed := missedBy(c.ctx, apart.Source); missed != nil && apart.Shown != nil {
		return &apart, c.clashesOf(missed, apart.Source)
	}
	return m, nil
}

// whyNot returns the cause of a condition that is FALSE. It has a clash where that asks a membership of one row.
func (c *costing) whyNot(condition sql.Expression) (string, error) {
	const bare = "{}"
	exists, ok := condition.(*plan.ExistsSubquery)
	if !ok || !exists.Query.Correlated().Empty() {
		return bare, nil
	}
	m, rows := soughtBy(c.ctx, exists.Query.Query)
	if m == nil {
		return bare, nil
	}
	var found []sql.Row
	firstTwo := plan.NewLimit(expression.NewLiteral(int64(2), types.Int64), plan.NewProject(c.ctx, m.probes, rows))
	err := c.bound.Run(c.ctx, firstTwo, func(row sql.Row) error {
		found = append(found, row.Copy())
		return nil
	})
	if err != nil || len(found) != 1 {
		return bare, c.ctx.Err()
	}
	return c.clashesOf(m, rows).addTo(bare, nil, found[0])
}
