package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/tableload"
)

func importCommand() *cobra.Command {
	var (
		dir, table      string
		adding, replace bool
		reading         readingFlags
	)
	command := &cobra.Command{
		Use:   "import --data DIR [--table NAME] FILE...",
		Short: "Store CSV, TSV, xlsx or JSON Lines files as tables",
		Long: "Store each file as a table that is named after it, or all in the one that --table names.\n" +
			"If anything fails, nothing is stored. The file - is standard input.",
		Example: "  choosedb import --data plans staff.csv shifts.csv\n" +
			"  choosedb import --data plans --table staff --sheet People --replace office.xlsx",
		RunE: func(c *cobra.Command, paths []string) error {
			mode := tableload.Create
			switch {
			case dir == "":
				return errors.New("give --data DIR; to use a file without storing it, give run or shell --table NAME=FILE")
			case len(paths) == 0:
				return errors.New("give a file, or - for standard input")
			case adding && replace:
				return errors.New("give --append or --replace, not both")
			case adding:
				mode = tableload.Append
			case replace:
				mode = tableload.Replace
			}
			names := make([]string, len(paths))
			for i, path := range paths {
				names[i] = cmp.Or(table, tableNameOf(path))
			}
			jobs, err := planJobs(c, names, paths, mode, reading)
			if err != nil {
				return err
			}
			return failed(importFiles(c, dir, jobs))
		},
	}
	command.Flags().StringVar(&dir, "data", "", "the database's folder `DIR`")
	command.Flags().StringVar(&table, "table", "", "put all the files into the table of this `NAME`")
	command.Flags().BoolVar(&adding, "append", false, "add the rows to a table that exists")
	command.Flags().BoolVar(&replace, "replace", false, "overwrite a table that exists")
	reading.addTo(command)
	return command
}

func importFiles(c *cobra.Command, dir string, jobs []tableload.Job) (err error) {
	e, err := engine.Open(engine.Options{Dir: dir})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	results, err := loadTables(c, e, jobs)
	if err != nil {
		return err
	}
	var lines strings.Builder
	for _, result := range results {
		unit := "rows"
		if result.Rows == 1 {
			unit = "row"
		}
		fmt.Fprintf(&lines, "%s: %d %s\n", result.Table, result.Rows, unit)
		for _, column := range result.Columns {
			fmt.Fprintf(&lines, "  %s\t%s", column.Name, column.Type)
			if column.Heading != "" && column.Heading != strings.Trim(column.Name, "`") {
				fmt.Fprintf(&lines, " from %.80q", column.Heading)
			}
			lines.WriteByte('\n')
		}
	}
	aligned := tabwriter.NewWriter(c.OutOrStdout(), 0, 0, 2, ' ', 0)
	_, err = io.WriteString(aligned, harmless(lines.String()))
	return errors.Join(err, aligned.Flush())
}
