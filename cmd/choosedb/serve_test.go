package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestServeRefusesBadFlags(t *testing.T) {
	t.Setenv(passwordVariable, "")
	empty := filepath.Join(t.TempDir(), "empty")
	if err := os.WriteFile(empty, []byte("\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, flags := range map[string][]string{
		passwordVariable:    {"--listen", "192.0.2.1:0"},
		"holds no password": {"--root-password-file", empty},
		"needs --tls-cert":  {"--require-tls"},
		"cannot use --tls":  {"--tls-cert", empty, "--tls-key", empty},
		"at least 1":        {"--max-solves", "0"},
		"--log-level":       {"--log-level", "loud"},
	} {
		command := serveCommand()
		command.SilenceErrors, command.SilenceUsage = true, true
		// A folder that is missing keeps the server from listening, should a mistake go unnoticed.
		command.SetArgs(append(flags, "--files", empty+"-not"))
		if err := command.Execute(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", flags, err)
		}
	}
}

func TestRootPasswordSources(t *testing.T) {
	t.Setenv(passwordVariable, "from the environment")
	file := filepath.Join(t.TempDir(), "password")
	if err := os.WriteFile(file, []byte("from a file \r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, f := range map[string]serveFlags{"from the environment": {}, "from a file ": {passwordFile: file}} {
		if err := f.readSecrets(); err != nil || f.RootPassword != want {
			t.Errorf("got %q, %v; want %q", f.RootPassword, err, want)
		}
	}
}
