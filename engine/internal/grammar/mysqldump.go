package grammar

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/choosedb/choosedb/internal/spec"
)

// These match statements as mysqldump and mariadb-dump write them.
var (
	dumpOpening = regexp.MustCompile(`^/\*!\d{5} SET @(OLD_|saved_)`)
	dumpNames   = regexp.MustCompile(`^SET NAMES (\w+)`)
	// dumpChore is for a server's locks, index building and replication. It would only bring a warning here.
	dumpChore = regexp.MustCompile("^(LOCK TABLES `.*` WRITE$|ALTER TABLE `.*` (DIS|EN)ABLE KEYS$|SET @@GLOBAL.GTID_PURGED=)")
	// dumpFunction is the first statement about a stored function.
	dumpFunction  = regexp.MustCompile(`^(DROP|CREATE( DEFINER=\S+)?) FUNCTION `)
	noEncryption  = regexp.MustCompile(`^(CREATE DATABASE .*) DEFAULT ENCRYPTION='N'$`)
	mariaUnicode  = regexp.MustCompile(`^(utf8mb[34])_uca1400(?:_nopad)?_(ai_ci|as_ci|as_cs)$`)
	mariaTextType = map[string]string{"uuid": "char(36)", "inet4": "varchar(15)", "inet6": "varchar(45)"}
)

// generatedTable holds a table's columns in order, and which of them are generated.
type generatedTable struct{ columns, generated []string }

// translate returns a dump's statement as ChooseDB takes it, or no text if there is nothing to do.
func (l *Loader) translate(statement spec.Text) (spec.Text, error) {
	if (&scanner{text: statement.SQL}).next().isAny("INSERT", "REPLACE") {
		statement.SQL = l.withoutGeneratedValues(statement.SQL)
		return statement, nil
	}
	text := withoutMarkers(statement.SQL)
	statement.At = advance(statement.At, text[:(&scanner{text: text}).next().start])
	text = noEncryption.ReplaceAllString(Trim(text), "$1")
	switch names := dumpNames.FindStringSubmatch(text); {
	case dumpChore.MatchString(text):
		text = ""
	case dumpFunction.MatchString(text):
		return statement, &spec.Error{At: statement.At, Err: errors.New(
			"ChooseDB has no stored functions: take this one out of the dump, or dump without --routines")}
	case names != nil:
		if l.codePage = names[1]; strings.HasPrefix(l.codePage, "utf8") || l.codePage == "binary" {
			l.codePage = ""
		}
	case strings.HasPrefix(text, "USE "):
		clear(l.generated)
	case strings.HasPrefix(text, "CREATE TABLE "):
		text = l.translateTable(text)
	}
	statement.SQL = withOurCollations(text)
	return statement, nil
}

// withoutMarkers blanks each /*!50001 and its */, so that a definition is stored as plain SQL.
func withoutMarkers(text string) string {
	e, scan := editor{text: text}, scanner{text: text}
	for t := scan.next(); t.kind != endOfText; t = scan.next() {
		if t.kind == codeMarker {
			e.replace(t.start, t.end(), strings.Repeat(" ", len(t.text)))
		}
	}
	return e.result()
}

// withOurCollations puts MySQL's Unicode collations in the place of MariaDB's.
func withOurCollations(text string) string {
	e, scan := editor{text: text}, scanner{text: text}
	for t := scan.next(); t.kind != endOfText; t = scan.next() {
		switch name := mariaUnicode.FindStringSubmatch(t.text); {
		case t.is("UTF8MB4_NOPAD_BIN"):
			e.replace(t.start, t.end(), "utf8mb4_0900_bin")
		case name == nil:
		case name[1] == "utf8mb4":
			e.replace(t.start, t.end(), "utf8mb4_0900_"+name[2])
		case name[2] == "ai_ci":
			e.replace(t.start, t.end(), "utf8mb3_unicode_520_ci")
		}
	}
	return e.result()
}

// translateTable respells MariaDB's own types, and notes the generated columns.
func (l *Loader) translateTable(text string) string {
	e, scan := editor{text: text}, scanner{text: text}
	var name string
	var table generatedTable
	var before token
	for t, depth := scan.next(), 0; t.kind != endOfText; before, t = t, scan.next() {
		switch {
		case t.isSymbol('('):
			depth++
		case t.isSymbol(')'):
			depth--
		case t.kind == backticked && name == "":
			name = t.text
		case depth != 1:
		case t.kind == backticked && (before.isSymbol('(') || before.isSymbol(',')):
			table.columns = append(table.columns, t.text)
			ahead := scan
			if kind := ahead.next(); strings.HasPrefix(text[kind.start:], "year(4)") {
				e.replace(kind.end(), kind.end()+len("(4)"), "")
			} else if ours, ok := mariaTextType[kind.text]; ok {
				e.replace(kind.start, kind.end(), ours)
			}
		case t.is("ALWAYS") && before.is("GENERATED") && len(table.columns) > 0:
			table.generated = append(table.generated, table.columns[len(table.columns)-1])
		}
	}
	if l.generated == nil {
		l.generated = map[string]generatedTable{}
	}
	if delete(l.generated, name); len(table.generated) > 0 {
		l.generated[name] = table
	}
	return e.result()
}

// withoutGeneratedValues puts DEFAULT for the values that mariadb-dump gives to generated columns.
func (l *Loader) withoutGeneratedValues(text string) string {
	scan := scanner{text: text}
	t := scan.next()
	for t.isAny("INSERT", "REPLACE", "DELAYED", "IGNORE", "INTO") {
		t = scan.next()
	}
	table, ok := l.generated[t.text]
	if !ok {
		return text
	}
	columns := table.columns
	if t = scan.next(); t.isSymbol('(') {
		columns = nil
		for t = scan.next(); t.kind == backticked || t.isSymbol(',') || t.isSymbol(')'); t = scan.next() {
			if t.kind == backticked {
				columns = append(columns, t.text)
			}
		}
	}
	if !t.is("VALUES") {
		return text
	}
	e := editor{text: text}
	depth, column, start := 0, 0, 0
	for t = scan.next(); t.kind != endOfText && (depth > 0 || t.kind == symbol); t = scan.next() {
		if depth == 1 && (t.isSymbol(',') || t.isSymbol(')')) {
			if column < len(columns) && slices.Contains(table.generated, columns[column]) {
				e.replace(start, t.start, "DEFAULT")
			}
			column, start = column+1, t.end()
		}
		if t.isSymbol(')') {
			depth--
		} else if t.isSymbol('(') {
			if depth++; depth == 1 {
				column, start = 0, t.end()
			}
		}
	}
	return e.result()
}
