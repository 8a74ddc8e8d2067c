package main

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/server"
)

const passwordVariable = "CHOOSEDB_ROOT_PASSWORD"

// serveFlags are the flags of serve. None takes a password, since anyone on the machine can read a command line.
type serveFlags struct {
	server.Options
	db                                                  database
	passwordFile, certificate, key, logLevel, logFormat string
}

func serveCommand() *cobra.Command {
	var f serveFlags
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve the database to MySQL clients",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if err := f.checkUsage(c); err != nil {
				return err
			}
			return failed(serve(c, &f))
		},
	}
	f.db.addFlags(command)
	flags := command.Flags()
	flags.StringVar(&f.Address, "listen", server.DefaultAddress, "listen on this `ADDRESS`; any but a loopback one needs a root password")
	flags.StringVar(&f.passwordFile, "root-password-file", "", "read root's password from this `FILE`, and not from $"+passwordVariable)
	flags.StringVar(&f.certificate, "tls-cert", "", "offer TLS with the certificate chain in this PEM `FILE`")
	flags.StringVar(&f.key, "tls-key", "", "the certificate's private key, as a PEM `FILE`")
	flags.BoolVar(&f.RequireTLS, "require-tls", false, "refuse clients that do not use TLS")
	flags.StringVar(&f.FilesDir, "files", "", "let SQL read and write the files under this `DIR`")
	flags.BoolVar(&f.LocalInfile, "local-infile", false, "allow LOAD DATA LOCAL")
	flags.IntVar(&f.MaxConnections, "max-connections", server.DefaultMaxConnections, "serve at most `N` connections at once")
	flags.IntVar(&f.MaxSolves, "max-solves", server.DefaultMaxSolves, "run at most `N` solves at once")
	flags.StringVar(&f.logLevel, "log-level", "info", "log from this `LEVEL` up: debug, info, warn or error")
	flags.StringVar(&f.logFormat, "log-format", "text", "log in this `FORMAT`: text or json")
	command.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	return command
}

// checkUsage also makes the logger.
func (f *serveFlags) checkUsage(command *cobra.Command) error {
	var level slog.Level
	switch {
	case f.MaxConnections < 1 || f.MaxSolves < 1:
		return errors.New("--max-connections and --max-solves must be at least 1")
	case f.RequireTLS && f.certificate == "":
		return errors.New("--require-tls needs --tls-cert and --tls-key")
	case level.UnmarshalText([]byte(f.logLevel)) != nil:
		return fmt.Errorf("--log-level cannot be %q: it takes debug, info, warn or error", f.logLevel)
	case f.logFormat == "text":
		f.Logger = slog.New(slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: level}))
	case f.logFormat == "json":
		f.Logger = slog.New(slog.NewJSONHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: level}))
	default:
		return fmt.Errorf("--log-format cannot be %q: it takes text or json", f.logFormat)
	}
	return nil
}

func (f *serveFlags) readSecrets() error {
	f.RootPassword = os.Getenv(passwordVariable)
	if f.passwordFile != "" {
		content, err := os.ReadFile(f.passwordFile)
		if err != nil {
			return fmt.Errorf("cannot read root's password: %w", err)
		}
		if f.RootPassword = strings.TrimRight(string(content), "\r\n"); f.RootPassword == "" {
			return fmt.Errorf("%s holds no password", f.passwordFile)
		}
	}
	if f.certificate != "" || f.key != "" {
		pair, err := tls.LoadX509KeyPair(f.certificate, f.key)
		if err != nil {
			return fmt.Errorf("cannot use --tls-cert and --tls-key: %w", err)
		}
		f.TLS = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}
	}
	return nil
}

func serve(command *cobra.Command, f *serveFlags) (err error) {
	if err := f.readSecrets(); err != nil {
		return err
	}
	signalled, restore := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
	defer restore()
	e, err := f.db.open(command, engine.Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	s, err := server.Start(e, f.Options)
	if errors.Is(err, server.ErrNoRootPassword) {
		return fmt.Errorf("%w; set %s or give --root-password-file", err, passwordVariable)
	} else if err != nil {
		return err
	}
	if f.logFormat == "json" {
		f.Logger.Info("listening", "address", s.Addr().String())
	} else {
		say(command.ErrOrStderr(), "choosedb: listening on %s", s.Addr())
	}
	<-signalled.Done()
	restore() // a second signal ends the process at once
	return s.Close()
}
