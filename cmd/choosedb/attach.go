package main

import (
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/choosedb/choosedb/engine"
)

const attachPasswordVariable = "CHOOSEDB_ATTACH_PASSWORD_"

var (
	// credentials is all from a colon to the last @, since a password may hold any character.
	credentials = regexp.MustCompile(`(?s):\S.*@`)
	dsnLike     = regexp.MustCompile(`(?is)mysql://|:.*@((tcp[46]?|unix)[(/]|/)`)
	notInName   = regexp.MustCompile(`[^A-Z0-9]`)

	errAttachForm = errors.New("write --attach NAME=DSN, such as --attach 'hr=ann@tcp(HOST:3306)/staff'")
)

func hidePasswords(message string) string { return credentials.ReplaceAllString(message, ":***@") }

// attachFlags never quote a value in an error, since it may hold a password.
type attachFlags struct {
	pairs []string
	poll  time.Duration
}

// addTo must come after the command's Args is set.
func (f *attachFlags) addTo(command *cobra.Command) {
	command.Flags().StringArrayVar(&f.pairs, "attach", nil,
		"show a MySQL database under a name, as `NAME=DSN`; its password may be in $"+attachPasswordVariable+"NAME (repeatable)")
	command.Flags().DurationVar(&f.poll, "attach-poll", engine.DefaultPollInterval,
		"how often live specifications look for changes in attached tables")
	validate := command.Args
	command.Args = func(c *cobra.Command, args []string) error {
		malformed := func(pair string) bool {
			return !strings.Contains(pair, "=") || strings.HasSuffix(pair, "=") && strings.Count(pair, "=") == 1
		}
		if slices.ContainsFunc(args, dsnLike.MatchString) || slices.ContainsFunc(f.pairs, malformed) {
			return errAttachForm
		}
		if f.poll <= 0 {
			return errors.New("--attach-poll must be positive, such as 30s")
		}
		if validate == nil {
			return nil
		}
		return validate(c, args)
	}
}

func (f *attachFlags) apply(options *engine.Options) error {
	for _, pair := range f.pairs {
		name, dsn, ok := strings.Cut(pair, "=")
		if !ok {
			return errAttachForm
		}
		password := os.Getenv(attachPasswordVariable + notInName.ReplaceAllString(strings.ToUpper(name), "_"))
		options.Attach = append(options.Attach, engine.Attachment{Name: name, DSN: dsn, Password: password})
	}
	options.PollInterval = f.poll
	return nil
}
