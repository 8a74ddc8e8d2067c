package codec

import (
	"bytes"

	"github.com/cockroachdb/apd/v3"
)

// A decimal's key is its sign, then the place of its first digit, its digits without trailing zeros, and a
// zero byte. All after the sign is inverted for a negative number.
const (
	decimalNegative = 0x01
	decimalZero     = 0x02
	decimalPositive = 0x03

	decimalHeader = 4 // the sign and three bytes of place
)

func appendDecimal(key []byte, value *apd.Decimal) []byte {
	if value.IsZero() {
		return append(key, decimalZero)
	}
	start := len(key)
	place := value.NumDigits() + int64(value.Exponent)
	key = appendLowBytes(append(key, decimalPositive), uint64(place+1<<23), decimalHeader-1)
	key = append(bytes.TrimRight(value.Coeff.Append(key, 10), "0"), 0)
	if value.Negative {
		key[start] = decimalNegative
		for i := start + 1; i < len(key); i++ {
			key[i] = ^key[i]
		}
	}
	return key
}

func decimalLength(key []byte) int {
	switch key[0] {
	case decimalZero:
		return 1
	case decimalNegative:
		return decimalHeader + bytes.IndexByte(key[decimalHeader:], 0xFF) + 1
	default:
		return decimalHeader + bytes.IndexByte(key[decimalHeader:], 0) + 1
	}
}
