package attached

import (
	stdsql "database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
)

const (
	batchBytes = 64 << 10
	// asideBytes is how much of an interrupted result waits in memory. The rest waits in a temporary file.
	asideBytes = 8 << 20
	// keptBytes bounds the results that a transaction remembers.
	keptBytes = 64 << 20
)

// batch is whole rows as the server spelled them. Each value is its length plus one, or 0 for NULL, and its bytes.
type batch []byte

// Scan appends a value.
func (b *batch) Scan(value any) error {
	var digits [32]byte
	var text []byte
	switch v := value.(type) {
	case nil:
		*b = append(*b, 0)
		return nil
	case []byte:
		text = v
	case int64:
		text = strconv.AppendInt(digits[:0], v, 10)
	case float64:
		text = strconv.AppendFloat(digits[:0], v, 'g', -1, 64)
	default:
		text = fmt.Append(nil, v)
	}
	*b = append(binary.AppendUvarint(*b, uint64(len(text))+1), text...)
	return nil
}

// take removes the first value.
func (b *batch) take() (text []byte, null bool) {
	length, size := binary.Uvarint(*b)
	if *b = (*b)[size:]; length == 0 {
		return nil, true
	}
	text, *b = (*b)[:length-1], (*b)[length-1:]
	return text, false
}

// scan is a result on its way in. Its methods need the transaction's mutex.
type scan struct {
	tx    *transaction
	query string
	rows  *stdsql.Rows // nil once the connection is free
	width int
	end   error // io.EOF, or why the result stops short

	waiting []batch
	file    *os.File // comes after waiting
	sizes   []int    // of the batches in the file
	offset  int64

	keeps  bool
	whole  []batch
	size   int
	closed bool
}

// scan starts a query. With keep, its result may come from, and goes into, the transaction's memory.
func (tx *transaction) scan(query string, keep bool) (*scan, error) {
	if kept, ok := tx.results[query]; ok && keep {
		return &scan{tx: tx, waiting: append([]batch(nil), kept...), end: io.EOF}, nil
	}
	if err := tx.ready(); err != nil {
		return nil, err
	}
	rows, err := tx.conn.QueryContext(tx.life, query)
	if err != nil {
		return nil, tx.explain(err)
	}
	names, err := rows.Columns()
	if err != nil {
		return nil, tx.explain(errors.Join(err, rows.Close()))
	}
	tx.open = &scan{tx: tx, query: query, rows: rows, width: len(names), keeps: keep}
	return tx.open, nil
}

// all returns a small result, with NULL as empty text.
func (tx *transaction) all(query string) (rows [][]string, err error) {
	s, err := tx.scan(query, false)
	if err != nil {
		return nil, err
	}
	for {
		b, err := s.next()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		for len(b) > 0 {
			row := make([]string, s.width)
			for i := range row {
				text, _ := b.take()
				row[i] = string(text)
			}
			rows = append(rows, row)
		}
	}
}

// next returns a batch, which may be empty, or io.EOF.
func (s *scan) next() (b batch, err error) {
	switch {
	case s.end != nil && !errors.Is(s.end, io.EOF):
		return nil, s.end
	case len(s.waiting) > 0:
		b, s.waiting[0], s.waiting = s.waiting[0], nil, s.waiting[1:]
		return b, nil
	case len(s.sizes) > 0:
		b, s.sizes = make(batch, s.sizes[0]), s.sizes[1:]
		if _, err := s.file.ReadAt(b, s.offset); err != nil {
			return nil, s.fileError(err)
		}
		s.offset += int64(len(b))
		return b, nil
	case s.rows != nil:
		return s.receive(), nil
	}
	return nil, s.end
}

func (s *scan) receive() (b batch) {
	into := make([]any, s.width)
	for i := range into {
		into[i] = &b
	}
	var err error
	more := true
	for more && err == nil && len(b) < batchBytes {
		if more = s.rows.Next(); more {
			err = s.rows.Scan(into...)
		} else {
			err = s.rows.Err()
		}
	}
	tx := s.tx
	if err != nil {
		s.finish(nil)
		s.end = tx.explain(err)
		return nil
	}
	if s.size += len(b); s.keeps && tx.kept+s.size <= keptBytes {
		s.whole = append(s.whole, b)
	} else {
		s.keeps, s.whole = false, nil
	}
	if !more {
		if s.finish(io.EOF); s.keeps {
			tx.results[s.query], tx.kept = s.whole, tx.kept+s.size+len(s.query)
		}
	}
	return b
}

func (s *scan) finish(end error) {
	_ = s.rows.Close() // a connection that fails here fails its next command
	s.rows, s.end, s.tx.open = nil, end, nil
}

// setAside frees the connection, which carries one result at a time.
func (s *scan) setAside() {
	var failure error
	for held := 0; s.rows != nil; {
		b := s.receive()
		switch held += len(b); {
		case s.closed || failure != nil:
		case held <= asideBytes:
			s.waiting = append(s.waiting, b)
		default:
			failure = s.spill(b)
		}
	}
	if failure != nil {
		s.end = s.fileError(failure)
	}
}

func (s *scan) spill(b batch) (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "choosedb-rows-"); err != nil {
			return err
		}
		_ = os.Remove(s.file.Name()) // where an open file cannot be removed, close does it
	}
	s.sizes = append(s.sizes, len(b))
	_, err = s.file.Write(b)
	return err
}

func (s *scan) fileError(err error) error {
	return fmt.Errorf("cannot hold rows of the attached database %s in a temporary file: %s", s.tx.db.name, err.Error())
}

// close leaves unread rows to whoever needs the connection next.
func (s *scan) close() {
	if s.file != nil {
		_, _ = s.file.Close(), os.Remove(s.file.Name()) // nothing in it is needed
	}
	s.closed, s.waiting, s.file, s.sizes = true, nil, nil, nil
}
