package scripttest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/choosedb/choosedb/engine"
)

// Options says how to run a script.
type Options struct {
	Update    bool
	Functions map[string]engine.Function
}

// Result is what came of one script.
type Result struct {
	Path        string
	Differences []string // a diff for each step whose output is not the expected one
	Updated     bool     // the file now expects what it gave
	Err         error    // the script could not be read, run to its end or updated
	Elapsed     time.Duration
}

// Failed reports whether the script is in need of attention.
func (r Result) Failed() bool { return r.Err != nil || len(r.Differences) > 0 && !r.Updated }

// Details returns the differences and the error.
func (r Result) Details() string {
	text := strings.Join(r.Differences, "")
	if r.Err != nil {
		text += r.Err.Error() + "\n"
	}
	return text
}

// Run runs a script on a new database.
func Run(ctx context.Context, path string, options Options) Result {
	began, r := time.Now(), Result{Path: path}
	r.Err = r.run(ctx, options)
	r.Elapsed = time.Since(began)
	return r
}

func (r *Result) run(ctx context.Context, options Options) (err error) {
	s, err := new(reader).read(r.Path)
	if err != nil {
		return err
	}
	p := &player{options: engine.Options{Functions: options.Functions}, current: "main"}
	if s.has(func(s *step) bool { return s.verb == "reopen" }) {
		if p.options.Dir, err = os.MkdirTemp("", "choosedb-test-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(p.options.Dir)) }()
	}
	defer func() { err = errors.Join(err, p.close()) }()
	changed := map[*step][]string{}
	for _, step := range s.steps {
		got, err := p.play(ctx, s, step)
		if err != nil {
			return s.blame(step, err)
		}
		if shown, written := align(step.expected, got); !slices.Equal(shown, step.expected) {
			changed[step] = written
			r.Differences = append(r.Differences,
				fmt.Sprintf("%s:%d: the output differs (- expected, + got)\n%s", s.path, max(1, step.line), diff(step.expected, shown)))
		}
	}
	if options.Update && len(changed) > 0 {
		err = s.save(s.rewritten(changed))
		r.Updated = err == nil
	}
	return err
}
