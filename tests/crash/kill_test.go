package crash

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/choosedb/choosedb/engine"
)

const childVariable = "CHOOSEDB_TEST_CHILD"

// order tells a child process where to work, and which steps are done. Without those it only holds the folder.
type order struct {
	Dir  string
	Done progress
}

func TestMain(m *testing.M) {
	if text := os.Getenv(childVariable); text != "" {
		fmt.Fprintln(os.Stderr, beChild(text))
		os.Exit(1)
	}
	os.Exit(m.Run())
}

// beChild prints a line for each acknowledged step. It ends only by an error, or with its parent.
func beChild(text string) error {
	var o order
	if err := json.Unmarshal([]byte(text), &o); err != nil {
		return err
	}
	fmt.Println("opening 0")
	e, err := engine.Open(engine.Options{Dir: o.Dir})
	if err != nil {
		return err
	}
	fmt.Println("open 0")
	ended := make(chan error)
	for _, w := range writers {
		if done, wanted := o.Done[w.name]; wanted {
			go func() {
				ended <- w.work(e, done, func(n int) bool {
					_, err := fmt.Println(w.name, n)
					return err == nil
				})
			}()
		}
	}
	go func() {
		_, err := io.Copy(io.Discard, os.Stdin)
		ended <- err
	}()
	return <-ended
}

type child struct {
	*exec.Cmd
	lines   *bufio.Scanner
	stderr  strings.Builder
	printed progress
}

func startChild(t *testing.T, o order) *child {
	text, err := json.Marshal(o)
	must(t, err)
	c := &child{Cmd: exec.CommandContext(t.Context(), os.Args[0]), printed: progress{}}
	maps.Copy(c.printed, o.Done)
	c.Env, c.Stderr = append(os.Environ(), childVariable+"="+string(text)), &c.stderr
	_, err = c.StdinPipe()
	must(t, err)
	stdout, err := c.StdoutPipe()
	must(t, err)
	c.lines = bufio.NewScanner(stdout)
	must(t, c.Start())
	return c
}

// readUntil reads up to the next line that starts with name, or to the end.
func (c *child) readUntil(t *testing.T, name string) {
	for c.lines.Scan() {
		var first string
		var n int
		_, err := fmt.Sscan(c.lines.Text(), &first, &n)
		must(t, err)
		if c.printed[first] = n; first == name {
			return
		}
	}
}

func (c *child) kill(t *testing.T) {
	killErr := c.Process.Kill()
	c.readUntil(t, "")
	if err := c.Wait(); killErr != nil || c.stderr.Len() > 0 {
		t.Fatalf("the child failed by itself: %v, %v\n%s", killErr, err, &c.stderr)
	}
}

func TestAKilledProcessLosesNothing(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(*seed, 0))
	pause := func(limit time.Duration) { time.Sleep(time.Duration(random.Int64N(int64(limit)))) }
	create(t, dir)
	done := progress{"notes": 0, "transfers": 0, "solves": 0}
	for round := range *rounds {
		c := startChild(t, order{dir, done})
		c.readUntil(t, "solves")
		pause(150 * time.Millisecond)
		c.kill(t)
		if round%2 == 1 { // a second crash, during the recovery from the first
			again := startChild(t, order{Dir: dir})
			again.readUntil(t, "opening")
			pause(25 * time.Millisecond)
			again.kill(t)
		}
		e := open(t, dir)
		done = recovered(t, e, c.printed)
		must(t, e.Close())
	}
	for name, steps := range done {
		if steps == 0 {
			t.Errorf("no %s were written", name)
		}
	}
	t.Logf("%d kills; steps: %v", *rounds, done)
}
