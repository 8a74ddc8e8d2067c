package binding

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/internal/spec"
)

// wordError is a mistake at some word of an element.
type wordError struct {
	word string
	err  error
}

func (e *wordError) Error() string { return e.err.Error() }

var (
	nearWord    = regexp.MustCompile(`(?s)at position (\d+)(?: near '(.*?)'(?:$|[;:,. ]))?`)
	quotedWord  = regexp.MustCompile("[\"'`]([^\"'`]+)[\"'`]")
	naming      = regexp.MustCompile(`(?i)\bAS\s+$`)
	trailerWord = regexp.MustCompile(`not found: (\S+)`)
)

// syntaxMistake places a parser's error in text, which the parser saw after lead other bytes.
func syntaxMistake(element *spec.Element, text spec.Text, lead int, err error) error {
	match := nearWord.FindStringSubmatch(err.Error())
	if match == nil {
		return element.Mistake(text.At, err)
	}
	var offset int
	_, _ = fmt.Sscan(match[1], &offset) // the pattern admits only digits
	offset = max(0, min(offset-lead, len(text.SQL)))
	// The parser's position is somewhat past the word that it names.
	if at := strings.LastIndex(strings.ToLower(text.SQL[:offset]), strings.ToLower(match[2])); at >= 0 && match[2] != "" {
		offset = at
	}
	message := strings.Replace(err.Error(), " at position "+match[1], "", 1)
	return element.Mistake(text.PositionOf(offset), errors.New(message))
}

// bindingMistake places an error of name or type resolution at the word that it names, and adds advice.
func bindingMistake(element *spec.Element, err error) error {
	var placed *spec.Error
	if errors.As(err, &placed) {
		return err
	}
	var word string
	var named *wordError
	if errors.As(err, &named) {
		word, err = named.word, named.err
	} else if match := trailerWord.FindStringSubmatch(err.Error()); match != nil {
		word = match[1]
	} else if matches := quotedWord.FindAllStringSubmatch(err.Error(), -1); matches != nil {
		word = matches[0][1]
		if sql.ErrTableColumnNotFound.Is(err) {
			word = matches[len(matches)-1][1]
		}
	}
	switch {
	case sql.ErrTableNotFound.Is(err) && strings.Contains(strings.ToLower(element.Body.SQL), strings.ToLower(word)+"."):
		err = fmt.Errorf("%w; check that it is in a FROM around its columns, and that a column in HAVING is also selected or grouped by", err)
	case sql.ErrTableNotFound.Is(err):
		err = fmt.Errorf("%w; check its spelling, or create it before the specification", err)
	case (sql.ErrColumnNotFound.Is(err) || sql.ErrTableColumnNotFound.Is(err)) && element.Kind == spec.ChooseView:
		err = fmt.Errorf("%w; check its spelling, and note that a choose view cannot read its own chosen columns: test those in a CHECK", err)
	case sql.ErrColumnNotFound.Is(err) || sql.ErrTableColumnNotFound.Is(err):
		err = fmt.Errorf("%w; check its spelling, and that its table is in a FROM around it", err)
	case sql.ErrAmbiguousColumnName.Is(err):
		err = fmt.Errorf("%w; put its table's name before it", err)
	}
	return element.Mistake(element.Body.PositionOf(findWord(element.Body.SQL, word)), err)
}

// findWord returns the offset of the first whole word like word that is not being given as a name, or 0.
func findWord(text, word string) int {
	pattern, err := regexp.Compile(`(?i)(?:^|[^\pL\pN_$])(` + regexp.QuoteMeta(word) + `)(?:$|[^\pL\pN_$])`)
	if word == "" || err != nil {
		return 0
	}
	for _, match := range pattern.FindAllStringSubmatchIndex(text, -1) {
		if !naming.MatchString(text[max(0, match[2]-16):match[2]]) {
			return match[2]
		}
	}
	return 0
}
