package shell

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dolthub/vitess/go/vt/sqlparser"
)

const (
	bareName = `[\pL\pM\pN_$]+`
	anyName  = "(?:" + bareName + "|`[^`\n]+`)"
)

var (
	namePattern  = regexp.MustCompile(anyName)
	plainName    = regexp.MustCompile(`^[A-Za-z_]\w*$`)
	lastWord     = regexp.MustCompile(bareName + `$`)
	qualifier    = regexp.MustCompile(`(` + anyName + `)\.$`)
	sourcePath   = regexp.MustCompile(`(?i)^\s*(?:source|\\\.)[ \t]+(.*)$`)
	wantsOption  = regexp.MustCompile(`(?i)\b(solve|specification)\s+\S+\s+with\s*\(([^()]*,)?\s*$`)
	wantsSpec    = regexp.MustCompile(`(?i)\b(solve|specification|(score|violations)\s+for)\s+$`)
	wantsTable   = regexp.MustCompile(`(?i)\b(from|join|into|update|table|describe)\s+$`)
	wantsSchema  = regexp.MustCompile(`(?i)\b(use|database)\s+$`)
	commandWords = []string{"exit", "help", "quit", "source", "vertical"}
)

// complete returns the word that ends at the cursor, and what could stand in its place.
func (n *names) complete(before, after string) (word string, candidates []string) {
	if match := sourcePath.FindStringSubmatch(before); match != nil {
		return completeFile(match[1])
	}
	word = lastWord.FindString(before)
	if strings.Count(before, "`")%2 == 1 {
		word = before[strings.LastIndexByte(before, '`'):]
	}
	lead, typed := strings.TrimSuffix(before, word), strings.ToLower(strings.TrimPrefix(word, "`"))
	offer := func(options []string, spell func(string) string) {
		for _, option := range options {
			if strings.HasPrefix(strings.ToLower(option), typed) {
				candidates = append(candidates, spell(option))
			}
		}
	}
	asName, asTyped := spelt, strings.ToUpper
	if strings.HasPrefix(word, "`") {
		asName = backticked
	} else if word != strings.ToUpper(word) {
		asTyped = strings.ToLower
	}
	mentioned := namePattern.FindAllString(strings.ToLower(lead+" "+after), -1)
	for i, name := range mentioned {
		mentioned[i] = strings.Trim(name, "`")
	}

	switch table := qualifier.FindStringSubmatch(lead); {
	case table != nil:
		offer(n.columnsOf(strings.ToLower(strings.Trim(table[1], "`")), mentioned), asName)
	case wantsOption.MatchString(lead):
		offer(solveOptions, strings.ToLower)
	case wantsSpec.MatchString(lead):
		offer(n.specifications, asName)
	case wantsTable.MatchString(lead):
		offer(n.tables, asName)
	case wantsSchema.MatchString(lead):
		offer(n.databases, asName)
	case strings.TrimSpace(lead) == "":
		offer(keywords, asTyped)
		offer(commandWords, asTyped)
	default:
		for _, table := range mentioned {
			offer(n.columns[table], asName)
		}
		if len(candidates) == 0 {
			for _, columns := range n.columns {
				offer(columns, asName)
			}
		}
		offer(n.tables, asName)
		if !strings.HasPrefix(word, "`") {
			offer(keywords, asTyped)
		}
	}
	slices.Sort(candidates)
	return word, slices.Compact(candidates)
}

// columnsOf takes a table's name, or an alias that follows one among the words of the entry.
func (n *names) columnsOf(name string, words []string) []string {
	words = slices.DeleteFunc(slices.Clone(words), func(word string) bool { return word == "as" })
	for i := 1; i < len(words); i++ {
		if columns, ok := n.columns[words[i-1]]; ok && words[i] == name {
			return columns
		}
	}
	return n.columns[name]
}

// spelt quotes a name unless the parser takes it bare.
func spelt(name string) string {
	if plainName.MatchString(name) {
		if _, err := sqlparser.Parse("SELECT " + name + " FROM " + name); err == nil {
			return name
		}
	}
	return backticked(name)
}

func completeFile(path string) (word string, candidates []string) {
	dir, word := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(dir)) // a folder that cannot be read has nothing to offer
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, word) {
			if entry.IsDir() {
				name += string(filepath.Separator)
			}
			candidates = append(candidates, name)
		}
	}
	return word, candidates
}

// sharedStart returns the longest start of all candidates, whatever their letter case.
func sharedStart(candidates []string) []rune {
	shared := []rune(candidates[0])
	for _, candidate := range candidates[1:] {
		other, n := []rune(candidate), 0
		for n < min(len(shared), len(other)) && strings.EqualFold(string(shared[n]), string(other[n])) {
			n++
		}
		shared = shared[:n]
	}
	return shared
}
