package grammar

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

// load returns each statement after the number of its line.
func load(r io.Reader) (all []string, _ error) {
	for loader := NewLoader(r); ; {
		statement, err := loader.Next()
		if errors.Is(err, io.EOF) {
			return all, nil
		}
		if err != nil {
			return all, err
		}
		all = append(all, fmt.Sprint(statement.At.Line, " ", statement.SQL))
	}
}

const dumpStart = "/*!40101 SET @OLD_A=1 */;"

var scriptsAsSaved = map[string]string{
	"DO\u00A0'\u00A0'": "1 DO '\u00A0'",
	"-- a\rDO 1; # b\rDO -- c\r2;\r\nDO\r\n'\r\n';\x1a":                           "2 DO 1|3 DO -- c\n2|5 DO\n'\r\n'",
	"DO 1;\n\uFEFFDO 2;\uFEFF-- a\n":                                              "1 DO 1|2 DO 2",
	"delimiter //\nDO '//' /* // */ //\nDO 1; DO 2//\nDELIMITER ;\nDO 3; // c":    "2 DO '//'|3 DO 1|3 DO 2|5 DO 3",
	"DELIMITER $$ -- a\r\nCREATE PROCEDURE p() BEGIN DO 1; END$$\r\nDO 2 -- $$\n": "2 CREATE PROCEDURE p() BEGIN DO 1; END|3 DO 2",
	"DELIMITER ';;'\nDO 1;;DO 2;;\nDELIMITER ;":                                   "2 DO 1|2 DO 2",
	"SELECT 1 AS\ndelimiter;":                                                     "1 SELECT 1 AS\ndelimiter",
	"\nDELIMITER\nDO 1":                                                           "line 2, column 1: DELIMITER takes a short mark such as // or $$, on a line of its own",
	"-- \xe9\nDO _binary'\xff\\0\\Z''\\%\r\n'":                                    "2 DO _binary x'ff001a275c250d0a'",
	"INSERT INTO t VALUES\n('\xe9')":                                              "line 2, column 3: the byte 0xE9 is not UTF-8: save the script as UTF-8, or write _binary before a string of bytes",
	dumpStart + "/*!40101 SET NAMES latin1 */;\nINSERT INTO t VALUES ('\xe9')": "1 SET @OLD_A=1|1 SET NAMES latin1|" +
		"line 2, column 24: the byte 0xE9 is not UTF-8: the dump is in latin1; make it again with --default-character-set=utf8mb4",
	dumpStart + "/*!50003 DROP FUNCTION IF EXISTS `f` */": "1 SET @OLD_A=1|" +
		"line 1, column 35: ChooseDB has no stored functions: take this one out of the dump, or dump without --routines",
	dumpStart + "CREATE TABLE `t` (`a` uuid, `b` year(4) GENERATED ALWAYS AS (1)) COLLATE=utf8mb4_uca1400_ai_ci;" +
		"INSERT INTO `t` (`b`, `a`) VALUES (1,'\xff'),(-2,',')": "1 SET @OLD_A=1|" +
		"1 CREATE TABLE `t` (`a` char(36), `b` year GENERATED ALWAYS AS (1)) COLLATE=utf8mb4_0900_ai_ci|" +
		"1 INSERT INTO `t` (`b`, `a`) VALUES (DEFAULT, x'ff'),(DEFAULT,',')",
}

func TestScriptsAsSaved(t *testing.T) {
	for text, want := range scriptsAsSaved {
		all, err := load(strings.NewReader(text))
		if err != nil {
			all = append(all, err.Error())
		}
		if got := strings.Join(all, "|"); got != want {
			t.Errorf("%q:\ngot  %q\nwant %q", text, got, want)
		}
	}
}

func TestDelimiterDoesNotReadAhead(t *testing.T) {
	broken := errors.New("read too far")
	all, err := load(io.MultiReader(strings.NewReader("DELIMITER |\nDO 1|"), iotest.ErrReader(broken)))
	if len(all) != 1 || !errors.Is(err, broken) {
		t.Fatalf("got %q, %v", all, err)
	}
}
