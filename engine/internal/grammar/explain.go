package grammar

import "strings"

// ExplainedQuery returns the query of an EXPLAIN REWRITES, or "" for any other statement. A comment stands in for
// the two words, so that each position is that in text.
func ExplainedQuery(text string) (string, error) {
	s := scanner{text: text}
	first := s.next()
	if !first.isAny("EXPLAIN", "DESCRIBE", "DESC") {
		return "", nil
	}
	second, third := s.next(), s.next()
	if !second.is("REWRITES") || third.kind == endOfText || third.isSymbol(';') || third.isSymbol('.') {
		return "", nil // it may describe a table called rewrites
	}
	if !third.isAny("SELECT", "WITH", "UPDATE", "DELETE") && !third.isSymbol('(') {
		return "", mistake(text, third.start, "expected SELECT, UPDATE or DELETE, but found %s", describe(third))
	}
	return text[:first.start] + "/*" + strings.Repeat(" ", second.end()-first.start-len("/**/")) + "*/" + text[second.end():], nil
}
