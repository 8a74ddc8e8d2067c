// Command repair measures how many rows a live specification moves for one small change, and how long it takes.
//
//	go run -tags gms_pure_go ./tests/bench/repair [-suite ../shared/suite/run] [PROBLEM]...
//
// A problem is a name of the suite's, under colouring/ or timetabling/.
package main

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/choosedb/choosedb/engine"
)

var (
	suite   = flag.String("suite", "../shared/suite/run", "the program that prints a problem's SQL")
	changes = flag.Int("changes", 21, "how many changes to make to each problem")
	seconds = flag.Float64("seconds", 60, "the time limit of the fresh solve")
	seed    = flag.Uint64("seed", 1, "the seed of the changes")
)

// family is a kind of problem, whose specification has its name.
type family struct {
	// solution gives for each row a key, the value that disturb needs, and all its choices.
	solution string
	// disturb returns an INSERT that the solution breaks.
	disturb func(rows []row, random *rand.Rand) (statement string, args []any)
}

type row struct{ key, value, choices string }

var families = map[string]family{
	"colouring": {
		"SELECT id, colour, colour FROM painted ORDER BY id",
		func(rows []row, random *rand.Rand) (string, []any) {
			for {
				if a, b := rows[random.IntN(len(rows))], rows[random.IntN(len(rows))]; a.key != b.key && a.value == b.value {
					return "INSERT INTO edge VALUES (?, ?)", []any{a.key, b.key}
				}
			}
		},
	},
	"timetabling": {
		"SELECT course, slot, CONCAT(slot, ' ', room) FROM timetable ORDER BY course, n",
		func(rows []row, random *rand.Rand) (string, []any) {
			lecture := rows[random.IntN(len(rows))]
			return "INSERT INTO unavailable VALUES (?, ?)", []any{lecture.key, lecture.value}
		},
	},
}

func main() {
	flag.Parse()
	log.SetFlags(0)
	problems := flag.Args()
	if len(problems) == 0 {
		problems = []string{"colouring/le450_15a:17", "colouring/planted100000:9", "timetabling/comp07"}
	}
	if *changes < 1 {
		log.Fatal("-changes must be at least 1")
	}
	fmt.Println("| Problem | Repaired | Rows moved, median | most | Repair, median | longest | Fresh solve | Ratio |")
	fmt.Println("|---|---|---|---|---|---|---|---|")
	for _, problem := range problems {
		if err := measure(context.Background(), problem); err != nil {
			log.Fatalf("%s: %v", problem, err)
		}
	}
}

func measure(ctx context.Context, problem string) (err error) {
	name, _, _ := strings.Cut(problem, "/")
	f, known := families[name]
	if !known {
		return errors.New("only colouring and timetabling can be measured")
	}
	script, err := exec.Command(*suite, "--sql", problem).Output()
	if err != nil {
		return err
	}
	e, err := engine.Open(engine.Options{})
	if err != nil {
		return err
	}
	db := e.DB()
	defer func() { err = errors.Join(err, db.Close(), e.Close()) }()
	session, err := e.NewSession()
	if err != nil {
		return err
	}
	if _, err := db.Exec(string(script)); err != nil {
		return err
	}
	began, limit := time.Now(), time.Duration(*seconds*float64(time.Second))
	result, err := session.Solve(ctx, name, engine.SolveOptions{TimeLimit: limit})
	if err != nil {
		return err
	}
	fresh := time.Since(began)
	if !result.Solved() {
		return fmt.Errorf("the fresh solve is %s", result.Status)
	}
	if _, err := db.Exec("START SPECIFICATION " + name + "; AWAIT SPECIFICATION " + name); err != nil {
		return err
	}

	random, repaired := rand.New(rand.NewPCG(*seed, 0)), 0
	var moved []int
	var times []time.Duration
	before, err := read(db, f.solution)
	if err != nil {
		return err
	}
	for range *changes {
		statement, args := f.disturb(before, random)
		began := time.Now()
		if _, err := db.Exec(statement, args...); err != nil {
			return err
		}
		if result, err = session.Await(ctx, name); err != nil {
			return err
		}
		times = append(times, time.Since(began))
		after, err := read(db, f.solution)
		if err != nil {
			return err
		}
		if !result.Solved() {
			break // each later change would meet this one too
		}
		repaired, moved, before = repaired+1, append(moved, differing(before, after)), after
	}
	if repaired == 0 {
		return fmt.Errorf("the first repair is %s", result.Status)
	}
	slices.Sort(moved)
	slices.Sort(times)
	median := times[len(times)/2]
	fmt.Printf("| %s | %d of %d | %d | %d | %v | %v | %v | %.0f |\n", problem, repaired, *changes, moved[len(moved)/2], slices.Max(moved),
		median.Round(10*time.Microsecond), slices.Max(times).Round(10*time.Microsecond), fresh.Round(time.Millisecond),
		fresh.Seconds()/median.Seconds())
	return nil
}

func read(db *sql.DB, query string) (all []row, err error) {
	rows, err := db.Query(query)
	if err != nil {
		return nil, err
	}
	for rows.Next() && err == nil {
		var r row
		err = rows.Scan(&r.key, &r.value, &r.choices)
		all = append(all, r)
	}
	return all, errors.Join(err, rows.Err(), rows.Close())
}

func differing(before, after []row) (count int) {
	for i := range before {
		if before[i] != after[i] {
			count++
		}
	}
	return count
}
