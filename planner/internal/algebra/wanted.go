package algebra

// WantedBlocks returns the blocks under EXISTS in which a row can only lower a cost.
func WantedBlocks(cost *Expr) map[*Block]bool {
	type visit struct {
		expr   *Expr
		wanted bool
	}
	blocks, seen := map[*Block]bool{}, map[visit]bool{}
	var walk func(exprs []*Expr, wanted bool)
	walk = func(exprs []*Expr, wanted bool) {
		for _, e := range exprs {
			if seen[visit{e, wanted}] {
				continue
			}
			seen[visit{e, wanted}] = true
			switch e.Op {
			case Not:
				walk(e.Args, !wanted)
			case Add, Multiply, Least, And, Or, IsTrue:
				walk(e.Args, wanted)
			case Exists, Total:
				if wanted && e.Op == Exists {
					blocks[e.Block] = true
				}
				walk(e.Args, wanted)
				walk(e.Block.Conditions, wanted)
			}
		}
	}
	walk([]*Expr{cost}, false)
	return blocks
}
