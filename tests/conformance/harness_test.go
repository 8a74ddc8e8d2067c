package conformance

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/enginetest"
	"github.com/dolthub/go-mysql-server/enginetest/queries"
	"github.com/dolthub/go-mysql-server/enginetest/scriptgen/setup"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/stretchr/testify/require"
	"gopkg.in/src-d/go-errors.v1"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/backend"
)

// harness gives the library's suites a real engine, in memory.
type harness struct {
	t        *testing.T
	data     []setup.SetupScript
	engine   *engine.Engine
	sessions []backend.Session // the last is the current one
}

var (
	_ enginetest.ClientHarness           = (*harness)(nil)
	_ enginetest.TransactionHarness      = (*harness)(nil)
	_ enginetest.ResultEvaluationHarness = (*harness)(nil)
)

func newHarness(t *testing.T) *harness {
	h := &harness{t: t}
	h.reopen()
	t.Cleanup(h.close)
	return h
}

func (h *harness) close() {
	for _, s := range h.sessions {
		s.Close()
	}
	if h.engine != nil {
		require.NoError(h.t, h.engine.Close())
	}
	h.engine, h.sessions = nil, nil
}

func (h *harness) reopen() {
	h.close()
	var err error
	h.engine, err = engine.Open(engine.Options{})
	require.NoError(h.t, err)
}

func (h *harness) Setup(data ...[]setup.SetupScript) { h.data = slices.Concat(data...) }

func (h *harness) NewEngine(*testing.T) (enginetest.QueryEngine, error) {
	h.reopen()
	data := h.data
	if len(data) == 0 {
		data = setup.MydbData
	}
	// The suites list databases, and expect only their own.
	data = slices.Concat([]setup.SetupScript{{"DROP DATABASE main"}}, data)
	e, err := enginetest.RunSetupScripts(enginetest.NewContext(h), backend.Of(h.engine).SQL, data, true)
	h.NewSession()
	return e, err
}

func (h *harness) NewContext() *sql.Context {
	if len(h.sessions) == 0 {
		return h.NewSession()
	}
	return sql.NewContext(context.Background(), sql.WithSession(h.sessions[len(h.sessions)-1]))
}

func (h *harness) NewSession() *sql.Context {
	h.sessions = append(h.sessions, h.session(enginetest.NewBaseSession()))
	return h.NewContext()
}

func (h *harness) NewContextWithClient(client sql.Client) *sql.Context {
	s := h.session(sql.NewBaseSessionWithClientServer("address", client, 1))
	h.sessions = slices.Insert(h.sessions, 0, s)
	return sql.NewContext(context.Background(), sql.WithSession(s))
}

func (h *harness) session(base *sql.BaseSession) backend.Session {
	s := backend.Of(h.engine).NewSession(base)
	s.SetCurrentDatabase("")
	return s
}

func (*harness) SupportsNativeIndexCreation() bool { return true }
func (*harness) SupportsForeignKeys() bool         { return true }
func (*harness) SupportsKeylessTables() bool       { return true }

func (*harness) EvaluateExpectedError(t *testing.T, expected string, err error) {
	require.EqualError(t, err, expected)
}

func (*harness) EvaluateExpectedErrorKind(t *testing.T, expected *errors.Kind, err error) {
	if isOverflow := strings.Contains(expected.Message, "out of range"); isOverflow && sql.CastSQLError(err).Num == mysql.ERDataOutOfRange {
		return // MySQL's own number for it, which the library's kinds lack
	}
	require.True(t, expected.Is(err) || expected.Is(sql.UnwrapError(err)), "want an error like %q, got %v", expected.Message, err)
}

// EvaluateQueryResults is the library's comparison, except that numbers of different Go types compare by value:
// the library expects a float for an exact SUM, for one.
func (h *harness) EvaluateQueryResults(t *testing.T, want []sql.Row, columns []*sql.Column, schema sql.Schema, got []sql.Row, query string, _ queries.WrapBehavior) {
	want, got = cloneRows(want), cloneRows(got)
	for i, column := range schema {
		if types.IsNumber(column.Type) {
			alignNumbers(want, got, i)
		}
		if i < len(columns) && columns[i].Type == types.Float64 && types.IsDecimal(column.Type) && strings.Contains(strings.ToUpper(query), "SUM(") {
			columns = slices.Clone(columns)
			columns[i] = &sql.Column{Name: columns[i].Name, Type: column.Type}
		}
	}
	plain := struct{ enginetest.Harness }{h}
	enginetest.CheckResults(h.NewContext(), t, plain, want, columns, schema, got, query, backend.Of(h.engine).SQL)
}

func cloneRows(rows []sql.Row) []sql.Row {
	rows = slices.Clone(rows)
	for i, row := range rows {
		rows[i] = slices.Clone(row)
	}
	return rows
}

// alignNumbers replaces each value of a column by an expected one that is the same number.
func alignNumbers(want, got []sql.Row, column int) {
	for _, g := range got {
		for _, w := range want {
			if column < len(g) && column < len(w) && sameNumber(w[column], g[column]) {
				g[column] = w[column]
				break
			}
		}
	}
}

func sameNumber(want, got any) bool {
	w, g := decimalOf(want), decimalOf(got)
	if w == nil || g == nil {
		return false
	}
	// An exact result agrees with an expected float if they differ only by the float's error,
	// or by the rounding of a quotient, which has at least four digits.
	if f, isFloat := want.(float64); isFloat {
		if d, isExact := got.(*apd.Decimal); isExact {
			value, _ := d.Float64()
			slack := math.Abs(f) * 1e-14
			if d.Exponent <= -4 {
				slack += math.Pow10(int(d.Exponent)) / 2
			}
			return math.Abs(value-f) <= slack
		}
	}
	return w.Cmp(g) == 0
}

func decimalOf(value any) *apd.Decimal {
	d := new(apd.Decimal)
	var err error
	switch v := reflect.ValueOf(value); {
	case v.CanInt():
		d.SetInt64(v.Int())
	case v.CanUint():
		d.Coeff.SetUint64(v.Uint())
	case v.CanFloat():
		_, err = d.SetFloat64(v.Float())
	case v.Kind() == reflect.String: // how the suites write a decimal
		_, _, err = d.SetString(v.String())
	default:
		d, _ = value.(*apd.Decimal)
	}
	if err != nil || d == nil || d.Form != apd.Finite {
		return nil
	}
	return d
}
