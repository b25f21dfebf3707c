package aggregate

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/lastseen-sql/lastseen/sketch"
)

// roundWeight is about the memory of the sketches that one round builds.
const roundWeight = 6 << 20

// Results gives what Map's work made of each group. It is not safe
// for concurrent use, and is valid until its table closes.
type Results[R any] struct {
	ctx    context.Context
	table  *Table
	work   func(key []byte, window sketch.Window) (R, error)
	groups groupQueue
	ready  []outcome[R]
	// ahead is worked out on other goroutines while the caller uses ready.
	ahead   []outcome[R]
	working sync.WaitGroup
}

type outcome[R any] struct {
	parts  parts
	result R
	err    error
}

// Map calls work once for each group, on several goroutines, and gives the results
// in key order. Work may keep the key and owns the sketch. Every writer must have
// been flushed, and the table can then only be closed.
func Map[R any](ctx context.Context, t *Table, work func(key []byte, window sketch.Window) (R, error)) (*Results[R], error) {
	if err := t.flushRest(); err != nil {
		return nil, err
	}
	shards := make([]*source, shardCount)
	var sorting sync.WaitGroup
	inParallel(&sorting, shardCount, func(i int) {
		shards[i] = &source{shard: &t.shards[i], order: t.shards[i].keys.sorted()}
	})
	sorting.Wait()
	sources, err := newMerger(t.spill.open(), shards)
	if err != nil {
		return nil, err
	}
	r := &Results[R]{ctx: ctx, table: t, work: work, groups: &sources}
	r.start(r.gather())
	return r, ctx.Err()
}

// MapUnordered is Map with the groups in any order, which spares sorting them and
// reads the table's memory from end to end.
func MapUnordered[R any](ctx context.Context, t *Table, work func(key []byte, window sketch.Window) (R, error)) (*Results[R], error) {
	if t.Flushes() > 0 {
		return Map(ctx, t, work)
	}
	r := &Results[R]{ctx: ctx, table: t, work: work, groups: &shardWalk{shards: t.shards[:]}}
	r.start(r.gather())
	return r, ctx.Err()
}

// flushRest empties a table that has been full, to make room for merging its runs.
func (t *Table) flushRest() error {
	for i := 0; i < shardCount && t.Flushes() > 0; i++ {
		s := &t.shards[i]
		if err := s.locked(s.flush); err != nil {
			return err
		}
	}
	return nil
}

// More reports whether Next has a group to give.
func (r *Results[R]) More() bool { return len(r.ready)+len(r.ahead) > 0 }

// Next returns the result for the next group.
func (r *Results[R]) Next() (R, error) {
	if len(r.ready) == 0 {
		round := r.gather()
		r.working.Wait()
		r.ready = r.ahead
		r.start(round)
	}
	next := r.ready[0]
	r.ready[0], r.ready = outcome[R]{}, r.ready[1:]
	return next.result, next.err
}

// gather reads the groups of a round. An error ends the last round.
func (r *Results[R]) gather() []outcome[R] {
	round := make([]outcome[R], 0, len(r.ahead)+len(r.ahead)/8)
	for weight := 0; r.groups.more() && weight < roundWeight; {
		p, err := r.groups.nextParts(r.table)
		if err == nil && weight == 0 {
			err = r.ctx.Err()
		}
		if err != nil {
			r.groups = new(merger)
		}
		round = append(round, outcome[R]{parts: p, err: err})
		weight += max(p.weight, 2048)
	}
	return round
}

func (r *Results[R]) start(round []outcome[R]) {
	r.ahead = round
	inParallel(&r.working, len(round), func(i int) {
		o := &round[i]
		if o.err == nil {
			o.err = o.parts.join(r.table)
		}
		if o.err == nil {
			o.result, o.err = r.work(o.parts.key, o.parts.window)
		}
		o.parts = parts{}
	})
}

// inParallel starts the steps from 0 to n-1 on all cores.
func inParallel(running *sync.WaitGroup, n int, step func(i int)) {
	var taken atomic.Int64
	workers := min(runtime.GOMAXPROCS(0), n)
	stride := 1 + n/(16*max(workers, 1))
	for range workers {
		running.Go(func() {
			for {
				end := int(taken.Add(int64(stride)))
				for i := end - stride; i < min(end, n); i++ {
					step(i)
				}
				if end >= n {
					return
				}
			}
		})
	}
}
