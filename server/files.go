package server

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
)

const (
	codeLocalFilesDisabled = 3948
	maxLoadedBytes         = 64 << 20
)

func errFilesClosed() error {
	return mysql.NewSQLError(mysql.EROptionPreventsStatement, mysql.SSUnknownSQLState,
		"SQL may not read or write the server's files; name a folder with --files")
}

func errOutside(name string) error {
	return mysql.NewSQLError(mysql.EROptionPreventsStatement, mysql.SSUnknownSQLState, "%q is outside the folder that SQL may use", name)
}

// folder is the one folder whose files SQL may use.
type folder struct {
	named    string // absolute
	resolved string // without symbolic links
}

func openFolder(path string) (*folder, error) {
	named, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	resolved, err := filepath.EvalSymlinks(named)
	if err != nil {
		return nil, fmt.Errorf("cannot use the folder for files: %w", err)
	}
	if info, err := os.Stat(resolved); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("cannot use %s for files: it is not a folder", path)
	}
	return &folder{named, resolved}, nil
}

// join places a name in the folder by its text alone, so that no error tells what exists elsewhere.
func (f *folder) join(name string) (string, error) {
	if filepath.IsLocal(name) {
		return filepath.Join(f.resolved, name), nil
	}
	for _, root := range []string{f.resolved, f.named} {
		if inner, err := filepath.Rel(root, name); err == nil && filepath.IsLocal(inner) {
			return filepath.Join(f.resolved, inner), nil
		}
	}
	return "", errOutside(name)
}

// follow resolves the symbolic links of a path, which must still lead into the folder.
func (f *folder) follow(path, name string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return "", fmt.Errorf("cannot use %q: %w", name, fs.ErrNotExist)
	}
	if inner, err := filepath.Rel(f.resolved, path); err != nil || !filepath.IsLocal(inner) {
		return "", errOutside(name)
	}
	return path, nil
}

func (f *folder) toRead(name string) (string, error) {
	path, err := f.join(name)
	if err != nil {
		return "", err
	}
	if path, err = f.follow(path, name); err != nil {
		return "", err
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "", fmt.Errorf("cannot read %q: it is not a regular file", name)
	}
	return path, nil
}

// toWrite leaves the last part of the path as it is: the file is created exclusively, which follows no link.
func (f *folder) toWrite(name string) (string, error) {
	path, err := f.join(name)
	if err != nil {
		return "", err
	}
	parent, err := f.follow(filepath.Dir(path), name)
	if err != nil {
		return "", err
	}
	return filepath.Join(parent, filepath.Base(path)), nil
}

// loadFile is LOAD_FILE under a guard.
type loadFile struct {
	sql.Expression // the library's, for all but its value
	guard          *guard
}

// LoadFile implements backend.Guard.
func (g *guard) LoadFile(ctx *sql.Context, name sql.Expression) sql.Expression {
	return &loadFile{function.NewLoadFile(ctx, name), g}
}

func (l *loadFile) FunctionName() string     { return "load_file" }
func (l *loadFile) Description() string      { return "returns the content of a file." }
func (l *loadFile) IsNonDeterministic() bool { return true }

func (l *loadFile) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	inner, err := l.Expression.WithChildren(ctx, children...)
	return &loadFile{inner, l.guard}, err
}

// Eval gives NULL for a file that is missing or too large, as MySQL does.
func (l *loadFile) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	argument := l.Children()[0]
	value, err := argument.Eval(ctx, row)
	if value == nil || err != nil {
		return nil, err
	}
	name, _, err := types.ConvertToCollatedString(ctx, value, argument.Type(ctx))
	if err != nil {
		return nil, err
	}
	path, err := l.guard.locate(ctx, name, (*folder).toRead)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err != nil || info.Size() > maxLoadedBytes {
		return nil, err
	}
	return os.ReadFile(path)
}
