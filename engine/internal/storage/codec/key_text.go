package codec

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/encodings"
)

// collator encodes text as the weights of its characters, then a zero byte.
type collator struct {
	encoder encodings.Encoder
	weight  sql.CollationSorter
}

func collatorFor(collation sql.CollationID) (*collator, error) {
	c := &collator{encoder: collation.CharacterSet().Encoder(), weight: collation.Sorter()}
	if c.encoder == nil || c.weight == nil {
		return nil, fmt.Errorf("text in the collation %s cannot be part of a key", collation.Name())
	}
	return c, nil
}

func (c *collator) append(key []byte, text string) []byte {
	key = append(key, present)
	for len(text) > 0 {
		char, size := rune(text[0]), 1
		if char >= utf8.RuneSelf {
			char, size = c.encoder.NextRune(text)
		}
		key = appendWeight(key, uint32(c.weight(char))+1)
		text = text[max(size, 1):]
	}
	return append(key, 0)
}

// appendWeight writes a positive number whose first byte has one leading 1 bit for each byte that follows.
func appendWeight(key []byte, weight uint32) []byte {
	switch {
	case weight < 1<<7:
		return append(key, byte(weight))
	case weight < 1<<14:
		return append(key, 0x80|byte(weight>>8), byte(weight))
	case weight < 1<<21:
		return append(key, 0xC0|byte(weight>>16), byte(weight>>8), byte(weight))
	default:
		return binary.BigEndian.AppendUint32(append(key, 0xF0), weight)
	}
}

// weightsLength returns the bytes taken by the first limit weights, or by all of them.
func weightsLength(weights []byte, limit int) int {
	length := 0
	for ; limit > 0 && weights[length] != 0; limit-- {
		length += 1 + bits.LeadingZeros8(^weights[length])
	}
	return length
}
