package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/internal/scripttest"
)

func testCommand() *cobra.Command {
	var options scripttest.Options
	var junit string
	command := &cobra.Command{
		Use:     "test [--update] [--junit FILE] PATH...",
		Short:   "Check SQL scripts against the output that they state",
		Long:    "Run each script on a new database, and compare its output with its --> lines. Folders are searched for .sql files.",
		Example: "  choosedb test tests/\n  choosedb test --update tests/roster.sql",
		RunE: func(c *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return errors.New("give a script, or a folder of scripts")
			}
			return failed(testScripts(c, paths, options, junit))
		},
	}
	command.Flags().BoolVar(&options.Update, "update", false, "rewrite the expectations that are not met")
	command.Flags().StringVar(&junit, "junit", "", "also write the results to `FILE`, as JUnit XML")
	return command
}

func testScripts(c *cobra.Command, paths []string, options scripttest.Options, junit string) error {
	scripts, err := scripttest.Find(paths)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(c.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	var results []scripttest.Result
	failures := 0
	for _, path := range scripts {
		r, verdict := scripttest.Run(ctx, path, options), "ok"
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		if r.Failed() {
			verdict, failures = "FAIL", failures+1
		} else if r.Updated {
			verdict = "updated"
		}
		results = append(results, r)
		report := fmt.Sprintf("%-7s %s (%.2f s)\n%s", verdict, path, r.Elapsed.Seconds(), r.Details())
		if _, err := fmt.Fprint(c.OutOrStdout(), harmless(report)); err != nil {
			return err
		}
	}
	if junit != "" {
		text, err := scripttest.JUnit(results)
		if err == nil {
			err = os.WriteFile(junit, text, 0o666)
		}
		if err != nil {
			return err
		}
	}
	if failures > 0 {
		return fmt.Errorf("%d of %d scripts failed", failures, len(results))
	}
	return nil
}
