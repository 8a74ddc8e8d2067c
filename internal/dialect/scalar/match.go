package scalar

import (
	"errors"
	"math"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/fulltext"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// relevance makes MATCH a function of its columns' values and of the text to look for. The library's reads the whole
// row at a fixed place and takes only constant text, so it can neither be used in our joins nor compare two rows.
// Its search of the index also gives a row once for each word that matches.
func relevance(e *expression.MatchAgainst) *mended {
	corpus := &corpus{match: e, rarities: map[string]float64{}}
	return &mended{typ: types.Float32, eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		values := make([]any, len(e.Children()))
		for i, child := range e.Children() {
			value, err := child.Eval(ctx, row)
			if err == nil && value != nil {
				values[i], err = asText(ctx, value)
			}
			if err != nil {
				return nil, err
			}
		}
		return corpus.score(ctx, values[:len(values)-1], values[len(values)-1])
	}}
}

// corpus is the rows under one full-text index.
type corpus struct {
	match *expression.MatchAgainst

	mu       sync.Mutex
	rarities map[string]float64
}

// score gives what the library gives: over the words looked for, their frequency in the document times their rarity
// in the corpus, damped for long documents.
func (c *corpus) score(ctx *sql.Context, columns []any, wanted any) (float32, error) {
	collation := fulltext.GetCollationFromSchema(ctx, c.match.DocCountTable.Schema(ctx))
	document, err := fulltext.NewDefaultParser(ctx, collation, columns...)
	if err != nil {
		return 0, err
	}
	query, err := fulltext.NewDefaultParser(ctx, collation, wanted)
	if err != nil {
		return 0, err
	}
	words := float64(document.UniqueWordCount(ctx))
	var total float32
	for {
		word, done, err := query.NextUnique(ctx)
		if done || err != nil {
			if total > 0 {
				total += 0.5
			}
			return total, err
		}
		count, err := document.DocumentCount(ctx, word)
		if err != nil {
			return 0, err
		}
		if count == 0 {
			continue
		}
		rarity, err := c.rarity(ctx, word)
		if err != nil {
			return 0, err
		}
		total += float32((math.Log(float64(count)) + 1) * (words / (1 + 0.115*words)) * rarity)
	}
}

// rarity is 0 for a word that the index does not hold.
func (c *corpus) rarity(ctx *sql.Context, word string) (float64, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if rarity, known := c.rarities[word]; known {
		return rarity, nil
	}
	counts := c.match.GlobalCountTable
	indexes, err := counts.GetIndexes(ctx)
	if err != nil {
		return 0, err
	}
	parent, counted := c.match.ParentTable.(sql.StatisticsTable)
	if len(indexes) == 0 || !counted {
		return 0, errors.New("the full-text index has no word counts")
	}
	documents, _, err := parent.RowCount(ctx)
	if err != nil {
		return 0, err
	}
	lookup := sql.IndexLookup{Index: indexes[0], Ranges: sql.MySQLRangeCollection{{sql.ClosedRangeColumnExpr(word, word, counts.Schema(ctx)[0].Type)}}}
	indexed := counts.IndexedAccess(ctx, lookup)
	partitions, err := indexed.LookupPartitions(ctx, lookup)
	if err != nil {
		return 0, err
	}
	rows, err := sql.RowIterToRows(ctx, sql.NewTableRowIter(ctx, indexed, partitions))
	if err != nil {
		return 0, err
	}
	for _, row := range rows {
		if holders, _ := asInt(row[len(row)-1]); holders > 0 {
			c.rarities[word] = math.Log(float64(documents)/float64(holders)) + 1
		}
	}
	return c.rarities[word], nil
}
