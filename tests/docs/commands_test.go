package docs

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

var binaryFolder string

func TestMain(m *testing.M) {
	var err error
	if binaryFolder, err = os.MkdirTemp("", "choosedb-docs"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(binaryFolder) }()
	m.Run()
}

var build = sync.OnceValue(func() error {
	command := exec.Command("go", "build", "-tags", "gms_pure_go", "-ldflags", "-s -w", "-o", binaryFolder, root+"/cmd/choosedb")
	if said, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, said)
	}
	return nil
})

// runCommands returns the table that the last command printed last.
func (r *reader) runCommands(text string) (last table, err error) {
	for line := range strings.Lines(strings.ReplaceAll(text, "\\\n", " ")) {
		switch words := strings.Fields(line); {
		case len(words) == 2 && words[0] == "cd":
			r.folder = filepath.Join(r.folder, words[1])
		case len(words) > 1 && words[0] == "choosedb":
			if last, err = r.runCommand(line); err != nil {
				return nil, err
			}
			if i := slices.Index(words, "--data"); words[1] == "shell" && i > 0 {
				r.data = filepath.Join(r.folder, words[i+1])
			}
		}
	}
	return last, nil
}

func (r *reader) runCommand(line string) (table, error) {
	if _, err := exec.LookPath("sh"); err != nil {
		r.Skip("the page's commands need sh")
	}
	r.must(build())
	r.disconnect() // one process uses a folder at a time
	var complaints strings.Builder
	command := exec.CommandContext(r.Context(), "sh", "-c", line)
	command.Dir, command.Stderr = r.folder, &complaints
	command.Env = append(os.Environ(), "HOME="+r.TempDir(), "PATH="+binaryFolder+string(os.PathListSeparator)+os.Getenv("PATH"))
	printed, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s%w\n%s%s", line, err, printed, complaints.String())
	}
	words := strings.Fields(line)
	for i, word := range words[:len(words)-1] {
		if word == "--output" || word == "--report" {
			if file, err := os.Stat(filepath.Join(r.folder, words[i+1])); err != nil || file.Size() == 0 {
				return nil, fmt.Errorf("%swrote nothing to %s", line, words[i+1])
			}
		}
	}
	return lastTable(string(printed)), nil
}
