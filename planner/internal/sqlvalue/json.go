package sqlvalue

import (
	"bytes"
	"encoding/json"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
)

// JSON returns a row as an object, with its columns in order. A name that repeats gets _2, _3 and so on.
func JSON(ctx *sql.Context, row sql.Row, schema sql.Schema) (string, error) {
	var out bytes.Buffer
	out.WriteByte('{')
	taken := map[string]bool{}
	for i, column := range schema {
		name := column.Name
		for n := 2; taken[name]; n++ {
			name = column.Name + "_" + strconv.Itoa(n)
		}
		taken[name] = true
		if i > 0 {
			out.WriteString(", ")
		}
		if err := writeString(&out, name); err != nil {
			return "", err
		}
		out.WriteString(": ")
		if err := writeValue(ctx, &out, row[i], column.Type); err != nil {
			return "", err
		}
	}
	out.WriteByte('}')
	return out.String(), nil
}

func writeValue(ctx *sql.Context, out *bytes.Buffer, v any, t sql.Type) error {
	if v == nil {
		out.WriteString("null")
		return nil
	}
	if d, ok := Decimal(v); ok && IsNumber(t) {
		out.WriteString(d.Text('f'))
		return nil
	}
	text, err := t.SQL(ctx, nil, v)
	if err != nil {
		return err
	}
	if _, isDocument := v.(sql.JSONWrapper); isDocument {
		out.WriteString(text.ToString())
		return nil
	}
	return writeString(out, text.ToString())
}

func writeString(out *bytes.Buffer, text string) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(text); err != nil {
		return err
	}
	out.Truncate(out.Len() - 1) // the encoder's line end
	return nil
}
