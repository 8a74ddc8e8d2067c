package ground

import (
	"cmp"
	"slices"

	"github.com/choosedb/choosedb/internal/model"
	"github.com/choosedb/choosedb/planner/internal/algebra"
)

// caseLimit is the most values that are listed out for one expression where a call would not do.
const caseLimit = 1 << 20

// value is an SQL value as a function of what is chosen. Where it is NULL, number is some valid value of its kind.
type value struct {
	number, null model.Term
	kind         kind
	scale        int8
}

var nullValue = value{null: model.True}

func constant(d datum) value {
	return value{number: model.Constant(d.n), null: model.Truth(d.kind == null), kind: d.kind, scale: d.scale}
}

func integer(t model.Term) value { return value{number: t, kind: exact} }

func (v *value) isConstant() bool {
	return v.null == model.True || v.number.IsConstant() && v.null.IsConstant()
}

func (v *value) isNumber() bool { return v.kind != coded }

// at returns a number in units of a scale that is no coarser than its own.
func (v *value) at(scale int8) model.Term { return v.number.Times(power(scale - v.scale)) }

// datum returns the datum of a constant.
func (g *Grounder) datum(v *value) datum {
	if v.null == model.True {
		return datum{}
	}
	return g.decode(v.number.Offset, v.kind, v.scale)
}

// columnTable maps the cases of a selector to values.
type columnTable struct {
	number, null *model.Table // null is nil where no case is NULL
	kind         kind
	scale        int8
}

// encode brings some data to one kind and scale.
func (g *Grounder) encode(data []datum) (numbers, nulls []int64, k kind, scale int8) {
	for i, d := range data {
		k, scale = max(k, d.kind), max(scale, d.scale)
		if d.kind == null {
			if nulls == nil {
				nulls = make([]int64, len(data))
			}
			nulls[i] = 1
		}
	}
	numbers = make([]int64, len(data))
	for i, d := range data {
		var fits bool
		if numbers[i], fits = d.at(scale); !fits {
			for i, d := range data {
				numbers[i] = g.code(d)
			}
			return numbers, nulls, coded, 0
		}
	}
	return numbers, nulls, k, scale
}

func (g *Grounder) tabulate(data []datum) *columnTable {
	numbers, nulls, k, scale := g.encode(data)
	table := &columnTable{number: g.Tabulate(numbers), kind: k, scale: scale}
	if nulls != nil {
		table.null = g.Tabulate(nulls)
	}
	return table
}

func (g *Grounder) lookUp(table *columnTable, selector model.Term) value {
	v := value{number: g.Lookup(table.number, selector), kind: table.kind, scale: table.scale}
	if table.null != nil {
		v.null = g.Lookup(table.null, selector)
	}
	return v
}

// cases is every combination of data that some values can take.
type cases struct {
	*model.Split
	selector model.Term
	values   []value
	terms    []int64
}

// split returns the cases of some values, or nil past a limit.
func (g *Grounder) split(values []value, limit int) *cases {
	terms := make([]model.Term, 0, 2*len(values))
	for i := range values {
		terms = append(terms, values[i].number, values[i].null)
	}
	split, selector := g.Split(terms, limit)
	if split == nil {
		return nil
	}
	return &cases{Split: split, selector: selector, values: values, terms: make([]int64, len(terms))}
}

// data fills into with the data of case k.
func (c *cases) data(d *dictionary, k int, into []datum) []datum {
	return d.decodeAll(c.values, c.Case(k, c.terms), into)
}

// decodeAll returns the data of some values, given the number and the nullness of each.
func (d *dictionary) decodeAll(values []value, terms []int64, into []datum) []datum {
	into = into[:0]
	for i := range values {
		if terms[2*i+1] != 0 {
			into = append(into, datum{})
		} else {
			into = append(into, d.decode(terms[2*i], values[i].kind, values[i].scale))
		}
	}
	return into
}

// tableKey names a function over the cases of a split.
type tableKey struct {
	split  *model.Split
	expr   *algebra.Expr
	domain *algebra.Domain
	other  string // the function if it is neither of those, then the kinds and scales of the arguments
}

// mapping is a function of data.
type mapping struct {
	key   tableKey
	apply func(args []datum) datum
	// kind and scale say how to hold the results where they cannot be listed.
	kind  kind
	scale int8
	// truth says that they are 0, 1 or NULL.
	truth bool
}

// table returns f(args) as a table, if the arguments have at most limit cases.
func (g *Grounder) table(f *mapping, args []value, limit int) (value, bool) {
	c := g.split(args, limit)
	if c == nil {
		return value{}, false
	}
	key := f.key
	signature := []byte(key.other)
	for i := range args {
		signature = append(signature, byte(args[i].kind), byte(args[i].scale))
	}
	key.split, key.other = c.Split, string(signature)
	table := g.tables[key]
	if table == nil {
		results := make([]datum, c.Count)
		var data []datum
		for k := range results {
			g.Work(8)
			data = c.data(g.dictionary, k, data)
			results[k] = f.apply(data)
		}
		table = g.tabulate(results)
		g.tables[key] = table
	}
	return g.lookUp(table, c.selector), true
}

// mapOne returns f(v), by a table or else by a call.
func (g *Grounder) mapOne(f *mapping, v value) value {
	if v.isConstant() {
		return constant(f.apply([]datum{g.datum(&v)}))
	}
	limit := caseLimit
	if v.isNumber() {
		limit = g.TableLimit()
	}
	if result, ok := g.table(f, []value{v}, limit); ok {
		return result
	}
	return g.call(f, []value{v})
}

// classOf returns a term that is equal for values that are equal in a domain. It is 0 for NULL.
func (g *Grounder) classOf(v value, domain *algebra.Domain) model.Term {
	d := g.dictionary
	return g.mapOne(&mapping{key: tableKey{domain: domain}, kind: exact, apply: func(args []datum) datum {
		return datum{n: d.class(args[0], domain), kind: exact}
	}}, v).number
}

// asNumber returns v as a number, rounding it if it is a float.
func (g *Grounder) asNumber(v value) value {
	if v.isNumber() {
		return v
	}
	c := g.split([]value{{number: v.number, kind: coded}}, caseLimit)
	if c == nil {
		unsupported("it adds up floating-point results that cannot be listed")
	}
	key := tableKey{split: c.Split, other: "round"}
	rounding := g.roundings[key]
	if rounding == nil {
		data := make([]datum, c.Count)
		for k := range data {
			data[k] = c.data(g.dictionary, k, nil)[0]
		}
		scaled, scale, whole := g.round(data)
		rounding = &roundedTable{columnTable{number: g.Tabulate(scaled), kind: rounded, scale: scale}, whole}
		g.roundings[key] = rounding
	}
	g.rule.Rounded = g.rule.Rounded || !rounding.whole
	result := g.lookUp(&rounding.columnTable, c.selector)
	result.null = v.null
	return result
}

type roundedTable struct {
	columnTable
	whole bool
}

// align returns some numbers in units of one scale, and their common kind and scale in a value.
func align(values ...value) ([]model.Term, value) {
	var common value
	for i := range values {
		common.kind, common.scale = max(common.kind, values[i].kind), max(common.scale, values[i].scale)
	}
	terms := make([]model.Term, len(values))
	for i := range values {
		terms[i] = values[i].at(common.scale)
	}
	return terms, common
}

// scaleOf puts some values on one scale of integers, on which sums with weights 0 and 1 select among them.
// With a domain the scale keeps their order. back turns a point of the scale into a value, which is never NULL.
func (g *Grounder) scaleOf(values []value, domain *algebra.Domain) (terms []model.Term, back func(model.Term) value) {
	if slices.ContainsFunc(values, func(v value) bool { return v.kind == rounded }) {
		values = slices.Clone(values)
		for i, v := range values {
			values[i] = g.asNumber(v)
		}
	}
	if !slices.ContainsFunc(values, func(v value) bool { return !v.isNumber() }) {
		terms, common := align(values...)
		return terms, func(t model.Term) value { return value{number: t, kind: common.kind, scale: common.scale} }
	}
	ranks, splits := map[datum]int64{}, make([]*cases, len(values))
	listed := map[*model.Split]*model.Table{}
	var all []datum
	for i, v := range values {
		if splits[i] = g.split([]value{{number: v.number, kind: v.kind, scale: v.scale}}, caseLimit); splits[i] == nil {
			unsupported("it picks among text or other values that cannot be listed")
		}
		if _, seen := listed[splits[i].Split]; seen && v.kind == coded {
			continue
		}
		listed[splits[i].Split] = nil
		for k := range splits[i].Count {
			d := splits[i].data(g.dictionary, k, nil)[0]
			if _, seen := ranks[d]; !seen && d.kind != null {
				ranks[d], all = 0, append(all, d)
			}
		}
	}
	if domain != nil {
		slices.SortStableFunc(all, func(x, y datum) int {
			order, err := domain.Compare(g.dictionary.ctx, g.box(x, nil), g.box(y, nil))
			check(err)
			return cmp.Compare(order, 0)
		})
	}
	codes := make([]int64, len(all))
	for rank, d := range all {
		ranks[d], codes[rank] = int64(rank), g.code(d)
	}
	for i, c := range splits {
		if listed[c.Split] == nil || values[i].kind != coded {
			positions := make([]int64, c.Count)
			for k := range positions {
				positions[k] = ranks[c.data(g.dictionary, k, nil)[0]]
			}
			listed[c.Split] = g.Tabulate(positions)
		}
		terms = append(terms, g.Lookup(listed[c.Split], c.selector))
		if values[i].kind != coded {
			listed[c.Split] = nil
		}
	}
	table := g.Tabulate(codes)
	return terms, func(t model.Term) value { return value{number: g.Lookup(table, t), kind: coded} }
}
