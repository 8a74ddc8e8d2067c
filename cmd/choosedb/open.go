package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
)

// database is the flags that say what a command works on.
type database struct {
	dir      string
	tables   tableFlags
	attached attachFlags
}

func (d *database) addFlags(command *cobra.Command) {
	addDataFlag(command, &d.dir)
	d.tables.addTo(command)
	d.attached.addTo(command)
}

// open starts an engine with the given options and those of the flags.
func (d *database) open(c *cobra.Command, options engine.Options) (*engine.Engine, error) {
	options.Dir = d.dir
	if err := d.attached.apply(&options); err != nil {
		return nil, err
	}
	e, err := engine.Open(options)
	if err != nil {
		return nil, err
	}
	if err := d.tables.load(c, e); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return e, nil
}
