package server

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"reflect"
	"sync/atomic"

	"github.com/dolthub/vitess/go/mysql"
)

const (
	headerBytes = 4 // of a packet: three of length, and its number within the exchange
	// maxFullPackets leaves room for a statement just past the limit on length, which gets a proper error.
	maxFullPackets = 4
)

// standIn is a packet that prepares a harmless statement.
var standIn = []byte("\x09\x00\x00\x00\x16SELECT 1")

// screen keeps the statements that a client prepares from vitess, which would parse them before any handler: it knows
// only its own syntax, and a stack overflow there would end the process. Vitess gets a stand-in, and the handler the text.
//
// A read can be interrupted by a deadline at any point, and resumes where it was.
type screen struct {
	reader    *bufio.Reader
	statement atomic.Pointer[string] // what the latest stand-in stands for

	left        int          // bytes of the current packet that are not read yet
	wraps       bool         // the current packet is number 255 of an upload that goes on
	fullPackets int          // of the current command, so far
	preparing   bool         // the current packet prepares a statement
	held        bytes.Buffer // such a packet until it is whole, and then its stand-in
}

// installScreen puts a screen behind the connection's buffered reader. Only there is the text both decrypted and not
// yet parsed, and vitess offers no way to that reader but reflection.
func installScreen(c *mysql.Conn) (*screen, error) {
	field := reflect.ValueOf(c).Elem().FieldByName("bufferedReader")
	if !field.IsValid() || field.Type() != reflect.TypeFor[*bufio.Reader]() || field.IsNil() {
		return nil, errors.New("ChooseDB was built with a version of vitess that it does not support")
	}
	outer := (*bufio.Reader)(field.UnsafePointer())
	inner := *outer // with whatever it has read ahead
	s := &screen{reader: &inner}
	*outer = *bufio.NewReaderSize(s, inner.Size())
	return s, nil
}

// Read never returns parts of two packets, so vitess is done with one stand-in before the next is made.
func (s *screen) Read(p []byte) (int, error) {
	if s.left == 0 && s.held.Len() == 0 {
		if err := s.startPacket(); err != nil {
			return 0, err
		}
	}
	if s.preparing {
		n, err := io.CopyN(&s.held, s.reader, int64(s.left))
		if s.left -= int(n); err != nil {
			return 0, err
		}
		s.statement.Store(new(string(s.held.Bytes()[headerBytes+1:])))
		s.preparing, s.held = false, *bytes.NewBuffer(bytes.Clone(standIn))
	}
	if s.held.Len() > 0 {
		return s.held.Read(p)
	}
	n, err := s.reader.Read(p[:min(len(p), s.left)])
	s.left -= n
	return n, err
}

func (s *screen) startPacket() error {
	header, err := s.reader.Peek(headerBytes)
	if err != nil {
		return err
	}
	length, number := int(header[0])|int(header[1])<<8|int(header[2])<<16, header[3]
	// A command is packet 0, but so is the packet that follows number 255 in a long upload.
	startsCommand := number == 0 && !s.wraps && length > 0
	if startsCommand {
		start, err := s.reader.Peek(headerBytes + 1)
		if err != nil {
			return err
		}
		if s.preparing = start[headerBytes] == mysql.ComPrepare; s.preparing && length == mysql.MaxPacketSize {
			return errors.New("a prepared statement must be shorter than 16 MiB")
		}
	}
	switch {
	case length < mysql.MaxPacketSize:
		s.fullPackets = 0
	case s.fullPackets == maxFullPackets:
		return errors.New("a command must be shorter than 80 MiB")
	case startsCommand || s.fullPackets > 0:
		s.fullPackets++
	}
	s.left, s.wraps = headerBytes+length, number == 255 && length > 0
	return nil
}
