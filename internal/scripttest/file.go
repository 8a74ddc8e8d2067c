package scripttest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/choosedb/choosedb/internal/textfile"
)

// decode returns a file's text, and the encoding that gives its bytes back.
func decode(data []byte) (string, textfile.Encoding, error) {
	reader, err := textfile.Decode(bytes.NewReader(data), textfile.Options{Invalid: textfile.Windows1252})
	if err != nil {
		return "", textfile.Encoding{}, err
	}
	text, err := io.ReadAll(reader)
	return string(text), reader.Encoding(), err
}

// save replaces the script's file in one step. A symbolic link keeps pointing to it.
func (s *script) save(text string) (err error) {
	data, err := s.encoding.Encode(text)
	if err != nil {
		return fmt.Errorf("%s: its encoding cannot hold the new output; save it as UTF-8", s.path)
	}
	path, err := filepath.EvalSymlinks(s.path)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	current, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if read, err := s.encoding.Encode(strings.Join(s.lines, "")); err != nil || !bytes.Equal(read, current) {
		return fmt.Errorf("%s has broken characters or was edited while it ran, and is not updated", s.path)
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".update-*")
	if err != nil {
		return err
	}
	_, err = draft.Write(data)
	if err = errors.Join(err, draft.Chmod(info.Mode().Perm()), draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft.Name()))
	}
	return nil
}

// Find returns the files among paths, and the tests in and below the folders among them.
func Find(paths []string) (all []string, _ error) {
	named := map[string]bool{}
	for _, root := range paths {
		info, err := os.Stat(root)
		if err != nil {
			return nil, err
		}
		found := []string{filepath.Clean(root)}
		if !info.IsDir() {
			named[found[0]] = true
		} else if found, err = search(root); err != nil {
			return nil, err
		}
		for _, path := range found {
			if !slices.Contains(all, path) {
				all = append(all, path)
			}
		}
	}
	parts := Parts(all)
	return slices.DeleteFunc(all, func(path string) bool { return parts[path] && !named[path] }), nil
}

func search(root string) (found []string, _ error) {
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		hidden := err == nil && path != "." && strings.HasPrefix(entry.Name(), ".")
		switch {
		case err != nil:
			return fmt.Errorf("in %s: %w", root, err)
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && strings.EqualFold(filepath.Ext(path), ".sql"):
			found = append(found, filepath.Join(root, path))
		}
		return nil
	})
	if err == nil && found == nil {
		err = fmt.Errorf("there is no .sql file in the folder %s", root)
	}
	return found, err
}

// Parts tells which scripts are no tests: those that expect nothing, and that another of them includes.
func Parts(paths []string) map[string]bool {
	absolute := func(path string) string {
		if whole, err := filepath.Abs(path); err == nil {
			return whole
		}
		return path
	}
	silent := map[string]bool{}
	for _, path := range paths {
		s, err := new(reader).read(path)
		if err != nil {
			continue // running it says why
		}
		for _, each := range s.steps {
			if part := each.included; part != nil {
				silent[absolute(part.path)] = !slices.ContainsFunc(part.steps, func(s *step) bool { return s.expected != nil })
			}
		}
	}
	parts := map[string]bool{}
	for _, path := range paths {
		parts[path] = silent[absolute(path)]
	}
	return parts
}
