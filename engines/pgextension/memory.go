//go:build postgres_extension

package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// budget holds Go's heap to lastseen.max_memory. It asks the collector what is
// alive, which covers every kind of sketch, frame and cache alike. The runtime's
// own limit makes the collector look in time.
type budget struct {
	limit                int64
	live, held, released [1]metrics.Sample
	isLarge              bool
	tidying              *time.Timer
}

var memory = budget{
	live:     [1]metrics.Sample{{Name: "/gc/heap/live:bytes"}},
	held:     [1]metrics.Sample{{Name: "/memory/classes/total:bytes"}},
	released: [1]metrics.Sample{{Name: "/memory/classes/heap/released:bytes"}},
}

const (
	// runtimeMemory is what Go takes besides its heap, and the ballast.
	runtimeMemory = 12 << 20
	largeHeap     = 256 << 20
	// idleMemory may stay with a backend between queries, and more for idleTime.
	idleMemory = 24 << 20
	idleTime   = time.Second
)

// ballast counts as live memory and is never touched. Without it a small heap is
// collected every 4 MB, and gives back pages that it then has to fault in again.
// It takes a tenth off the merge in BenchmarkStored.
var ballast = make([]byte, 4<<20)

func read(sample *[1]metrics.Sample) int64 {
	metrics.Read(sample[:])
	return int64(sample[0].Value.Uint64())
}

func (b *budget) setLimit(limit int64) {
	if limit != b.limit {
		b.limit = limit
		// The quarter is room for garbage, without which the collector would never rest.
		debug.SetMemoryLimit(limit + limit/4 + runtimeMemory)
	}
}

func (b *budget) isKept() bool {
	live := read(&b.live) - int64(len(ballast))
	b.pace(live > largeHeap)
	return live <= b.limit
}

// pace lets garbage double a small heap, as Go does, but add only a fifth to a large one.
func (b *budget) pace(isLarge bool) {
	if isLarge == b.isLarge {
		return
	}
	b.isLarge = isLarge
	if isLarge {
		debug.SetGCPercent(20)
	} else {
		debug.SetGCPercent(100)
	}
}

// check is cheap while there is memory to spare.
func (b *budget) check(function *sqlfuncs.Function) error {
	if b.isKept() {
		return nil
	}
	cache = sqlfuncs.Cache{}
	// A pool keeps its spare arrays through one collection.
	runtime.GC()
	runtime.GC()
	if b.isKept() {
		return nil
	}
	return &sqlError{configurationLimitExceeded, fmt.Sprintf("%s: the sketches of this process exceed lastseen.max_memory (%d MB): "+
		"SET enable_hashagg = off to build one group at a time, raise eps, or raise that setting", function.Name(), b.limit>>20)}
}

// giveBackSoon returns the memory of a large query to the system, unless another
// comes first to use it. An idle backend would otherwise hold it for minutes.
func (b *budget) giveBackSoon() {
	if read(&b.held)-read(&b.released) <= idleMemory {
		return
	}
	cache = sqlfuncs.Cache{}
	b.tidying = time.AfterFunc(idleTime, func() {
		runtime.GC()
		debug.FreeOSMemory()
	})
}

func (b *budget) keep() {
	if b.tidying != nil {
		b.tidying.Stop()
	}
}
