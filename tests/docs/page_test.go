// Package docs tests the manual. It runs the code blocks of README.md and docs/*.md in the order of their page.
//
//   - A block fenced as sql must succeed, in the page's own database. Grammar and fragments take another fence.
//   - A comment such as "-- optimal, 10.15" after a statement states its status and objective.
//   - An output block shows the last table that the block before it printed. A cell "..." stands for any value.
//   - An error block holds part of the error with which the last statement before it must fail.
//   - SQL between the lines "<!-- setup" and "-->" runs unseen.
//   - A line "<!-- save NAME -->" writes the next block to that file, as the reader is asked to.
//   - In the README and the tutorial, the cd and choosedb lines of sh blocks run too, beside a copy of examples/.
//     After "choosedb shell --data DIR", the sql blocks use that folder.
package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const root = "../.."

type block struct {
	fence, text string
	line        int
	saveAs      string
	shown       *block // the output or error block that follows it
}

type page struct {
	path   string
	blocks []*block
	prose  []string // the lines outside blocks
}

var saveLine = regexp.MustCompile(`^<!-- save (\S+) -->$`)

func pages(t *testing.T) (all []page) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		all = append(all, readPage(t, path))
	}
	return all
}

func readPage(t *testing.T, path string) page {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	p := page{path: path}
	var open *block
	var closing, saveAs string
	for i, line := range strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n") {
		switch bare := strings.TrimSpace(line); {
		case open != nil && bare == closing:
			p.add(t, open)
			open = nil
		case open != nil:
			open.text += line + "\n"
		case strings.HasPrefix(bare, "```"):
			open, closing, saveAs = &block{fence: bare[3:], line: i + 1, saveAs: saveAs}, "```", ""
		case bare == "<!-- setup":
			open, closing = &block{fence: "sql", line: i + 1}, "-->"
		case saveLine.MatchString(bare):
			saveAs = saveLine.FindStringSubmatch(bare)[1]
		default:
			p.prose = append(p.prose, line)
		}
	}
	if open != nil {
		t.Fatalf("%s:%d: the block never ends", path, open.line)
	}
	return p
}

func (p *page) add(t *testing.T, b *block) {
	t.Helper()
	if b.fence != "output" && b.fence != "error" {
		p.blocks = append(p.blocks, b)
		return
	}
	if n := len(p.blocks); n > 0 {
		if last := p.blocks[n-1]; last.shown == nil && (last.fence == "sql" || last.fence == "sh" && p.runsCommands()) {
			last.shown = b
			return
		}
	}
	t.Fatalf("%s:%d: this %s follows no block that is run", p.path, b.line, b.fence)
}

func (p *page) runsCommands() bool {
	name := filepath.Base(p.path)
	return name == "README.md" || name == "tutorial.md"
}
