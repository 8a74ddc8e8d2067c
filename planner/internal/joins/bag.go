package joins

// bag counts values. A count may be negative, and is never 0.
type bag struct {
	items []item
	index map[string]int // nil while the items are few
}

type item struct {
	key   string // never empty
	value any
	count int64
}

const fewItems = 8

func (b *bag) find(key string) (int, bool) {
	if b.index != nil {
		i, found := b.index[key]
		return i, found
	}
	for i := range b.items {
		if b.items[i].key == key {
			return i, true
		}
	}
	return 0, false
}

func (b *bag) count(key string) int64 {
	if i, found := b.find(key); found {
		return b.items[i].count
	}
	return 0
}

func (b *bag) add(it item) {
	i, found := b.find(it.key)
	if !found {
		b.append(it)
		return
	}
	if b.items[i].count += it.count; b.items[i].count != 0 {
		return
	}
	last := len(b.items) - 1
	if b.items[i] = b.items[last]; b.index != nil {
		b.index[b.items[i].key] = i
		delete(b.index, it.key)
	}
	b.items = b.items[:last]
}

func (b *bag) append(it item) {
	if b.items = append(b.items, it); b.index != nil {
		b.index[it.key] = len(b.items) - 1
	} else if len(b.items) > fewItems {
		b.index = make(map[string]int, len(b.items))
		for i := range b.items {
			b.index[b.items[i].key] = i
		}
	}
}
