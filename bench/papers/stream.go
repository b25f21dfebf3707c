package main

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
)

// stream is rows in time order, and questions about them.
type stream struct {
	items, times []int64
	questions    []question
}

type question struct{ since, answer int64 }

// timeModel is one of the paper's two ways to draw a time, here a second of 30 days.
type timeModel struct {
	name string
	draw func(*rand.Rand) func() uint64
}

const seconds = uint64(workload.Span / clock.Second)

var (
	randomTimes = timeModel{"random", func(r *rand.Rand) func() uint64 { return func() uint64 { return r.Uint64N(seconds) } }}
	zipfTimes   = timeModel{"Zipf", func(r *rand.Rand) func() uint64 { return rand.NewZipf(r, 1.1, 1, seconds-1).Uint64 }}
)

// newStream has a fifth repeats, and asks about the times of 200 random rows.
func newStream(rows int, model timeModel) stream { return streamOf(workload.Items(rows), model) }

// repeating is a stream at random times, in which a share of the rows repeat an earlier one.
func repeating(rows int, share float64) stream {
	random, items := rand.New(rand.NewPCG(9001, 8)), make([]int64, rows)
	for i := range items {
		items[i] = random.Int64()
		if i > 0 && random.Float64() < share {
			items[i] = items[random.IntN(i)]
		}
	}
	return streamOf(items, randomTimes)
}

func streamOf(items []int64, model timeModel) stream {
	rows := len(items)
	random := rand.New(rand.NewPCG(9001, 5))
	s := stream{items: items, times: make([]int64, rows), questions: make([]question, 200)}
	draw := model.draw(random)
	for i := range s.times {
		s.times[i] = workload.Start + int64(draw())*clock.Second
	}
	slices.Sort(s.times)
	lastSeen := make(map[int64]int64, rows)
	for i, item := range s.items {
		lastSeen[item] = s.times[i]
	}
	sorted := slices.Sorted(maps.Values(lastSeen))
	for i := range s.questions {
		since := s.times[random.IntN(rows)]
		older, _ := slices.BinarySearch(sorted, since)
		s.questions[i] = question{since, int64(len(sorted) - older)}
	}
	return s
}

// feed adds the rows. Each salt gives the items other hashes, and so an
// independent trial with the same answers.
func (s *stream) feed(into sketch.Window, salt int64) {
	for i, item := range s.items {
		into.Add(sketch.HashInt(item^salt), s.times[i])
	}
	into.Span() // takes in the buffered rows
}
