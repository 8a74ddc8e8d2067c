package engine

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
)

func init() { sql.Register("choosedb", sqlDriver{}) }

// sqlDriver takes a folder as its data source name, or "" for a new database in memory.
type sqlDriver struct{}

// OpenConnector is called once for each sql.Open, so the connections of one pool share an engine.
func (sqlDriver) OpenConnector(dir string) (driver.Connector, error) {
	e, err := Open(Options{Dir: dir})
	if err != nil {
		return nil, err
	}
	return connector{e, e.Close}, nil
}

// Open serves callers that bypass sql.Open. Its connection has an engine to itself.
func (sqlDriver) Open(dir string) (driver.Conn, error) {
	e, err := Open(Options{Dir: dir})
	if err != nil {
		return nil, err
	}
	s, err := e.NewSession()
	if err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return &conn{session: s, close: e.Close}, nil
}

// DB returns a database/sql pool on the engine. Closing the pool leaves the engine open.
func (e *Engine) DB() *sql.DB { return sql.OpenDB(connector{e, func() error { return nil }}) }

type connector struct {
	engine *Engine
	close  func() error
}

func (c connector) Connect(context.Context) (driver.Conn, error) {
	s, err := c.engine.NewSession()
	if err != nil {
		return nil, err
	}
	return &conn{session: s, close: s.Close}, nil
}

func (connector) Driver() driver.Driver { return sqlDriver{} }

// Close is called by sql.DB.Close.
func (c connector) Close() error { return c.close() }
