package syntax

import (
	"reflect"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// walker goes through a syntax tree by reflection: vitess's own walk leaves out many clauses, and cannot replace.
type walker struct {
	// enter is called with each pointer in the tree, and reports whether to go on into it.
	enter func(node any) bool
	// leave, if set, is called afterwards.
	leave func(node any)
	// replace, if set, is called with each expression once its parts are done, and returns nil to keep it.
	replace func(e sqlparser.Expr) sqlparser.Expr
}

func visit(root any, enter func(node any) bool) { (&walker{enter: enter}).walk(reflect.ValueOf(root)) }

func (w *walker) walk(v reflect.Value) {
	switch v.Kind() {
	case reflect.Interface:
		if !v.CanInterface() || v.IsNil() {
			return
		}
		w.walk(v.Elem())
		if e, ok := v.Interface().(sqlparser.Expr); ok && w.replace != nil && v.CanSet() {
			if other := w.replace(e); other != nil && reflect.TypeOf(other).AssignableTo(v.Type()) {
				v.Set(reflect.ValueOf(other))
			}
		}
	case reflect.Pointer:
		if !v.CanInterface() || v.IsNil() {
			return
		}
		node := v.Interface()
		switch node.(type) {
		case *sqlparser.SQLVal, *relay:
			return
		case *sqlparser.ColName:
			w.enter(node)
			return
		}
		if w.enter(node) {
			if w.walk(v.Elem()); w.leave != nil {
				w.leave(node)
			}
		}
	case reflect.Struct:
		for i := range v.NumField() {
			w.walk(v.Field(i))
		}
	case reflect.Slice:
		if kind := v.Type().Elem().Kind(); kind != reflect.Uint8 && kind != reflect.String {
			for i := range v.Len() {
				w.walk(v.Index(i))
			}
		}
	}
}
