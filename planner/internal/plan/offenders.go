package plan

import (
	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
)

// Offenders runs one of the model's checks as ordinary SQL over a state, and returns the rows that break it.
func (p *Plan) Offenders(ctx *sql.Context, check int32, options []int64) ([]Cause, error) {
	r, score := p.rules[check], Score{}
	report := &Report{Violations: new(apd.Decimal)}
	_, err := p.verifyCheck(ctx, r, p.snapshot.fill(p.snapshot.bound.Views, options), &score, report)
	return score.Causes, err
}
