// Database measures ChooseDB's server beside MariaDB's, both with their default durability, and prints a Markdown
// table. It exits with status 1 if a target is missed. It needs Linux and Debian's mariadb-server.
//
//	go build -tags gms_pure_go ./cmd/choosedb
//	go run ./tests/bench/database -choosedb ./choosedb
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

var (
	program  = flag.String("choosedb", "choosedb", "the choosedb `program`")
	rowCount = flag.Int("rows", 1_000_000, "rows of the large load; the small one has a tenth of them")
	batch    = flag.Int("batch", 1000, "rows in each INSERT")
	reads    = flag.Int("reads", 50_000, "point reads of each kind")
	clients  = flag.Int("clients", 64, "clients that work during the solve")
	duration = flag.Duration("duration", time.Minute, "how long they work; 0 leaves that part out")
)

func main() {
	flag.Parse()
	if flag.NArg() > 0 || *rowCount < 10 || min(*batch, *reads, *clients) < 1 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "database:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) (err error) {
	dir, err := os.MkdirTemp("", "choosedb-bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	ours, err := startChooseDB(ctx, dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, ours.stop()) }()
	theirs, err := startMariaDB(ctx, dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, theirs.stop()) }()
	r := report{ours: ours, theirs: theirs}
	return r.print(ctx)
}

type report struct {
	ours, theirs *server
	missed       bool
}

func (r *report) print(ctx context.Context) error {
	var version string
	if err := r.theirs.db.QueryRowContext(ctx, "SELECT SUBSTRING_INDEX(VERSION(), '-', 1)").Scan(&version); err != nil {
		return err
	}
	fmt.Printf("| Work | ChooseDB (server CPU) | MariaDB %s (server CPU) | Ratio (CPU) | Target |\n|---|---|---|---|---|\n", version)
	var loads []cost
	for _, t := range []table{{"small", *rowCount / 10}, {"large", *rowCount}} {
		ours, err := r.compare(ctx, fmt.Sprintf("Load %d keyed rows, %d to a statement", t.rows, *batch), t.load)
		if err == nil {
			err = errors.Join(t.verify(ctx, r.ours.db), t.verify(ctx, r.theirs.db))
		}
		if err != nil {
			return err
		}
		loads = append(loads, ours)
	}
	fmt.Printf("| The larger load against the smaller | | | %s |\n", r.ratio(loads[1], loads[0], 14))
	large := table{"large", *rowCount}
	if _, err := r.compare(ctx, fmt.Sprintf("%d point reads, as text", *reads), large.readByText); err != nil {
		return err
	}
	if _, err := r.compare(ctx, fmt.Sprintf("%d point reads, prepared", *reads), large.readPrepared); err != nil {
		return err
	}
	if *duration > 0 {
		if err := r.printCrowds(ctx); err != nil {
			return err
		}
	}
	if r.missed {
		return errors.New("a target was missed")
	}
	return nil
}

func (r *report) compare(ctx context.Context, title string, w work) (cost, error) {
	ours, err := r.ours.measure(ctx, w)
	if err != nil {
		return cost{}, err
	}
	theirs, err := r.theirs.measure(ctx, w)
	if err != nil {
		return cost{}, err
	}
	fmt.Printf("| %s | %s | %s | %s |\n", title, ours, theirs, r.ratio(ours, theirs, 3))
	return ours, nil
}

func (r *report) printCrowds(ctx context.Context) error {
	ours, err := crowdDuringSolve(ctx, r.ours.db)
	if err != nil {
		return err
	}
	theirs, err := crowd(ctx, r.theirs.db)
	if err != nil {
		return err
	}
	fmt.Printf("| %d clients for %s, ChooseDB also solving | %s | %s | | no error, no lost row: %s |\n",
		*clients, *duration, ours, theirs, r.verdict(ours.errors == 0 && ours.lost == 0))
	return nil
}

// ratio returns the last two cells of a row.
func (r *report) ratio(a, b cost, target float64) string {
	wall := a.wall.Seconds() / b.wall.Seconds()
	return fmt.Sprintf("%.1f (%.1f) | at most %g: %s", wall, a.cpu.Seconds()/b.cpu.Seconds(), target, r.verdict(wall <= target))
}

func (r *report) verdict(met bool) string {
	if met {
		return "met"
	}
	r.missed = true
	return "missed"
}
