// Command race runs ChooseDB, hand-written baselines and general solvers in turn on public benchmarks, and prints a
// Markdown table. It fails if an answer is wrong. Run it with -help for the rest.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

const usage = `usage: go run ./tests/bench/race [FLAG]... [PROBLEM]...

Without a PROBLEM, each file in the folder of -data is one.

  PROBLEM                  File                    Format
  colouring/NAME:COLOURS   colouring/NAME.col      DIMACS; without :COLOURS, the fewest that TabuCol quickly reaches
  colouring/planted500:9                           500 nodes and 5,000 edges, drawn so that 9 colours do
  timetabling/NAME         timetabling/NAME.ctt    ITC-2007, track 3
  assignment/NAME          assignment/NAME         generalised assignment, one instance
  knapsack/NAME-INDEX      knapsack/NAME.txt       OR-Library; INDEX counts from 0, the default
  setcover/NAME            setcover/NAME.txt       OR-Library
  tour/NAME                tsp/NAME.tsp            TSPLIB, EUC_2D
  rostering/NAME           rostering/NAME.txt      Curtois and Qu

`

type settings struct {
	binary, data, only, solvers, plot, cache string
	install, rates, scaling, small           bool
	seeds                                    int
	terms
	problems []string
}

func main() {
	log.SetFlags(0)
	var s settings
	flag.StringVar(&s.binary, "choosedb", "./choosedb", "the ChooseDB `binary`")
	flag.StringVar(&s.data, "data", "", "the `folder` of problems")
	flag.StringVar(&s.only, "only", "", "run only the problems whose name matches this regular `expression`")
	flag.StringVar(&s.solvers, "solvers", "choosedb,baseline,cbc,clingo,highs,cpsat", "the solvers to run")
	flag.IntVar(&s.seeds, "seeds", 3, "how many seeds, counting from 1")
	flag.DurationVar(&s.limit, "limit", 0, "the time limit of each run (default 10s; 3s for -rates, 1m for -scaling, 1s for -small)")
	flag.IntVar(&s.threads, "threads", min(runtime.NumCPU(), 64), "the threads for each solver that can use them")
	flag.StringVar(&s.plot, "plot", "", "write cost over time to this SVG `file`")
	flag.StringVar(&s.cache, "cache", defaultCache(), "the `folder` for the npm packages of HiGHS and CP-SAT")
	flag.BoolVar(&s.install, "install", false, "install those packages if they are missing")
	flag.BoolVar(&s.rates, "rates", false, "in place of the race, compare the speed of search with the baselines' on one thread")
	flag.BoolVar(&s.scaling, "scaling", false, "in place of the race, measure how building time and memory grow")
	flag.BoolVar(&s.small, "small", false, "in place of the race, time problems of ten rows")
	flag.Usage = func() {
		log.Print(usage)
		flag.PrintDefaults()
	}
	flag.Parse()
	s.problems = flag.Args()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	report, err := s.run(ctx)
	if fmt.Print(report); err != nil {
		log.Fatal(err)
	}
}

func defaultCache() string {
	folder, err := os.UserCacheDir()
	if err != nil {
		folder = os.TempDir()
	}
	return filepath.Join(folder, "choosedb-bench")
}

// run may return a report together with an error.
func (s settings) run(ctx context.Context) (string, error) {
	switch modes := asInt(s.rates) + asInt(s.scaling) + asInt(s.small); {
	case s.seeds < 1 || s.limit < 0 || s.threads < 1 || s.threads > 64:
		return "", errors.New("-seeds and -limit must be above 0, and -threads from 1 to 64")
	case modes+asInt(s.plot != "") > 1:
		return "", errors.New("give at most one of -rates, -scaling, -small and -plot")
	case modes > 0:
		if err := findChooseDB(s.binary); err != nil {
			return "", err
		}
	}
	instances, err := s.instances()
	switch {
	case err != nil:
		return "", err
	case s.rates:
		return rates(ctx, s.binary, instances, s.seeds, s.within(3*time.Second))
	case s.scaling:
		return scaling(ctx, s.binary, instances, s.seeds, s.within(time.Minute))
	case s.small:
		return small(ctx, s.binary, instances, s.within(time.Second))
	}
	return s.race(ctx, instances, s.within(10*time.Second))
}

func (t terms) within(defaultLimit time.Duration) terms {
	t.limit = cmp.Or(t.limit, defaultLimit)
	return t
}

// instances reads all problems before any is run, so that a bad file shows at once.
func (s settings) instances() (all []*instance, err error) {
	only, err := regexp.Compile(s.only)
	if err != nil {
		return nil, fmt.Errorf("-only: %w", err)
	}
	names := s.problems
	switch {
	case len(names) > 0:
	case s.rates:
		names = ratesProblems
	case s.scaling:
		names = scalingProblems
	case s.small:
		all = slices.DeleteFunc(smallInstances(), func(in *instance) bool { return !only.MatchString(in.name) })
	case s.data == "":
		return nil, errors.New("name a folder of problems with -data; see -help")
	default:
		if names, err = discover(s.data); err != nil {
			return nil, err
		}
	}
	for _, name := range names {
		if strings.HasPrefix(name, "-") {
			return nil, fmt.Errorf("%s: flags go before the problems", name)
		}
		if only.MatchString(name) {
			in, err := load(s.data, name)
			if err != nil {
				return nil, err
			}
			all = append(all, in)
		}
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("no problem matches -only %s", s.only)
	}
	return all, nil
}

func (s settings) chosenSolvers() (chosen []solver, err error) {
	all := allSolvers(s.binary, s.cache, s.install)
	for key := range strings.SplitSeq(s.solvers, ",") {
		i := slices.IndexFunc(all, func(s solver) bool { return s.key == key })
		if i < 0 {
			return nil, fmt.Errorf("-solvers: there is no solver %q; see -help", key)
		}
		if key == "choosedb" {
			err = findChooseDB(s.binary)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, err
}

func (s settings) race(ctx context.Context, instances []*instance, t terms) (string, error) {
	solvers, err := s.chosenSolvers()
	var painter plotter
	if err == nil && s.plot != "" {
		if _, err = os.Stat(filepath.Dir(s.plot)); err == nil {
			painter, err = findPlotter(ctx)
		}
	}
	if err != nil {
		return "", err
	}
	entrants := enter(ctx, solvers)
	var heats []heat
	for _, in := range instances {
		h, err := runHeat(ctx, in, entrants, s.seeds, t)
		if err != nil {
			return raceTable(heats, entrants, s.seeds, t), err
		}
		heats = append(heats, h)
	}
	if s.plot != "" {
		err = painter.draw(ctx, newFigure(heats, entrants, t), s.plot)
	}
	return raceTable(heats, entrants, s.seeds, t), errors.Join(faults(heats, entrants), err)
}
