//go:build unix

// Command eager compares ChooseDB's lazy membership with the eager encoding of the same problems, one disjunct or 0/1
// variable for each row, on Z3 and CBC. It prints a Markdown table, and fails if two proved answers differ.
//
//	go run ./tests/bench/eager [-choosedb ./choosedb] [-suite ../shared/suite/run] [-limit 5s] [-jobs 2] [PROBLEM]...
//
// A problem is a name of the suite's, under portfolio/, howto/, testdata/ or birds/.
//
// ChooseDB's time is that of SOLVE, over tables that are already loaded; its memory is that of the whole process, tables
// included. A peer's time is that of reading and solving a model that is already written.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

var (
	binary = flag.String("choosedb", "./choosedb", "the ChooseDB binary")
	suite  = flag.String("suite", "../shared/suite/run", "the program that prints a problem's SQL")
	limit  = flag.Duration("limit", 5*time.Second, "the time limit of each run")
	jobs   = flag.Int("jobs", 2, "how many of the peers' runs go at a time; ChooseDB runs alone")
)

var defaults = []string{
	"portfolio/5-of-50", "portfolio/5-of-4000", "howto/10000:68000", "howto/160000:68000",
	"testdata/50:50", "testdata/500:500", "birds/20000", "birds/160000",
}

// comparison is one problem, with ChooseDB's outcome and then each peer's.
type comparison struct {
	problem  string
	files    string // their path, less the extension
	outcomes []outcome
}

func main() {
	log.SetFlags(0)
	if len(os.Args) > 1 && os.Args[1] == measureCommand {
		if err := measureHere(os.Args[2:]); err != nil {
			log.Fatal(err)
		}
		return
	}
	flag.Parse()
	problems := flag.Args()
	if len(problems) == 0 {
		problems = defaults
	}
	if err := compare(problems); err != nil {
		log.Fatal(err)
	}
}

func compare(problems []string) error {
	if *jobs < 1 || *limit <= 0 {
		return errors.New("-jobs and -limit must be above 0")
	}
	for _, program := range []string{*binary, *suite, "z3", "cbc"} {
		if _, err := exec.LookPath(program); err != nil {
			return err
		}
	}
	folder, err := os.MkdirTemp("", "eager")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	all := make([]comparison, len(problems))
	for i, problem := range problems {
		all[i] = comparison{problem: problem, files: filepath.Join(folder, fmt.Sprint(i)), outcomes: make([]outcome, 1+len(peers))}
		if err := all[i].write(); err != nil {
			return fmt.Errorf("%s: %w", problem, err)
		}
		if all[i].outcomes[0], err = runChooseDB(all[i].files + ".sql"); err != nil {
			return fmt.Errorf("%s: %w", problem, err)
		}
	}
	if err := runPeers(all); err != nil {
		return err
	}
	return report(all)
}

// write makes the script and the peers' models.
func (c *comparison) write() error {
	name, _, _ := strings.Cut(c.problem, "/")
	encode, known := families[name]
	if !known {
		return errors.New("there is no eager encoding of this family")
	}
	command := exec.Command(*suite, "--sql", c.problem)
	command.Stderr = os.Stderr
	script, err := command.Output()
	if err != nil {
		return err
	}
	data, err := parseTables(string(script))
	if err != nil {
		return err
	}
	script = fmt.Appendf(script, "\nSOLVE %s WITH (time_limit = %g);\n", name, limit.Seconds())
	return errors.Join(os.WriteFile(c.files+".sql", script, 0o666), encode(data).write(c.files))
}

func runPeers(all []comparison) error {
	var running sync.WaitGroup
	turns, errs := make(chan struct{}, *jobs), make([]error, len(all)*len(peers))
	for i, c := range all {
		for p, peer := range peers {
			turns <- struct{}{}
			running.Go(func() {
				var err error
				if c.outcomes[1+p], err = peer.run(c.files); err != nil {
					errs[i*len(peers)+p] = fmt.Errorf("%s on %s: %w", c.problem, peer.program, err)
				}
				<-turns
			})
		}
	}
	running.Wait()
	return errors.Join(errs...)
}

func report(all []comparison) (disagreements error) {
	fmt.Println("| Problem | Answer | ChooseDB | Memory | Z3 | Memory | CBC | Memory |")
	fmt.Println("|---|---|--:|--:|--:|--:|--:|--:|")
	for _, c := range all {
		answer, cells := "", ""
		for _, o := range c.outcomes {
			took := fmt.Sprintf("%.3f s", o.seconds)
			switch {
			case o.answer == "":
				took = fmt.Sprintf("over %g s", limit.Seconds())
			case answer == "":
				answer = o.answer
			case answer != o.answer:
				took += " (" + o.answer + ")"
				disagreements = errors.Join(disagreements, fmt.Errorf("%s: the answers %s and %s differ", c.problem, answer, o.answer))
			}
			cells += fmt.Sprintf(" %s | %d MB |", took, o.bytes>>20)
		}
		fmt.Printf("| %s | %s |%s\n", c.problem, answer, cells)
	}
	return disagreements
}
