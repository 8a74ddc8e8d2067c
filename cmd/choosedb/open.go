package main

import (
	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
)

// database is the flags that say what a command works on.
type database struct {
	dir string
}

func (d *database) addFlags(command *cobra.Command) {
	addDataFlag(command, &d.dir)
}

// open starts an engine with the given options and those of the flags.
func (d *database) open(_ *cobra.Command, options engine.Options) (*engine.Engine, error) {
	options.Dir = d.dir
	return engine.Open(options)
}
