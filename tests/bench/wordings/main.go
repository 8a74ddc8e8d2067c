// Command wordings solves several wordings of each of some problems, and prints a Markdown table that sets each
// beside the first one.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/choosedb/choosedb/engine"
)

type settings struct {
	data, first, scripts string
	only                 *regexp.Regexp
	options              engine.SolveOptions
}

func main() {
	var s settings
	flag.StringVar(&s.data, "data", "", "the `folder` of the public problems, as for tests/bench/race; without it they are left out")
	flag.StringVar(&s.first, "first", "", "a `folder` of files FAMILY.sql with further wordings, which come first")
	flag.StringVar(&s.scripts, "scripts", "", "solve nothing, and write a script for each wording to this `folder`")
	only := flag.String("only", "", "take just those FAMILY.WORDING that match this `pattern`")
	flag.DurationVar(&s.options.TimeLimit, "time", 2*time.Second, "the time limit of each solve")
	flag.Int64Var(&s.options.MoveLimit, "moves", 0, "the move limit of each solve")
	flag.IntVar(&s.options.Threads, "threads", 0, "the threads of each solve (default all cores)")
	flag.Int64Var(&s.options.Seed, "seed", 0, "the seed of each solve")
	flag.StringVar(&s.options.Engine, "engine", "", "the engine of each solve")
	flag.Parse()
	var err error
	if s.only, err = regexp.Compile(*only); err == nil {
		err = s.run(context.Background())
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(ctx context.Context) error {
	if s.scripts == "" {
		fmt.Println("| Problem | Best known | Wording | Nodes | Causes | Build, s | Result | Moves | Solve, s | Not compiled |")
		fmt.Println("|---|--:|---|--:|--:|--:|--:|--:|--:|---|")
	}
	for _, f := range families() {
		wordings, instances, err := s.asked(f)
		if err != nil {
			return err
		}
		for _, g := range instances {
			if s.scripts != "" {
				err = s.write(f.name, g, wordings)
			} else {
				err = s.compare(ctx, f.name, g, wordings)
			}
			if err != nil {
				return fmt.Errorf("%s/%s: %w", f.name, g.name, err)
			}
		}
	}
	return nil
}

// asked returns the wordings of a family that were asked for, and its instances if there are any such.
func (s settings) asked(f family) (chosen []wording, instances []generated, err error) {
	all, err := f.wordings()
	if err != nil || f.public != nil && s.data == "" {
		return nil, nil, err
	}
	if s.first != "" {
		if text, err := os.ReadFile(filepath.Join(s.first, f.name+".sql")); err == nil {
			all = append([]wording{{"given", string(text)}}, all...)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, nil, err
		}
	}
	for _, w := range all {
		if s.only.MatchString(f.name + "." + w.name) {
			chosen = append(chosen, w)
		}
	}
	switch {
	case len(chosen) == 0:
		return nil, nil, nil
	case f.public == nil:
		return chosen, f.generated, nil
	}
	in, err := f.public.read(s.data)
	return chosen, []generated{{f.public.name, func() *instance { return in }}}, err
}

func (s settings) write(family string, g generated, wordings []wording) error {
	data := g.make().String()
	for _, w := range wordings {
		name := fmt.Sprintf("%s_%s_%s.sql", family, strings.ReplaceAll(g.name, ":", "_"), w.name)
		if err := os.WriteFile(filepath.Join(s.scripts, name), []byte(data+w.sql), 0o644); err != nil {
			return err
		}
	}
	return nil
}

func (s settings) compare(ctx context.Context, family string, g generated, wordings []wording) (err error) {
	in := g.make()
	db, err := load(ctx, in.String())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.close()) }()
	problem := fmt.Sprintf("%s/%s | %s", family, g.name, in.best)
	for _, w := range wordings {
		o, err := db.try(ctx, family, w.sql, s.options)
		result, moves, seconds := fmt.Sprint(err), int64(0), 0.0
		if err == nil {
			result, moves, seconds = describe(o.Result), o.Moves, o.Elapsed.Seconds()
		}
		fmt.Printf("| %s | %s | %d | %d | %.2f | %s | %d | %.2f | %s |\n",
			problem, w.name, o.nodes, o.causes, o.build.Seconds(), result, moves, seconds, strings.Join(o.slow, "; "))
		problem = " | "
	}
	return nil
}

func describe(r *engine.Result) string {
	switch r.Status {
	case engine.Optimal:
		return string(r.Objective) + ", proved"
	case engine.Feasible:
		return cmp.Or(string(r.Objective), "found")
	case engine.Unknown:
		return "none; off by " + cmp.Or(string(r.Violations), "?")
	}
	return string(r.Status)
}
