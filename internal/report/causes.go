package report

import (
	"database/sql"
	"encoding/json"
	"slices"
	"strings"
)

// brokenChecks turns the rows of SHOW VIOLATIONS into a table for each check, with a column for each key of its causes.
func brokenChecks(violations [][]sql.NullString) (tables []table) {
	for _, v := range violations {
		i := slices.IndexFunc(tables, func(t table) bool { return t.Name == v[0].String })
		if i < 0 {
			i, tables = len(tables), append(tables, table{Name: v[0].String, Columns: []cell{{"cost", "number cost"}}})
		}
		t := &tables[i]
		if t.Total++; t.Total <= maxRows {
			t.addCause(v[1].String, v[2].String)
		}
	}
	for _, t := range tables {
		for i, row := range t.Rows {
			t.Rows[i] = append(row, make([]cell, len(t.Columns)-len(row))...)
		}
	}
	return tables
}

func (t *table) addCause(cost, cause string) {
	keys, values, ok := fields(cause)
	if !ok {
		keys, values = []string{"cause"}, []cell{{Text: cause}}
	}
	cells := map[int]cell{0: {cost, t.Columns[0].Class}}
	for k, key := range keys {
		// A join can give two columns one name.
		i := 0
		for ; i < len(t.Columns); i++ {
			if _, taken := cells[i]; !taken && t.Columns[i].Text == key {
				break
			}
		}
		if i == len(t.Columns) {
			t.Columns = append(t.Columns, cell{key, strings.TrimPrefix(values[k].Class, "null")})
		}
		cells[i] = values[k]
	}
	row := make([]cell, len(t.Columns))
	for i, c := range cells {
		row[i] = c
	}
	t.Rows = append(t.Rows, row)
}

// fields reads a JSON object in its own order, with numbers in all their digits.
func fields(object string) (keys []string, values []cell, ok bool) {
	decoder := json.NewDecoder(strings.NewReader(object))
	if open, err := decoder.Token(); err != nil || open != json.Delim('{') {
		return nil, nil, false
	}
	for decoder.More() {
		token, err := decoder.Token()
		key, isKey := token.(string)
		var raw json.RawMessage
		if err != nil || !isKey || decoder.Decode(&raw) != nil {
			return nil, nil, false
		}
		value := cell{Text: string(raw)}
		switch first := raw[0]; {
		case first == '"':
			if json.Unmarshal(raw, &value.Text) != nil {
				return nil, nil, false
			}
		case first == 'n':
			value = cell{"NULL", "null"}
		case first == '-' || '0' <= first && first <= '9':
			value.Class = "number"
		}
		keys, values = append(keys, key), append(values, value)
	}
	return keys, values, true
}
