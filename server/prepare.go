package server

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"
)

const codeTooManyPlaceholders = 1390

// ComPrepare is given a stand-in. It puts the client's statement in its place, and does what vitess would have done.
func (h *handler) ComPrepare(ctx context.Context, c *mysql.Conn, _ string, data *mysql.PrepareData) ([]*query.Field, error) {
	var fields []*query.Field
	err := h.guard(ctx, c, func(ctx context.Context) (err error) {
		text := clientOf(c).screen.statement.Swap(nil)
		if text == nil {
			return errors.New("the statement to prepare arrived out of order")
		}
		if err := h.describe(ctx, c, *text, data); err != nil {
			return err
		}
		fields, err = h.Handler.ComPrepare(ctx, c, data.PrepareStmt, data)
		return err
	})
	if err != nil {
		delete(c.PrepareData, data.StatementID)
	}
	return fields, err
}

func (h *handler) describe(ctx context.Context, c *mysql.Conn, text string, data *mysql.PrepareData) error {
	text = sql.RemoveSpaceAndDelimiter(text, ';')
	if strings.Contains(text, ";") {
		options, err := h.ParserOptionsForConnection(c)
		if err != nil {
			return err
		}
		_, _, rest, err := h.backend.SQL.Parser.ParseWithOptions(ctx, text, ';', true, options)
		if err != nil {
			return sql.CastSQLError(err)
		} else if rest != "" {
			return mysql.NewSQLError(mysql.ERParseError, "42000", "only one statement can be prepared at a time")
		}
	}
	count := h.backend.CountPlaceholders(text)
	if count > math.MaxUint16 {
		return mysql.NewSQLError(codeTooManyPlaceholders, mysql.SSUnknownSQLState, "Prepared statement contains too many placeholders")
	}
	data.PrepareStmt, data.ParamsCount = text, uint16(count)
	data.ParamsType, data.BindVars = make([]int32, count), make(map[string]*query.BindVariable, count)
	return nil
}

func (h *handler) ComStmtExecute(ctx context.Context, c *mysql.Conn, data *mysql.PrepareData, send func(*sqltypes.Result) error) error {
	return h.guard(ctx, c, func(ctx context.Context) error { return h.Handler.ComStmtExecute(ctx, c, data, send) })
}
