package search

import (
	"math"
	"math/bits"
)

// dice is the generator wyrand. A move draws several numbers in some tens of nanoseconds, so they must be inlined,
// which those of math/rand are not.
type dice struct{ state uint64 }

func newDice(seed, stream uint64) dice { return dice{scramble(scramble(seed) + stream)} }

func (d *dice) bits() uint64 {
	d.state += 0xa0761d6478bd642f
	high, low := bits.Mul64(d.state, d.state^0xe7037ed1a0b428db)
	return high ^ low
}

// below draws a number from 0 to n-1.
func (d *dice) below(n int) int {
	high, _ := bits.Mul64(d.bits(), uint64(n))
	return int(high)
}

func (d *dice) below64(n int64) int64 {
	high, _ := bits.Mul64(d.bits(), uint64(n))
	return int64(high)
}

// oneIn reports true once in n draws.
func (d *dice) oneIn(n uint64) bool { return d.bits()%n == 0 }

// among draws one of some numbers.
func (d *dice) among(numbers []int32) int32 { return numbers[d.below(len(numbers))] }

// fraction draws a number from 0 to below 1.
func (d *dice) fraction() float64 { return float64(d.bits()>>11) * 0x1p-53 }

// exponential draws minus the logarithm of a fraction, to about three digits.
func (d *dice) exponential() float64 {
	x := d.bits()
	return float64(bits.LeadingZeros64(x))*math.Ln2 + upperLogs[uint8(x)]
}

// upperLogs has minus the logarithms of fractions from a half to 1.
var upperLogs = func() (logs [256]float64) {
	for i := range logs {
		logs[i] = -math.Log(0.5 + (float64(i)+0.5)/512)
	}
	return logs
}()

func (d *dice) shuffle(numbers []int32) {
	for i := len(numbers) - 1; i > 0; i-- {
		j := d.below(i + 1)
		numbers[i], numbers[j] = numbers[j], numbers[i]
	}
}

// scramble is the finaliser of SplitMix64.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
