package main

import (
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
	"github.com/choosedb/choosedb/server"
)

func serveCommand() *cobra.Command {
	var dir, address string
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve the database to MySQL clients",
		Args:  cobra.NoArgs,
		RunE:  func(c *cobra.Command, _ []string) error { return failed(serve(c, dir, address)) },
	}
	addDataFlag(command, &dir)
	command.Flags().StringVar(&address, "listen", server.DefaultAddress, "listen on this loopback `ADDRESS`")
	return command
}

func serve(command *cobra.Command, dir, address string) (err error) {
	signalled, restore := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
	defer restore()
	e, err := engine.Open(engine.Options{Dir: dir})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	s, err := server.Start(e, server.Options{Address: address})
	if err != nil {
		return err
	}
	say(command.ErrOrStderr(), "choosedb: listening on %s", s.Addr())
	<-signalled.Done()
	restore() // a second signal ends the process at once
	return s.Close()
}
