package analyzer

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/analyzer/internal/rewrite"
	"github.com/choosedb/choosedb/internal/facts"
)

// Rewrite returns a plan with the same result as a bound, unoptimised SELECT, UPDATE or DELETE.
// It is a part of the engine: only this module can name its types.
func Rewrite(ctx *sql.Context, bound sql.Node, log *facts.Log) sql.Node {
	return rewrite.Plan(ctx, bound, log)
}

// Judge says what is certain of the one value that a bound query selects.
// It is a part of the engine: only this module can name its types.
func Judge(ctx *sql.Context, bound sql.Node, extents facts.Extents) facts.Verdict {
	return rewrite.Judge(ctx, bound, extents)
}
