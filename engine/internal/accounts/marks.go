package accounts

import (
	"reflect"
	"slices"
	"strings"

	ast "github.com/dolthub/vitess/go/vt/sqlparser"
)

// MendMarks corrects, in place, the privileges that the parser has marked a statement as needing.
//
// The parser exempts whatever table or database shares a name with a common table expression, even the target
// of a write, and yet asks for a privilege where one such expression reads another.
func MendMarks(statement ast.Statement, text string) {
	if show, ok := statement.(*ast.ShowGrants); ok && show.For == nil {
		show.Auth.AuthType = ast.AuthType_IGNORE // one's own
	}
	if revoke, ok := statement.(*ast.RevokePrivilege); ok && revoke.Auth.AuthType == ast.AuthType_REVOKE_ALL {
		revoke.ObjectType = ast.GrantObjectType_Table // see atEveryLevel
	}
	if strings.Contains(strings.ToLower(text), "with") {
		marker{needs: ast.AuthType_SELECT, seen: map[ast.SQLNode]bool{}}.visit(reflect.ValueOf(statement))
	}
}

// marker is a place in a syntax tree. It goes by reflection, since the parser's own walk leaves out clauses.
type marker struct {
	needs string   // of a table here
	ctes  []string // that are in scope, in lower case
	seen  map[ast.SQLNode]bool
}

func (m marker) visit(v reflect.Value) {
	switch v.Kind() {
	case reflect.Interface:
		m.visit(v.Elem())
	case reflect.Pointer:
		if node, ok := v.Interface().(ast.SQLNode); ok && !v.IsNil() {
			if m.seen[node] {
				return
			}
			m.seen[node] = true
			m = m.enter(node)
		}
		m.visit(v.Elem())
	case reflect.Slice:
		for i := 0; i < v.Len() && v.Type().Elem().Kind() != reflect.Uint8; i++ {
			m.visit(v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Field(i); field.CanInterface() {
				m.visit(field)
			}
		}
	}
}

// enter mends a node's own mark, and returns the place of its children.
func (m marker) enter(node ast.SQLNode) marker {
	switch n := node.(type) {
	case *ast.Select:
		return m.declare(n.With, ast.AuthType_SELECT)
	case *ast.SetOp:
		return m.declare(n.With, ast.AuthType_SELECT)
	case *ast.Update:
		return m.declare(n.With, ast.AuthType_UPDATE)
	case *ast.Delete:
		m = m.declare(n.With, ast.AuthType_DELETE)
		m.ctes = slices.DeleteFunc(slices.Clone(m.ctes), func(cte string) bool {
			return slices.ContainsFunc(n.Targets, func(target ast.TableName) bool { return lower(target.Name) == cte })
		})
	case *ast.Insert:
		if n.Auth.AuthType = ast.AuthType_INSERT; n.Action == ast.ReplaceStr {
			n.Auth.AuthType = ast.AuthType_REPLACE
		}
		return m.declare(n.With, ast.AuthType_SELECT)
	case *ast.AliasedTableExpr:
		table, named := n.Expr.(ast.TableName)
		switch {
		case !named || n.Auth.TargetType != ast.AuthTargetType_SingleTableIdentifier:
		case slices.Contains(m.ctes, lower(table.Name)):
			n.Auth.AuthType = ast.AuthType_IGNORE
		case n.Auth.AuthType == ast.AuthType_IGNORE:
			n.Auth.AuthType = m.needs
		}
	}
	return m
}

// declare visits the common table expressions, and returns the place where all of them are in scope.
func (m marker) declare(with *ast.With, needs string) marker {
	if with != nil {
		for _, cte := range with.Ctes {
			after := m
			after.ctes = append(slices.Clip(m.ctes), lower(cte.As))
			if body, ok := cte.Expr.(*ast.Subquery); ok && with.Recursive {
				// As the library binds it, only the last branches of the union that all name it see it.
				for union, ok := body.Select.(*ast.SetOp); ok && names(union.Right, cte.As); union, ok = union.Left.(*ast.SetOp) {
					after.visit(reflect.ValueOf(union.Right))
				}
			}
			m.visit(reflect.ValueOf(cte))
			m = after
		}
	}
	m.needs = needs
	return m
}

func names(query ast.SelectStatement, table ast.TableIdent) (found bool) {
	_ = ast.Walk(func(node ast.SQLNode) (bool, error) { // the visitor returns no error
		if from, ok := node.(*ast.AliasedTableExpr); ok {
			name, ok := from.Expr.(ast.TableName)
			found = found || ok && lower(name.Name) == lower(table)
		}
		return true, nil
	}, query)
	return found
}

func lower(name ast.TableIdent) string { return strings.ToLower(name.String()) }
