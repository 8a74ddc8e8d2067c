package server

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"net"
	"sync/atomic"

	"github.com/dolthub/vitess/go/mysql"
)

const headerBytes = 4 // of a packet: three of length, and its number within the exchange

// standIn is a packet that prepares a harmless statement.
var standIn = []byte("\x09\x00\x00\x00\x16SELECT 1")

// screenedConn holds each statement that a client prepares to the limits on nesting. Vitess parses and walks such
// a statement before any handler sees it, and a stack overflow there would end the process. A refused statement
// is swapped for a stand-in, whose preparation the handler then fails.
//
// A read can be interrupted by a deadline at any point, and resumes where it was.
type screenedConn struct {
	net.Conn
	reader      *bufio.Reader
	checkLimits func(string) error
	refusal     atomic.Pointer[error]

	left     int          // bytes of the current packet that are not read yet
	number   byte         // of the current packet
	checking bool         // the current packet prepares a statement
	held     bytes.Buffer // such a packet, until it is whole and has been handed on
}

func (c *screenedConn) Read(p []byte) (int, error) {
	if c.left == 0 && c.held.Len() == 0 {
		if err := c.startPacket(); err != nil {
			return 0, err
		}
	}
	if c.checking {
		n, err := io.CopyN(&c.held, c.reader, int64(c.left))
		if c.left -= int(n); err != nil {
			return 0, err
		}
		c.checking = false
		if err := c.checkLimits(string(c.held.Bytes()[headerBytes+1:])); err != nil {
			c.refusal.Store(&err)
			c.held.Reset()
			c.held.Write(standIn)
		}
	}
	if c.held.Len() > 0 {
		return c.held.Read(p)
	}
	n, err := c.reader.Read(p[:min(len(p), c.left)])
	c.left -= n
	return n, err
}

func (c *screenedConn) startPacket() error {
	header, err := c.reader.Peek(headerBytes)
	if err != nil {
		return err
	}
	length, number := int(header[0])|int(header[1])<<8|int(header[2])<<16, header[3]
	// A command is packet 0, but so is the packet that follows number 255 in a long upload.
	if number == 0 && c.number != 255 && length > 0 {
		start, err := c.reader.Peek(headerBytes + 1)
		if err != nil {
			return err
		}
		if c.checking = start[headerBytes] == mysql.ComPrepare; c.checking && length == mysql.MaxPacketSize {
			return errors.New("a prepared statement must be shorter than 16 MiB")
		}
	}
	c.left, c.number = headerBytes+length, number
	return nil
}

// refused returns, once, why the statement that is being prepared was swapped.
func refused(c *mysql.Conn) error {
	if screened, ok := c.Conn.(*screenedConn); ok {
		if err := screened.refusal.Swap(nil); err != nil {
			return *err
		}
	}
	return nil
}
