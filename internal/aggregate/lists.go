package aggregate

import (
	"runtime"
	"slices"
	"sync"

	"github.com/lastseen-sql/lastseen/internal/algo/recent"
)

const (
	chunkRows  = 8
	slabChunks = 128
	slabSize   = slabChunks * chunkRows * recent.EntrySize
)

// listPool holds many lists of rows as chains of small chunks, so that a list
// grows without being copied and wastes half a chunk.
type listPool struct {
	slabs []*slab
	// next links the chunks. Apart from them it stays in the cache, and a list's
	// chunks are then fetched all at once.
	next []uint32
	free rowList // of whole chunks
}

type (
	chunk [chunkRows]recent.Entry
	slab  [slabChunks]chunk
)

// spareSlabs hands the memory of a shard that was flushed to those that grow.
var spareSlabs = sync.Pool{New: func() any { return new(slab) }}

// rowList is a list in a pool. The zero value is empty.
type rowList struct{ head, tail, len uint32 }

func (p *listPool) size() int { return slabSize*len(p.slabs) + 4*cap(p.next) }

// unused is the memory of the chunks that no list has.
func (p *listPool) unused() int { return int(p.free.len) * chunkRows * recent.EntrySize }

// discard ends all lists.
func (p *listPool) discard() {
	for _, s := range p.slabs {
		spareSlabs.Put(s)
	}
	*p = listPool{}
}

func (p *listPool) chunk(n uint32) *chunk {
	return &p.slabs[n/slabChunks][n%slabChunks]
}

// place lengthens a list by a row, for the caller to fill in.
func (p *listPool) place(list *rowList) *recent.Entry {
	if list.len%chunkRows == 0 {
		p.extend(list)
	}
	list.len++
	return &p.chunk(list.tail)[(list.len-1)%chunkRows]
}

func (p *listPool) pushAll(list *rowList, entries []recent.Entry) {
	for len(entries) > 0 {
		if list.len%chunkRows == 0 {
			p.extend(list)
		}
		last, copied := p.chunk(list.tail), chunkRows
		if list.len%chunkRows == 0 && len(entries) >= chunkRows {
			copyChunk(last, entries)
		} else {
			copied = copy(last[list.len%chunkRows:], entries)
		}
		list.len += uint32(copied)
		entries = entries[copied:]
	}
}

// copyChunk is a loop because the call behind copy costs more than moving so little.
func copyChunk(to *chunk, from []recent.Entry) {
	for i, e := range from[:chunkRows] { //nolint:staticcheck // see above
		to[i] = e
	}
}

// extend gives a list a new last chunk.
func (p *listPool) extend(list *rowList) {
	n := p.takeChunk()
	if list.len == 0 {
		list.head = n
	} else {
		p.next[list.tail] = n
	}
	list.tail = n
}

func (p *listPool) takeChunk() uint32 {
	if p.free.len > 0 {
		n := p.free.head
		p.free.head, p.free.len = p.next[n], p.free.len-1
		return n
	}
	if len(p.next)%slabChunks == 0 {
		p.slabs = append(p.slabs, spareSlabs.Get().(*slab))
	}
	p.next = append(p.next, 0)
	return uint32(len(p.next) - 1)
}

// appendRows appends a list's rows, in the order in which they came.
func (p *listPool) appendRows(entries []recent.Entry, list rowList) []recent.Entry {
	p.fetch(list)
	start := len(entries)
	entries = slices.Grow(entries, int(list.len)+chunkRows)
	for n, at := list.head, start; at < start+int(list.len); n, at = p.next[n], at+chunkRows {
		copyChunk((*chunk)(entries[at:at+chunkRows]), p.chunk(n)[:])
	}
	return entries[:start+int(list.len)]
}

// fetch brings a list into the cache. This loop is short enough for the processor
// to wait for many chunks at once, and the one that copies them is not.
func (p *listPool) fetch(list rowList) {
	var sum int64
	for n, left := list.head, int(list.len); left > 0; n, left = p.next[n], left-chunkRows {
		c := p.chunk(n)
		sum += c[0].Time + c[chunkRows-1].Time
	}
	runtime.KeepAlive(sum)
}

// release empties a list, and lets others have its chunks.
func (p *listPool) release(list *rowList) {
	if list.len > 0 {
		p.next[list.tail] = p.free.head
		p.free.head = list.head
		p.free.len += (list.len + chunkRows - 1) / chunkRows
	}
	*list = rowList{}
}
