package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/server"
)

func TestAttachKeepsThePasswordOutOfSight(t *testing.T) {
	e, err := engine.Open(engine.Options{})
	require.NoError(t, err)
	defer func() { require.NoError(t, e.Close()) }()
	remote, err := server.Start(e, server.Options{Address: "127.0.0.1:0", RootPassword: "sesame"})
	require.NoError(t, err)
	defer func() { require.NoError(t, remote.Close()) }()
	place := "@tcp(" + remote.Addr().String() + ")/main"
	run := func(args ...string) (int, string) {
		var out strings.Builder
		return execute(args, strings.NewReader("SHOW TABLES FROM my_hr; SHOW DATABASES;"), &out, &out), out.String()
	}

	t.Setenv("CHOOSEDB_ATTACH_PASSWORD_MY_HR", "sesame")
	code, out := run("run", "--attach", "my_hr=root"+place, "-")
	require.Zero(t, code, out)
	require.Contains(t, out, "my_hr")

	dsn := "root:sesame2" + place
	for _, args := range [][]string{
		{"run", "--attach", "hr=" + dsn, "-"}, {"run", "--attach", dsn, "-"}, {"run", "--attach", dsn + "?tls=false", "-"},
		{"run", "--attach", "hr", dsn}, {"run", "--attach", "hr=", dsn}, {"run", "hr=" + dsn}, {"run", "-attach=hr=" + dsn, "-"},
		{"run", "--attach-poll", "hr=" + dsn, "-"}, {"run", "--atach=hr=" + dsn, "-"}, {"run", "--attach:hr:" + dsn, "-"},
	} {
		code, out := run(args...)
		require.NotZero(t, code, args)
		require.NotContains(t, out, "sesame", args)
	}
}
