package inequality

import "github.com/choosedb/choosedb/analyzer/internal/logic"

// closureBytes limits the rows that a closure keeps.
const closureBytes = 16 << 20

// A closure is the transitive closure of a graph (algorithms 4 to 6). A row is computed when it is first needed.
type closure struct {
	*graph
	rows map[int][]logic.Op
}

// orders returns the orders that paths and ranges leave possible between the sides of an atom.
func (c *closure) orders(a Atom) logic.Op {
	left := c.nodeOf[a.Left]
	if a.Constant != nil {
		at := logic.End{Value: a.Constant}
		orders := ordersBetween(c.nodes[left].Range, logic.Range{Low: at, High: at})
		if c.isHole(left, a.Constant) {
			orders &^= logic.Equal
		}
		return orders
	}
	right := c.nodeOf[a.Right]
	if left == right {
		return logic.Equal
	}
	orders := ordersBetween(c.nodes[left].Range, c.nodes[right].Range)
	if left > right {
		return orders & c.row(left)[right]
	}
	return orders & c.row(right)[left].Flipped()
}

func ordersBetween(a, b logic.Range) logic.Op {
	return possibleOrders(a.High, b.Low) & possibleOrders(b.High, a.Low).Flipped()
}

// row returns the orders that paths leave possible between a node and each lower one.
func (c *closure) row(source int) []logic.Op {
	if row, ok := c.rows[source]; ok {
		return row
	}
	row := make([]logic.Op, source+1)
	for v := range row {
		row[v] = anyOrder
	}
	row[source] = logic.LessOrEqual
	for v := source; v >= 0; v-- {
		if row[v] == anyOrder {
			continue
		}
		for i := c.first[v]; i != none; i = c.edges[i].next {
			e := c.edges[i]
			row[e.to] &= row[v]
			if e.strict {
				row[e.to] = logic.Less
			}
		}
	}
	if c.rows == nil || len(c.rows)*len(c.nodes) > closureBytes {
		c.rows = map[int][]logic.Op{}
	}
	c.rows[source] = row
	return row
}
