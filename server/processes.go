package server

import (
	"cmp"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/choosedb/choosedb/internal/solve"
)

// solves are the solves that clients are running.
type solves struct {
	limit int
	log   *slog.Logger

	mu      sync.Mutex
	running map[uint32]solve.Progress // by connection
}

func (s *solves) admit(connection uint32) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.running) >= s.limit {
		return false
	}
	s.running[connection] = solve.Progress{Phase: "building"}
	return true
}

func (s *solves) update(connection uint32, p solve.Progress) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.running[connection] = p
}

func (s *solves) end(connection uint32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.running, connection)
}

// state describes the connection's solve, or is empty.
func (s *solves) state(connection uint32) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	p, ok := s.running[connection]
	if !ok || p.Phase == "building" {
		return p.Phase
	}
	state := fmt.Sprintf("%s: violations %d", p.Phase, p.Violations)
	if p.Objective != nil {
		state += ", objective " + p.Objective.Text('f')
	}
	if p.Bound != nil {
		state += ", bound " + p.Bound.Text('f')
	}
	return fmt.Sprintf("%s, moves %d", state, p.Moves)
}

// processView is the process list as the user of one statement may see it.
type processView struct {
	sql.ProcessList
	ctx    *sql.Context
	guard  *guard
	solves *solves
	hosts  *sync.Map
}

// Processes serves information_schema too.
func (v *processView) Processes() []sql.Process {
	processes := v.ProcessList.Processes()
	for i, p := range processes {
		if host, ok := v.hosts.Load(p.Connection); ok {
			processes[i].Host = host.(string) // the library gives the account's host, which may be a pattern
		}
	}
	if v.guard.holds(v.ctx, sql.PrivilegeType_Process) {
		return processes
	}
	return slices.DeleteFunc(processes, func(p sql.Process) bool { return !v.guard.owns(v.ctx, p) })
}

// BeginSolve implements backend.SolveGate.
func (v *processView) BeginSolve() (report func(solve.Progress), end func(), err error) {
	s, connection, began := v.solves, v.ctx.ID(), time.Now()
	log := s.log.With("connection", connection, "user", v.ctx.Client().User)
	if !s.admit(connection) {
		log.Warn("too many solves", "limit", s.limit)
		return nil, nil, mysql.NewSQLError(mysql.ERUserLimitReached, "42000",
			"the server has reached its limit on concurrent solves (%d); try again later", s.limit)
	}
	return func(p solve.Progress) { s.update(connection, p) }, func() {
		s.end(connection)
		log.Info("solve ended", "duration", time.Since(began))
	}, nil
}

// showProcesses gives the rows of SHOW PROCESSLIST.
func showProcesses(ctx *sql.Context) sql.RowIter {
	processes := ctx.ProcessList.Processes()
	slices.SortFunc(processes, func(a, b sql.Process) int { return cmp.Compare(a.Connection, b.Connection) })
	view, served := ctx.ProcessList.(*processView)
	rows := make([]sql.Row, len(processes))
	for i, p := range processes {
		var state string
		if served {
			state = view.solves.state(p.Connection)
		}
		if state == "" && p.Command == sql.ProcessCommandQuery {
			state = "running"
		}
		rows[i] = sql.Row{int64(p.Connection), p.User, p.Host, p.Database, string(p.Command), int64(p.Seconds()), state, p.Query}
	}
	return sql.RowsToRowIter(rows...)
}
