package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/choosedb/choosedb/tests/bench/internal/baseline"
)

const (
	// startUp is how long Node may take to compile the solver and read the model, which is not counted.
	startUp = time.Minute
	// overrun is how far past the limit it may go. CP-SAT hands over nothing before its end.
	overrun = 5 * time.Second
)

// npmPeer is a solver that is built for WebAssembly, and driven by a script under peers/.
type npmPeer struct {
	cache, name, version, script string
	install                      bool
}

func (n npmPeer) folder() string { return filepath.Join(n.cache, n.name+"-"+n.version) }

func (n npmPeer) prepare(ctx context.Context) (string, error) {
	if _, err := exec.LookPath("node"); err != nil {
		return "", fmt.Errorf("%w; get it with: apt-get install nodejs npm", err)
	}
	if _, err := os.Stat(filepath.Join(n.folder(), "node_modules", n.name, "package.json")); err != nil {
		arguments := []string{"install", "--no-audit", "--no-fund", "--ignore-scripts", "--prefix", n.folder(), n.name + "@" + n.version}
		if !n.install {
			return "", fmt.Errorf("get it with the flag -install, or with: npm %s", strings.Join(arguments, " "))
		}
		log.Printf("npm %s", strings.Join(arguments, " "))
		if output, err := exec.CommandContext(ctx, "npm", arguments...).CombinedOutput(); err != nil {
			return "", fmt.Errorf("npm install: %w: %s", err, output)
		}
	}
	// The script lies beside the package, where Node looks for what it imports.
	err := os.WriteFile(filepath.Join(n.folder(), n.script), []byte(embeddedText("peers/"+n.script)), 0o666)
	return fmt.Sprintf("npm's %s %s, a WebAssembly build, which is slower than a native one", n.name, n.version), err
}

// event is a line of a script's output.
type event struct {
	Kind          string // start, solution or end
	Seconds, Cost float64
	Ones          []int // the variables that are not 0
	Proof         string
}

func (n npmPeer) runOnLP(ctx context.Context, in *instance, t terms) (outcome, error) {
	m := in.linear()
	return n.run(ctx, m, m.LP(), t)
}

func (n npmPeer) runOnJSON(ctx context.Context, in *instance, t terms) (outcome, error) {
	m := in.linear()
	text, err := json.Marshal(m.Model)
	if err != nil {
		return outcome{}, err
	}
	return n.run(ctx, m, text, t)
}

func (n npmPeer) run(ctx context.Context, m *model, text []byte, t terms) (o outcome, err error) {
	file, remove, err := scratch("model", text)
	if err != nil {
		return o, err
	}
	defer remove()
	p := peerRun{patience: startUp, command: []string{
		"node", filepath.Join(n.folder(), n.script), file, fmt.Sprint(t.limit.Seconds()), fmt.Sprint(t.seed),
	}}
	ended := false
	p.onLine = func(line string) time.Duration {
		var e event
		if json.Unmarshal([]byte(line), &e) != nil {
			return 0 // the solver's own output
		}
		switch e.Kind {
		case "start":
			return t.limit + overrun
		case "solution":
			o.found, o.picks, o.cost = true, m.decode(e.Ones), e.Cost/m.perUnit
			o.curve = append(o.curve, baseline.Point{Seconds: e.Seconds, Cost: o.cost})
		case "end":
			o.proof, o.seconds, ended = e.Proof, e.Seconds, true
			return time.Nanosecond // left alone, Node would finish compiling before it exits
		}
		return 0
	}
	if err = p.run(ctx); err == nil && !ended {
		o.seconds, err = (t.limit + overrun).Seconds(), p.unfinished()
	}
	return o, err
}
