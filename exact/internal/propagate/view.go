package propagate

import "github.com/choosedb/choosedb/internal/model"

// follow brings a changed view's node, or a changed node's views, up to date.
func (e *engine) follow(id int32) bool {
	c := &e.cells[id]
	if e.culprit = c.node; c.curve != nil {
		if e.model.Nodes[c.node].Kind == model.SumNode {
			e.light.add(c.node)
		}
		ok, _ := e.channel(id)
		return ok
	}
	if c.group > 0 && c.isFixed() && !e.keepDistinct(id) {
		return false
	}
	live := c.live
	for i := live - 1; i >= 0; i-- {
		ok, constant := e.channel(c.views[i])
		if !ok || !e.spend(3) {
			return false
		}
		if constant {
			live--
			c.views[i], c.views[live] = c.views[live], c.views[i]
		}
	}
	e.trail.set(&c.live, live)
	return true
}

// channel makes a view and its node agree: the node keeps the rows that match, and those bound the view.
func (e *engine) channel(id int32) (ok, constant bool) {
	view := &e.cells[id]
	e.crawl.acting = id
	node, wanted := &e.cells[view.node], extent{view.low, view.high}
	image := e.image(view.curve, node)
	if image.low < wanted.low || image.high > wanted.high {
		before := node.count()
		if !e.keepMatching(view, wanted) {
			return false, false
		}
		if node.count() != before {
			image = e.image(view.curve, node)
		}
	}
	low, high := max(image.low, wanted.low), min(image.high, wanted.high)
	if low > high {
		return false, false
	}
	if low != wanted.low || high != wanted.high {
		e.update(id, low, high)
	}
	return true, image.low == image.high
}

// image returns bounds on a curve over what is left of a node.
func (e *engine) image(c *curve, node *cell) extent {
	all := nothing
	switch {
	case node.isFixed():
		return all.with(c.at(node.low))
	case node.options == nil || int64(node.size) == node.high-node.low+1:
		if c.tree != nil {
			e.work += 20
		}
		return c.over(node.low, node.high)
	case c.tree == nil:
		for _, p := range c.Pieces {
			if first := node.options.next(p.First); first >= 0 && first <= p.Last {
				all = all.with(p.At(first)).with(p.At(node.options.previous(p.Last)))
			}
		}
		return all
	}
	e.work += int64(node.size) / 2
	for x := node.low; x >= 0; x = node.after(x) {
		all = all.with(c.at(x))
	}
	return all
}

func (e *engine) keepMatching(view *cell, wanted extent) bool {
	node, c := &e.cells[view.node], view.curve
	arguments := extent{node.low, node.high}
	switch {
	case node.options == nil:
		first := e.seek(c, arguments, wanted, false)
		return first >= 0 && e.narrow(view.node, first, e.seek(c, arguments, wanted, true))
	case c.tree != nil:
		return e.retain(view.node, func(x int64) bool { return wanted.has(c.at(x)) })
	}
	before, next := node.size, node.low
	for _, p := range c.Pieces {
		if kept := within(p, arguments, wanted); kept.low <= kept.high {
			e.strike(node, next, kept.low-1)
			next = kept.high + 1
		}
	}
	e.strike(node, next, node.high)
	return node.size == before || e.struck(view.node)
}
