package engine

import (
	"context"
	stdsql "database/sql"
	"errors"
	"math"
	"strconv"
	"strings"
	"time"
)

// Status says what a solve found out.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"    // proved best
	Feasible   Status = "feasible"   // every check holds
	Infeasible Status = "infeasible" // proved impossible
	Unknown    Status = "unknown"    // no solution was found in time
)

// Number is an exact decimal in all its digits, such as "-12.50". The empty one is NULL.
type Number string

// Float64 returns the nearest float, and NaN for NULL.
func (n Number) Float64() float64 {
	f, err := strconv.ParseFloat(string(n), 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return math.NaN()
	}
	return f
}

// SolveOptions are the options of SOLVE. Each zero value stands for the option's default.
type SolveOptions struct {
	TimeLimit        time.Duration
	MoveLimit        int64
	Seed             int64
	Threads          int
	Target           Number
	Gap              float64
	Fresh            bool // start = 'fresh'
	ChangeCost       Number
	AcceptViolations bool
	Engine           string
	Algorithm        string
	Evaluator        string
}

// clause returns WITH (...), with a placeholder for each option that is set, and their values.
func (o SolveOptions) clause() (text string, args []any) {
	var options []string
	add := func(name string, set bool, value any) {
		if set {
			options, args = append(options, name+" = ?"), append(args, value)
		}
	}
	add("time_limit", o.TimeLimit != 0, o.TimeLimit.Seconds())
	add("move_limit", o.MoveLimit != 0, o.MoveLimit)
	add("seed", o.Seed != 0, o.Seed)
	add("threads", o.Threads != 0, o.Threads)
	add("target", o.Target != "", string(o.Target))
	add("gap", o.Gap != 0, o.Gap)
	add("start", o.Fresh, "fresh")
	add("change_cost", o.ChangeCost != "", string(o.ChangeCost))
	add("accept_violations", o.AcceptViolations, true)
	add("engine", o.Engine != "", o.Engine)
	add("algorithm", o.Algorithm != "", o.Algorithm)
	add("evaluator", o.Evaluator != "", o.Evaluator)
	if len(options) == 0 {
		return "", nil
	}
	return " WITH (" + strings.Join(options, ", ") + ")", args
}

// Result is the row that SOLVE returns.
type Result struct {
	Status                       Status
	Objective, Bound, Violations Number
	Conflict                     []string
	StoppedBy                    string
	Moves                        int64
	Elapsed                      time.Duration
	Warnings                     []Warning
}

// Solved reports whether the solve found a solution.
func (r *Result) Solved() bool { return r.Status == Optimal || r.Status == Feasible }

// Score is a row of SHOW SCORE.
type Score struct {
	Element string
	Kind    string // "check", "minimize" or "maximize"
	Value   Number
}

// Violation is a row of SHOW VIOLATIONS.
type Violation struct {
	Element string
	Cost    Number
	Cause   string // the offending row, as JSON
}

// Solve runs SOLVE on a specification of the current database. Finding no solution is no error. Cancelling ctx
// ends the search and publishes the best solution so far. [Session.OnProgress] follows it meanwhile.
func (s *Session) Solve(ctx context.Context, specification string, options SolveOptions) (*Result, error) {
	with, args := options.clause()
	return s.result(ctx, "SOLVE "+quoted(specification)+with, args)
}

func (s *Session) result(ctx context.Context, text string, args []any) (*Result, error) {
	r := &Result{}
	var malformed error
	warnings, err := s.each(ctx, text, args, func(row []stdsql.NullString) {
		r.Status, r.StoppedBy = Status(row[0].String), row[5].String
		r.Objective, r.Bound, r.Violations = Number(row[1].String), Number(row[2].String), Number(row[3].String)
		if row[4].Valid {
			r.Conflict = strings.Split(row[4].String, ", ")
		}
		r.Moves, malformed = strconv.ParseInt(row[6].String, 10, 64)
		r.Elapsed = time.Duration(Number(row[7].String).Float64() * float64(time.Second))
	})
	if err != nil {
		return nil, err
	}
	r.Warnings = warnings
	return r, malformed
}

// Scores returns the cost of each check and the value of each objective, in the last solve's best state.
func (s *Session) Scores(ctx context.Context, specification string) (scores []Score, err error) {
	_, err = s.each(ctx, "SHOW SCORE FOR "+quoted(specification), nil, func(row []stdsql.NullString) {
		scores = append(scores, Score{row[0].String, row[1].String, Number(row[2].String)})
	})
	return scores, err
}

// Violations returns what breaks the checks in the last solve's best state.
func (s *Session) Violations(ctx context.Context, specification string) (violations []Violation, err error) {
	_, err = s.each(ctx, "SHOW VIOLATIONS FOR "+quoted(specification), nil, func(row []stdsql.NullString) {
		violations = append(violations, Violation{row[0].String, Number(row[1].String), row[2].String})
	})
	return violations, err
}

func (s *Session) each(ctx context.Context, text string, args []any, use func([]stdsql.NullString)) ([]Warning, error) {
	rows, err := s.Execute(ctx, Statement{SQL: text}, args...)
	if err != nil {
		return nil, err
	}
	for rows.Next() {
		use(rows.Row())
	}
	err = rows.Close()
	return rows.Warnings(), err
}

func quoted(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }
