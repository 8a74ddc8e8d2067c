package scripttest

import (
	"encoding/xml"
	"fmt"
	"strings"
	"time"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Time     string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// JUnit returns results as JUnit's XML, with a case for each script. What XML cannot hold becomes U+FFFD.
func JUnit(results []Result) ([]byte, error) {
	seconds := func(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }
	suite, total := junitSuite{Name: "choosedb", Tests: len(results)}, time.Duration(0)
	for _, r := range results {
		c := junitCase{Name: r.Path, Class: suite.Name, Time: seconds(r.Elapsed)}
		if r.Err != nil {
			c.Error = &junitProblem{r.Err.Error(), r.Details()}
			suite.Errors++
		} else if r.Failed() {
			first, _, _ := strings.Cut(r.Differences[0], "\n")
			c.Failure = &junitProblem{first, r.Details()}
			suite.Failures++
		}
		suite.Cases, total = append(suite.Cases, c), total+r.Elapsed
	}
	suite.Time = seconds(total)
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	return []byte(xml.Header + string(text) + "\n"), err
}
