package tablefile

import (
	"io"

	"github.com/choosedb/choosedb/internal/textfile"
)

// decode returns a file's text. Only at the end is it known whether a code page was guessed.
func (f *file) decode(raw io.Reader) (text io.Reader, end func(), err error) {
	d, err := textfile.Decode(raw, textfile.Options{Encoding: f.options.Encoding, Invalid: textfile.Windows1252})
	return d, func() {
		if f.options.Encoding == "" && d.Encoding().String() == "windows-1252" {
			f.note(0, "this is not UTF-8, and was read as Windows-1252 (--encoding says otherwise)")
		}
	}, err
}
