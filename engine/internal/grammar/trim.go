package grammar

// Trim returns a statement from its first token to its last, without the semicolons at its end.
func Trim(text string) string {
	s := scanner{text: text}
	t := s.next()
	start, end := t.start, t.start
	for ; t.kind != endOfText; t = s.next() {
		if !t.isSymbol(';') {
			end = t.end()
		}
	}
	return text[start:end]
}
