package dump

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// jsonLiteral gives a document as text, unless reading that would round one of its numbers.
func jsonLiteral(ctx *sql.Context, document sql.JSONWrapper) (string, error) {
	text, err := types.JSON.SQL(ctx, nil, document)
	if err != nil {
		return "", err
	}
	if read, _, err := types.JSON.Convert(ctx, text.ToString()); err == nil {
		if back, err := types.JSON.SQL(ctx, nil, read); err == nil && back.ToString() == text.ToString() {
			return textLiteral(text.ToString()), nil
		}
	}
	tree, err := document.ToInterface(ctx)
	if err != nil {
		return "", err
	}
	built, err := buildJSON(ctx, tree)
	if !strings.HasPrefix(built, "JSON_") {
		built = "JSON_EXTRACT(JSON_ARRAY(" + built + "), '$[0]')"
	}
	return built, err
}

func buildJSON(ctx *sql.Context, tree any) (string, error) {
	var parts []string
	switch v := tree.(type) {
	case bool:
		return fmt.Sprintf("CAST('%t' AS JSON)", v), nil
	case []any:
		for _, item := range v {
			part, err := buildJSON(ctx, item)
			if err != nil {
				return "", err
			}
			parts = append(parts, part)
		}
		return "JSON_ARRAY(" + strings.Join(parts, ", ") + ")", nil
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			part, err := buildJSON(ctx, v[key])
			if err != nil {
				return "", err
			}
			parts = append(parts, textLiteral(key), part)
		}
		return "JSON_OBJECT(" + strings.Join(parts, ", ") + ")", nil
	}
	return literal(ctx, tree, types.LongText)
}
