package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/internal/backend"
	"github.com/choosedb/choosedb/internal/tablefile"
	"github.com/choosedb/choosedb/internal/tableload"
)

// tableFlags is --table NAME=FILE, with the flags that say how to read the files.
type tableFlags struct {
	pairs   []string
	reading readingFlags
	jobs    []tableload.Job
}

func (f *tableFlags) addTo(command *cobra.Command) {
	command.Flags().StringArrayVar(&f.pairs, "table", nil, "load a CSV, TSV, xlsx or JSON Lines file as a table, as `NAME=FILE` (repeatable)")
	f.reading.addTo(command)
	command.PreRunE = func(_ *cobra.Command, scripts []string) (err error) {
		var names, paths []string
		for _, pair := range f.pairs {
			name, path, named := strings.Cut(pair, "=")
			if !named {
				name, path = tableNameOf(pair), pair
			}
			if path == "" {
				return fmt.Errorf("--table %s names no file; write --table NAME=FILE", pair)
			}
			names, paths = append(names, name), append(paths, path)
		}
		if slices.Contains(paths, "-") && scriptOnStdin(command, scripts) {
			return errors.New("standard input cannot hold both a table and the SQL")
		}
		f.jobs, err = planJobs(command, names, paths, tableload.Mirror, f.reading)
		return err
	}
}

func scriptOnStdin(c *cobra.Command, scripts []string) bool {
	return c.Name() == "shell" || slices.Contains(scripts, "-") || c.Name() == "run" && len(scripts) == 0 && !c.Flags().Changed("execute")
}

func (f *tableFlags) load(c *cobra.Command, e *engine.Engine) error {
	if len(f.jobs) == 0 {
		return nil
	}
	_, err := loadTables(c, e, f.jobs)
	return err
}

func tableNameOf(path string) string {
	return tablefile.Name(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
}

// planJobs gathers the files by the names of their tables.
func planJobs(c *cobra.Command, names, paths []string, mode tableload.Mode, reading readingFlags) ([]tableload.Job, error) {
	var jobs []tableload.Job
	for i, name := range names {
		if name == "" {
			return nil, fmt.Errorf("give the table of %s a name with --table", paths[i])
		} else if utf8.RuneCountInString(name) > 64 || !utf8.ValidString(name) || name != strings.TrimSpace(name) {
			return nil, fmt.Errorf("%q cannot name a table: use up to 64 characters, with no space at either end", name)
		} else if paths[i] == "-" && slices.Index(paths, "-") < i {
			return nil, errors.New("standard input can be read only once")
		}
		at := slices.IndexFunc(jobs, func(job tableload.Job) bool { return strings.EqualFold(job.Table, name) })
		if at < 0 {
			options, err := reading.optionsFor(name, names)
			if err != nil {
				return nil, err
			}
			at = len(jobs)
			jobs = append(jobs, tableload.Job{Table: name, Mode: mode, Source: tablefile.Source{Stdin: c.InOrStdin(), Options: options}})
		}
		jobs[at].Source.Paths = append(jobs[at].Source.Paths, paths[i])
	}
	return jobs, nil
}

// loadTables runs the jobs, and tells standard error of their progress and of each guess.
func loadTables(c *cobra.Command, e *engine.Engine, jobs []tableload.Job) ([]tableload.Result, error) {
	ctx, stop := signal.NotifyContext(c.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	bar := newFileBar(c.ErrOrStderr())
	for i := range jobs {
		jobs[i].Source.Progress = bar.show
	}
	results, err := tableload.Run(ctx, backend.Of(e), jobs)
	bar.erase()
	if err != nil && ctx.Err() != nil {
		return nil, errors.New("interrupted; nothing was imported")
	} else if err != nil {
		return nil, err
	}
	for _, result := range results {
		for _, note := range result.Notes {
			say(c.ErrOrStderr(), "note: %s", note)
		}
	}
	return results, nil
}
