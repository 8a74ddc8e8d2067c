package engine

import (
	"database/sql/driver"
	"encoding/hex"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/choosedb/choosedb/engine/internal/grammar"
)

func countPlaceholders(text string) int {
	if !strings.Contains(text, "?") {
		return 0
	}
	return grammar.CountPlaceholders(text)
}

func wrongArgumentCount(placeholders, args int) error {
	return fmt.Errorf("the number of arguments (%d) is not the number of ? placeholders (%d)", args, placeholders)
}

// bind pairs a statement's placeholders with their values. No value ever becomes part of the statement's text.
func bind(text string, args []any) (map[string]ast.Expr, error) {
	if n := countPlaceholders(text); n != len(args) {
		return nil, wrongArgumentCount(n, len(args))
	}
	bindings := make(map[string]ast.Expr, len(args))
	for i, arg := range args {
		value, err := literal(arg)
		if err != nil {
			return nil, fmt.Errorf("argument %d: %w", i+1, err)
		}
		bindings["v"+strconv.Itoa(i+1)] = value
	}
	return bindings, nil
}

func literal(arg any) (ast.Expr, error) {
	if n, ok := arg.(uint64); ok {
		return ast.NewIntVal(strconv.AppendUint(nil, n, 10)), nil
	}
	value, err := driver.DefaultParameterConverter.ConvertValue(arg)
	if err != nil {
		return nil, err
	}
	switch v := value.(type) {
	case nil:
		return &ast.NullVal{}, nil
	case bool:
		return ast.BoolVal(v), nil
	case int64:
		return ast.NewIntVal(strconv.AppendInt(nil, v, 10)), nil
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, fmt.Errorf("SQL has no number %v", v)
		}
		return ast.NewFloatVal(strconv.AppendFloat(nil, v, 'e', -1, 64)), nil
	case string:
		return ast.NewStrVal([]byte(v)), nil
	case []byte:
		if v == nil {
			return &ast.NullVal{}, nil
		}
		return ast.NewHexVal(hex.AppendEncode(nil, v)), nil
	case time.Time:
		return ast.NewStrVal(v.UTC().AppendFormat(nil, "2006-01-02 15:04:05.999999")), nil
	}
	return nil, fmt.Errorf("a %T cannot be passed to SQL", arg)
}
