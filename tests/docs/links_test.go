package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	inlineCode  = regexp.MustCompile("`[^`]*`")
	punctuation = regexp.MustCompile(`[^\pL\pN_ -]`)
)

func (p *page) links() (targets []string) {
	for _, line := range p.prose {
		for _, match := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(line, ""), -1) {
			if !strings.Contains(match[1], ":") {
				targets = append(targets, match[1])
			}
		}
	}
	return targets
}

// anchors names the headings as GitHub does.
func (p *page) anchors() (names []string) {
	for _, line := range p.prose {
		if strings.HasPrefix(line, "#") {
			title := strings.ToLower(strings.TrimLeft(line, "# "))
			names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(title, ""), " ", "-"))
		}
	}
	return names
}

func TestLinksResolve(t *testing.T) {
	for _, p := range pages(t) {
		for _, target := range p.links() {
			file, anchor, _ := strings.Cut(target, "#")
			path := p.path
			if file != "" {
				path = filepath.Join(filepath.Dir(p.path), file)
			}
			if _, err := os.Stat(path); err != nil {
				t.Errorf("%s: %v", p.path, err)
			} else if anchor != "" {
				if linked := readPage(t, path); !slices.Contains(linked.anchors(), anchor) {
					t.Errorf("%s: no heading for %s", p.path, target)
				}
			}
		}
	}
}

func TestReadmeListsEveryPage(t *testing.T) {
	readme := readPage(t, filepath.Join(root, "README.md"))
	for _, p := range pages(t) {
		if name := "docs/" + filepath.Base(p.path); p.path != readme.path && !slices.Contains(readme.links(), name) {
			t.Errorf("the README has no link to %s", name)
		}
	}
}
