package catalog

import (
	"fmt"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/choosedb/choosedb/engine/internal/grammar"
)

// settingNames are the session's settings that can change what a query means.
var settingNames = []string{"sql_mode", "time_zone", "div_precision_increment", "group_concat_max_len"}

// variableTypes are those that MySQL gives to user variables.
var variableTypes = map[string]sql.Type{
	"signed": types.Int64, "unsigned": types.Uint64, "double": types.Float64, "decimal": types.InternalDecimalType,
	"binary": types.LongBlob, "text": types.LongText,
}

func variableType(t sql.Type) string {
	switch {
	case types.IsUnsigned(t):
		return "unsigned"
	case types.IsInteger(t):
		return "signed"
	case types.IsFloat(t):
		return "double"
	case types.IsDecimal(t):
		return "decimal"
	case types.IsBinaryType(t) && !types.IsJSON(t):
		return "binary"
	}
	return "text"
}

// capture keeps the settings of ctx's session, and those of its variables that the text of a specification names.
func (l *liveRun) capture(ctx *sql.Context, text string) error {
	l.Settings = map[string]string{}
	for _, name := range settingNames {
		value, err := ctx.GetSessionVariable(ctx, name)
		if err != nil {
			return err
		}
		l.Settings[name] = fmt.Sprint(value)
	}
	for _, name := range grammar.UserVariables(text) {
		t, value, err := ctx.GetUserVariable(ctx, name)
		if err != nil {
			return err
		}
		if value == nil {
			continue
		}
		encoded, err := t.SQL(ctx, nil, value)
		if err != nil {
			return err
		}
		v := variable{Name: name, Type: variableType(t), Value: encoded.ToBytes()}
		if decimal, ok := t.(sql.DecimalType); ok {
			v.Scale = decimal.Scale()
		}
		l.Variables = append(l.Variables, v)
	}
	return nil
}

// restore gives ctx's session what capture kept.
func (l *liveRun) restore(ctx *sql.Context) error {
	for name, text := range l.Settings {
		var value any = text
		if number, err := strconv.ParseUint(text, 10, 64); err == nil {
			value = number
		}
		if err := ctx.SetSessionVariable(ctx, name, value); err != nil {
			return err
		}
	}
	for _, v := range l.Variables {
		t, known := variableTypes[v.Type]
		if !known {
			return fmt.Errorf("the stored variable @%s is damaged", v.Name)
		}
		var err error
		if v.Type == "decimal" {
			if t, err = types.CreateDecimalType(types.DecimalTypeMaxPrecision, v.Scale); err != nil {
				return err
			}
		}
		value, _, err := t.Convert(ctx, string(v.Value))
		if err != nil {
			return err
		}
		if err := ctx.SetUserVariable(ctx, v.Name, value, t); err != nil {
			return err
		}
	}
	return nil
}
