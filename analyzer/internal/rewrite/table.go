package rewrite

import (
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/choosedb/choosedb/internal/facts"
)

// indexed is a column with which an index starts.
type indexed struct {
	term  *term
	field sql.Expression
}

// table trusts the definition of a stored table, and of no other.
func (r *rewriter) table(named plan.TableIdNode, n *plan.ResolvedTable) *part {
	p := &part{node: named, isFrom: true, columns: r.namedColumns(named), most: unlimited, rewrite: func(demand) sql.Node { return nil }}
	if plan.IsDualTable(n.Table) {
		p.fewest, p.most = 1, 1
	}
	table := sql.GetUnderlyingTable(n.Table)
	stored, isStored := table.(facts.Checked)
	var extent *facts.Extent
	if r.extents != nil {
		if extent = r.extents(table); extent != nil && extent.Rows >= 0 {
			p.fewest, p.most = extent.Rows, extent.Rows
		}
	}
	schema := named.Schema(r.ctx)
	for i, declared := range schema {
		t, notNull := r.newTerm(domain{}), false
		switch {
		case extent != nil && i < len(extent.Columns):
			t.domain, notNull = domainOf(declared.Type), extent.Columns[i].NotNull
			if t.bounds = closed(nil, nil); t.kind == exact {
				t.bounds = closed(extent.Columns[i].Low, extent.Columns[i].High)
			}
		case isStored && !declared.Virtual:
			t.domain, notNull = domainOf(declared.Type), !declared.Nullable
			if !stored.FitsTypes() && t.kind == exact {
				t.domain = domain{kind: exact}
			}
		}
		if p.columns[i].value = plain(t); notNull {
			p.facts = append(p.facts, fact{isPresent(t), func() string { return named.Name() + "." + declared.Name + " is NOT NULL" }})
		}
	}
	if isStored {
		r.addGuarantees(p, stored.Guarantees(r.ctx), schema)
		p.indexed = r.indexedColumns(p, named, n)
	}
	return p
}

func (r *rewriter) addGuarantees(p *part, guarantees []facts.Guarantee, schema sql.Schema) {
	if len(guarantees) == 0 {
		return
	}
	s := &scope{rewriter: r, byPosition: true}
	for i := range schema {
		s.columns = append(s.columns, column{value: p.columns[i].value})
	}
	for _, g := range guarantees {
		for _, e := range conjuncts(g.Condition) {
			p.facts = append(p.facts, fact{s.when(e, notFalse), func() string { return fmt.Sprintf("%s (CHECK %s)", describe(e), g.Name) }})
		}
	}
}

func (r *rewriter) indexedColumns(p *part, named plan.TableIdNode, n *plan.ResolvedTable) (columns []indexed) {
	table, ok := n.Table.(sql.IndexAddressable)
	if !ok || n.Database() == nil {
		return nil
	}
	indexes, _ := table.GetIndexes(r.ctx) // without them, no bound is added
	schema, seen := named.Schema(r.ctx), map[int]bool{}
	for _, index := range indexes {
		if index.IsFullText() || index.IsSpatial() || index.IsVector() || len(index.Expressions()) == 0 {
			continue
		}
		name := index.Expressions()[0]
		at := schema.IndexOfColName(name[strings.Index(name, ".")+1:])
		if at < 0 || seen[at] || p.columns[at].id == 0 || p.columns[at].value.term.kind == opaque || schema[at].HiddenSystem {
			continue
		}
		c := p.columns[at]
		field := expression.NewGetFieldWithTable(int(c.id), int(named.Id()), schema[at].Type, n.Database().Name(), c.table, c.name, schema[at].Nullable)
		seen[at], columns = true, append(columns, indexed{c.value.term, field})
	}
	return columns
}
