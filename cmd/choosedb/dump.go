package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
)

func dumpCommand() *cobra.Command {
	var options engine.Options
	var attached attachFlags
	command := &cobra.Command{
		Use:     "dump --data DIR",
		Short:   "Write a database as SQL that run restores",
		Example: "  choosedb dump --data ./plans > plans.sql\n  choosedb run --data ./copy plans.sql",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if options.Dir == "" {
				return errors.New("give the folder to dump with --data DIR")
			}
			if err := attached.apply(&options); err != nil {
				return failed(err)
			}
			out := c.OutOrStdout()
			if _, ok := terminalOf(out); ok {
				out = &terminalWriter{terminal: out}
			}
			return failed(engine.Dump(c.Context(), out, options))
		},
	}
	command.Flags().StringVar(&options.Dir, "data", "", "dump the database in the folder `DIR`")
	attached.addTo(command)
	return command
}
