package textorder

import (
	"fmt"
	"math"
	"sync"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
)

type collation struct {
	id          sql.CollationID
	weight      sql.CollationSorter
	least       string // a character that sorts before or with all others
	leastWeight int32
}

// collations keeps those in use, since finding the least character means weighing them all.
var collations = struct {
	sync.Mutex
	byID map[sql.CollationID]*collation
}{byID: map[sql.CollationID]*collation{}}

func collationNamed(name string) (*collation, error) {
	id, err := sql.ParseCollation("", name, false)
	if err != nil || id == sql.Collation_Unspecified {
		return nil, fmt.Errorf("unknown collation %q", name)
	}
	if id.Sorter() == nil || id.CharacterSet().Encoder() == nil {
		return nil, fmt.Errorf("collation %q is not supported", name)
	}
	collations.Lock()
	defer collations.Unlock()
	if collations.byID[id] == nil {
		collations.byID[id] = newCollation(id)
	}
	return collations.byID[id], nil
}

func newCollation(id sql.CollationID) *collation {
	if id == sql.Collation_binary || id == sql.Collation_utf8mb4_0900_bin {
		return &collation{id: id, weight: func(r rune) int32 { return r }, least: "\x00"}
	}
	c := &collation{id: id, weight: id.Sorter(), leastWeight: math.MaxInt32}
	for r := rune(0); r <= utf8.MaxRune; r++ {
		if weight := c.weight(r); weight < c.leastWeight && utf8.ValidRune(r) && c.canHold(string(r)) {
			c.least, c.leastWeight = string(r), weight
		}
	}
	return c
}

func (c *collation) canHold(text string) bool {
	encoder := c.id.CharacterSet().Encoder()
	for _, r := range text {
		if _, ok := encoder.EncodeRune([]byte(string(r))); !ok {
			return false
		}
	}
	return utf8.ValidString(text)
}

// weights returns a key whose lexicographic order is that of the texts.
func (c *collation) weights(text string) ([]int32, error) {
	weights := make([]int32, 0, len(text))
	if c.id == sql.Collation_binary {
		for _, b := range []byte(text) {
			weights = append(weights, int32(b))
		}
		return weights, nil
	}
	if !c.canHold(text) {
		return nil, fmt.Errorf("%.40q is not valid text in the character set %s", text, c.id.CharacterSet().Name())
	}
	for _, r := range text {
		weights = append(weights, c.weight(r))
	}
	return weights, nil
}
