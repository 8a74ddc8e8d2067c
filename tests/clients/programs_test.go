package clients

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

const (
	python     = "/usr/bin/python3" // the one that Debian's packages are for
	mariadbJar = "/usr/share/java/mariadb-java-client.jar"
)

// need skips the test unless the command succeeds. CI sets CHOOSEDB_ALL_CLIENTS, so that nothing is skipped there.
func need(t *testing.T, what string, command ...string) {
	if err := exec.Command(command[0], command[1:]...).Run(); err == nil {
		return
	} else if os.Getenv("CHOOSEDB_ALL_CLIENTS") != "" {
		t.Fatalf("%s is not installed: %v", what, err)
	}
	t.Skipf("%s is not installed; .ci/run installs it", what)
}

func execute(ctx context.Context, input string, command ...string) (string, error) {
	ctx, stop := context.WithTimeout(ctx, 3*time.Minute)
	defer stop()
	c := exec.CommandContext(ctx, command[0], command[1:]...)
	c.Stdin, c.Env = strings.NewReader(input), append(os.Environ(), "MYSQL_PWD="+password)
	out, err := c.CombinedOutput()
	return string(out), err
}

// mariadb prepares with SQL's PREPARE, since the client cannot use the binary protocol.
func mariadb(t *testing.T, port string, prepared bool) (string, error) {
	need(t, "the mariadb client", "mariadb", "--version")
	command := []string{"mariadb", "--no-defaults", "--protocol=tcp", "--host=127.0.0.1", "--port=" + port, "--user=root", "--batch", "--skip-column-names"}
	var script strings.Builder
	for _, s := range steps {
		if !prepared {
			script.WriteString(s.inline() + ";\n")
			continue
		}
		name, using := "step", ""
		if strings.HasPrefix(s.text, "SOLVE ring") {
			name = "ring" // which cancelSolve looks for
		}
		for i, arg := range s.args {
			fmt.Fprintf(&script, "SET @a%d = %d;\n", i, arg)
			using += fmt.Sprintf(", @a%d", i)
		}
		fmt.Fprintf(&script, "PREPARE %s FROM '%s';\nEXECUTE %[1]s%[3]s;\n",
			name, strings.ReplaceAll(s.text, "'", "''"), strings.Replace(using, ",", " USING", 1))
	}
	return whileCancelling(t,
		func(text string) (string, error) { return execute(t.Context(), text, command...) },
		func(ctx context.Context) (string, error) { return execute(ctx, script.String(), command...) })
}

// program runs one of the programs in testdata. Each reads a step from each line: its text, then its arguments, with tabs between.
func program(t *testing.T, port string, prepared bool, command ...string) (string, error) {
	var input strings.Builder
	for _, s := range steps {
		if !prepared {
			s = step{text: s.inline()}
		}
		input.WriteString(s.text)
		for _, arg := range s.args {
			fmt.Fprintf(&input, "\t%d", arg)
		}
		input.WriteString("\n")
	}
	return execute(t.Context(), input.String(), append(command, port, fmt.Sprint(prepared))...)
}

func pyMySQL(t *testing.T, port string, prepared bool) (string, error) {
	need(t, "PyMySQL", python, "-c", "import pymysql")
	return program(t, port, prepared, python, "testdata/client.py")
}

func mysql2(t *testing.T, port string, prepared bool) (string, error) {
	need(t, "Node's mysql2 (on NODE_PATH)", "node", "-e", "require('mysql2')")
	return program(t, port, prepared, "node", "testdata/client.js")
}

func jdbc(t *testing.T, port string, prepared bool) (string, error) {
	need(t, "a JDK", "javac", "-version")
	need(t, "MariaDB's JDBC driver", "test", "-f", mariadbJar)
	return program(t, port, prepared, "java", "-XX:TieredStopAtLevel=1", "-cp", mariadbJar, "testdata/Client.java")
}
