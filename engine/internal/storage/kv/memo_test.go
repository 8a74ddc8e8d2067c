package kv

import (
	"bytes"
	"errors"
	"log/slog"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"pgregory.net/rapid"
)

func TestGetFrequentAgreesWithGet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		must := func(err error) {
			if err != nil && !errors.Is(err, ErrConflict) {
				t.Fatal(err)
			}
		}
		db, err := Open(vfs.NewMem(), "data", slog.New(slog.DiscardHandler))
		must(err)
		defer func() { must(db.Close()) }()
		keys := []string{"a", "b", "c"}
		var txns [2]*Txn
		for step := range 40 {
			i, key := rapid.IntRange(0, 1).Draw(t, "txn"), rapid.SampledFrom(keys).Draw(t, "key")
			if txns[i] == nil {
				txns[i], err = db.Begin()
				must(err)
				txns[i].Intend("all")
			}
			for _, key := range keys {
				want, exists, err := txns[i].Get([]byte(key), nil)
				must(err)
				if got, found, err := txns[i].GetFrequent(key); err != nil || found != exists || !bytes.Equal(got, want) {
					t.Fatalf("%s: got %v, %v, %v; want %v, %v", key, got, found, err, want, exists)
				}
			}
			switch rapid.IntRange(0, 2).Draw(t, "action") {
			case 0:
				must(txns[i].Put([]byte(key), []byte{byte(step)}))
			case 1:
				txns[i].Delete([]byte(key))
			default:
				_, err := txns[i].Commit(t.Context())
				must(err)
				txns[i] = nil
			}
		}
	})
}
