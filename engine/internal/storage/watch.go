package storage

import (
	"context"

	"github.com/dolthub/go-mysql-server/sql"
)

type viewWatcher struct{}

// WatchViews returns a context in which seen is told of each view whose definition is looked up.
// A bound plan does not tell a view from a derived table.
func WatchViews(ctx *sql.Context, seen func(Name)) *sql.Context {
	return ctx.WithContext(context.WithValue(ctx.Context, viewWatcher{}, seen))
}

func reportView(ctx *sql.Context, view Name) {
	if seen, ok := ctx.Value(viewWatcher{}).(func(Name)); ok {
		seen(view)
	}
}
