package shell

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

const (
	keptEntries   = 1000
	maxEntryBytes = 64 << 10
	ownerOnly     = 0o600
)

// secret matches more than it must: the words that come with a password, and the user:password@ of an address.
var secret = regexp.MustCompile(`(?i)identified|passw(or)?d|aes_(en|de)crypt|\w:[^\s@'"]+@`)

// history keeps each entry as one quoted line of a file. Shells that run at once all append to it.
type history struct {
	path    string // empty if nothing is saved
	entries []string
}

func historyPath() (string, error) {
	dir, err := os.Getenv("XDG_STATE_HOME"), error(nil)
	switch {
	case filepath.IsAbs(dir):
	case runtime.GOOS == "windows" || runtime.GOOS == "darwin":
		dir, err = os.UserConfigDir()
	default:
		dir, err = os.UserHomeDir()
		dir = filepath.Join(dir, ".local", "state")
	}
	return filepath.Join(dir, "choosedb", "history"), err
}

// load reads the file, or creates it. It skips lines that are damaged or not safe to show.
func (h *history) load(path string, harmless func(string) string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil // a link to /dev/null is the usual way to keep no history
	}
	if err := appendTo(path, ""); err != nil {
		return err
	}
	if err := os.Chmod(path, ownerOnly); err != nil {
		return err
	}
	saved, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	lines := strings.SplitAfter(string(saved), "\n")
	recent := lines[max(0, len(lines)-1-keptEntries):]
	for _, line := range recent {
		if entry, err := strconv.Unquote(strings.TrimSpace(line)); err == nil && entry == harmless(entry) {
			h.entries = append(h.entries, entry)
		}
	}
	h.path = path
	if len(lines) > 2*keptEntries {
		return os.WriteFile(path, []byte(strings.Join(recent, "")), ownerOnly)
	}
	return nil
}

func appendTo(path, text string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, ownerOnly)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Close())
}

// Write adds an entry. One that may hold a password is remembered only until the shell ends.
func (h *history) Write(entry string) (int, error) {
	entry = strings.TrimSpace(entry)
	h.entries = append(h.entries, entry)
	if h.path == "" || len(entry) > maxEntryBytes || secret.MatchString(entry) {
		return h.Len(), nil
	}
	return h.Len(), appendTo(h.path, strconv.Quote(entry)+"\n")
}

func (h *history) GetLine(i int) (string, error) {
	if i < 0 || i >= h.Len() {
		return "", fmt.Errorf("the history has no entry %d", i)
	}
	return h.entries[i], nil
}

func (h *history) Len() int  { return len(h.entries) }
func (h *history) Dump() any { return h.entries }
