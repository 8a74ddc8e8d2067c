package storage

import (
	"bytes"
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/choosedb/choosedb/engine/internal/storage/catalog"
	"github.com/choosedb/choosedb/engine/internal/storage/kv"
	"github.com/choosedb/choosedb/engine/internal/storage/rows"
)

// feedBytes bounds the changed rows that a feed keeps for its reader.
const feedBytes = 16 << 20

// Feed tells one reader of the commits to some tables, and of their rows. Committers never wait for the reader.
type Feed struct {
	store *Store
	wake  func()

	mu     sync.Mutex
	names  map[Name]bool // whose commits wake the reader; nil for every commit
	tables []*tableLog
	size   int

	attached []attachedStamp // which are polled, and whose changed rows are not known
}

// tableLog is a table as the reader last saw it, and the commits since.
type tableLog struct {
	name    Name
	object  *catalog.Object // nil if there is none
	stamp   uint64
	commits []loggedCommit
}

// loggedCommit leads from one stamp to the next. A commit that is not logged leaves a gap between the stamps,
// and one that failed after it was logged leads to a stamp that no one sees.
type loggedCommit struct {
	before, after uint64
	writes        []kv.Write
	size          int
}

// RowChanges is the net change of one table. An updated row is in both lists.
type RowChanges struct {
	Table          Name
	Added, Removed []sql.Row
}

// NewFeed returns a feed that calls wake after every commit, until Follow narrows it. Wake must not block.
func (s *Store) NewFeed(wake func()) *Feed {
	f := &Feed{store: s, wake: wake}
	s.feedsMu.Lock()
	defer s.feedsMu.Unlock()
	s.feeds = append(slices.Clip(s.feeds), f)
	return f
}

// Close ends the feed.
func (f *Feed) Close() {
	s := f.store
	s.feedsMu.Lock()
	defer s.feedsMu.Unlock()
	s.feeds = slices.DeleteFunc(slices.Clone(s.feeds), func(other *Feed) bool { return other == f })
}

func (s *Store) openFeeds() []*Feed {
	s.feedsMu.Lock()
	defer s.feedsMu.Unlock()
	return s.feeds
}

// Follow starts from the snapshot of ctx. From now on only commits to tables and alsoWaking wake the reader.
func (f *Feed) Follow(ctx *sql.Context, tables, alsoWaking []Name) error {
	tx, err := f.store.current(ctx)
	if err != nil {
		return err
	}
	names, logs := map[Name]bool{}, make([]*tableLog, 0, len(tables))
	for _, name := range slices.Concat(tables, alsoWaking) {
		names[Name{catalog.Fold(name.Database), catalog.Fold(name.Name)}] = true
	}
	var attached []attachedStamp
	for _, name := range tables {
		log := &tableLog{name: name}
		if a := f.store.attachment(name.Database); a != nil {
			log.stamp, err = tx.guests.of(a).Stamp(ctx, name.Name)
			attached = append(attached, attachedStamp{a, name.Name, log.stamp})
		} else {
			log.object, log.stamp, err = tx.stamped(name)
			logs = append(logs, log)
		}
		if err != nil {
			return err
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.names, f.tables, f.attached, f.size = names, logs, attached, 0
	return nil
}

// Reset undoes Follow.
func (f *Feed) Reset() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.names, f.tables, f.attached, f.size = nil, nil, nil, 0
}

func (tx *transaction) stamped(name Name) (*catalog.Object, uint64, error) {
	object, err := tx.Object(catalog.ObjectKey(name.Database, name.Name))
	if object == nil {
		return nil, 0, err
	}
	tally, err := tx.Tally(object.Tally)
	return object, tally.Stamp, err
}

// Advance moves on to the snapshot of ctx, and returns what has changed since the last one, or nil if that is not
// known. Once a table or view is redefined, emptied or dropped, or an attached one changes, the feed is of no use
// until the next Follow.
func (f *Feed) Advance(ctx *sql.Context) (changes []RowChanges, redefined bool, err error) {
	tx, err := f.store.current(ctx)
	if err != nil {
		return nil, false, err
	}
	for _, table := range f.attached {
		if changed, err := table.changed(ctx, &tx.guests); changed || err != nil {
			return nil, true, err
		}
	}
	changes, known := []RowChanges{}, true
	for _, log := range f.tables { // only the reader writes f.tables
		object, stamp, err := tx.stamped(log.name)
		if err != nil || !sameDefinition(object, log.object) {
			return nil, true, err
		}
		commits, whole := f.take(log, stamp)
		if known = known && whole; !known {
			continue
		}
		change, err := netChange(log, commits)
		if err != nil {
			return nil, true, err
		}
		if len(change.Added)+len(change.Removed) > 0 {
			changes = append(changes, change)
		}
	}
	if !known {
		return nil, false, nil
	}
	return changes, false, nil
}

func sameDefinition(a, b *catalog.Object) bool {
	return a == b || a != nil && b != nil && reflect.DeepEqual(a.Definition, b.Definition)
}

// take removes the commits up to a stamp, and returns them, the last first, unless one is missing.
func (f *Feed) take(log *tableLog, stamp uint64) (commits []loggedCommit, whole bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if stamp == log.stamp {
		return nil, true
	}
	at, end := stamp, 0
	for i, c := range slices.Backward(log.commits) {
		if c.after == at && at != log.stamp {
			commits, at, end = append(commits, c), c.before, max(end, i+1)
		}
	}
	for _, c := range log.commits[:end] {
		f.size -= c.size
	}
	whole = at == log.stamp
	log.stamp, log.commits = stamp, slices.Clone(log.commits[end:])
	return commits, whole
}

func netChange(log *tableLog, lastFirst []loggedCommit) (RowChanges, error) {
	net := map[string]kv.Write{}
	for _, c := range lastFirst {
		for _, w := range c.writes {
			if later, found := net[w.Key]; found {
				w.After = later.After
			}
			net[w.Key] = w
		}
	}
	change := RowChanges{Table: log.name}
	add := func(list *[]sql.Row, stored []byte) error {
		if stored == nil {
			return nil
		}
		row, err := rows.Decode(log.object, stored)
		*list = append(*list, row)
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(net)) {
		w := net[key]
		if bytes.Equal(w.Before, w.After) {
			continue
		}
		if err := add(&change.Removed, w.Before); err != nil {
			return change, err
		}
		if err := add(&change.Added, w.After); err != nil {
			return change, err
		}
	}
	return change, nil
}

// logCommit comes before anyone can see the commit, so that a reader finds all that its snapshot holds.
func (tx *transaction) logCommit(commit kv.Pending) {
	for _, f := range tx.store.openFeeds() {
		f.mu.Lock()
		tables := f.tables
		f.mu.Unlock()
		for _, log := range tables {
			if log.object == nil || log.object.View != nil {
				continue
			}
			if before, after, changed := commit.Stamps(log.object.Tally); changed && !tx.Wrote([]byte(log.object.Key)) {
				if writes, size, ok := commit.Writes(log.object.Rows.Span(), feedBytes); ok {
					f.add(log, loggedCommit{before, after, writes, size + kv.Write{}.Size()})
				}
			}
		}
	}
}

func (f *Feed) add(log *tableLog, c loggedCommit) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !slices.Contains(f.tables, log) {
		return
	}
	log.commits = append(log.commits, c)
	if f.size += c.size; f.size > feedBytes {
		for _, log := range f.tables {
			log.commits = nil
		}
		f.size = 0
	}
}

func (f *Feed) notify(touched []Name) {
	f.mu.Lock()
	concerned := f.names == nil || slices.ContainsFunc(touched, func(n Name) bool { return f.names[n] })
	f.mu.Unlock()
	if concerned {
		f.wake()
	}
}
