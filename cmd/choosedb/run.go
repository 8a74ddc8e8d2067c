package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
)

type runFlags struct {
	db                     database
	format, output, report string
	texts                  []string
}

func runCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run [FILE|-]... [-e SQL]...",
		Short: "Run SQL scripts",
		Long:  "Run the files in order, then each -e, and stop at the first error. The file - is standard input.",
		Example: "  choosedb run roster.sql --report roster.html\n" +
			"  choosedb run --data ./plans --output roster.xlsx -e 'SELECT * FROM roster'",
		RunE: func(c *cobra.Command, files []string) error {
			format, err := f.chooseFormat(c)
			if err != nil {
				return err
			}
			if len(files)+len(f.texts) == 0 {
				if _, typed := terminalOf(c.InOrStdin()); typed {
					return errors.New("give a file, - for standard input, or -e SQL")
				}
				files = []string{"-"}
			}
			return failed(run(c, &f, format, files))
		},
	}
	f.db.addFlags(command)
	command.Flags().StringVar(&f.format, "format", "table", "print results in this `FORMAT`: table, csv, tsv, json or xlsx")
	command.Flags().StringVarP(&f.output, "output", "o", "", "write results to this `FILE` if all goes well; its ending sets the default format")
	command.Flags().StringVar(&f.report, "report", "", "write a page about the last solve to this HTML `FILE`")
	command.Flags().StringArrayVarP(&f.texts, "execute", "e", nil, "run this `SQL` after the files")
	return command
}

func (f *runFlags) chooseFormat(c *cobra.Command) (format, error) {
	if ending := strings.ToLower(strings.TrimPrefix(filepath.Ext(f.output), ".")); !c.Flags().Changed("format") {
		if _, ok := formats[ending]; ok {
			f.format = ending
		}
	}
	format, ok := formats[f.format]
	if !ok {
		return format, fmt.Errorf("there is no format %q; use table, csv, tsv, json or xlsx", f.format)
	}
	return format, nil
}

type source struct {
	name string
	text io.Reader
}

func run(c *cobra.Command, f *runFlags, format format, files []string) (err error) {
	// All files are opened first, so that a misspelt name changes nothing.
	var sources []source
	for _, name := range files {
		if name == "-" {
			sources = append(sources, source{"<stdin>", c.InOrStdin()})
			continue
		}
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		sources = append(sources, source{name, file})
	}
	for i, text := range f.texts {
		sources = append(sources, source{fmt.Sprintf("<-e%d>", i+1), strings.NewReader(text)})
	}
	results, err := newResultFile(f.output, files)
	if err != nil {
		return err
	}
	defer results.discard()
	page, err := newResultFile(f.report, append([]string{f.output}, files...))
	if err != nil {
		return err
	}
	defer page.discard()
	interrupts := watchInterrupts(c.ErrOrStderr(), func() { results.discard(); page.discard() })
	defer interrupts.stop()

	e, err := f.db.open(c, engine.Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	stdout := c.OutOrStdout()
	if results != nil {
		stdout = results.file
	}
	book, err := format.open(stdout)
	if err != nil {
		return err
	}
	defer book.discard()
	r, err := newRunner(e, format, stdout, c.ErrOrStderr(), interrupts)
	if err != nil {
		return err
	}
	r.reports = page != nil
	for _, s := range sources {
		if err = r.script(s); err != nil {
			break
		}
	}
	if page != nil {
		err = r.writeReport(page, err)
	}
	if err != nil {
		return err
	}
	if err := book.finish(); err != nil {
		return err
	}
	return results.keep()
}
