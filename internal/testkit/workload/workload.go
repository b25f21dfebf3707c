// Package workload generates the stream that the benchmarks share.
package workload

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
)

const (
	// Start is 2026-03-01 00:00 UTC, in microseconds.
	Start int64 = 1_772_323_200_000_000
	// Span is 30 days, in microseconds.
	Span int64 = 30 * 24 * 3600 * 1_000_000
)

// Rows is 10 million, or LASTSEEN_BENCH_ROWS for a quick look.
func Rows() int {
	if rows, err := strconv.Atoi(os.Getenv("LASTSEEN_BENCH_ROWS")); err == nil && rows > 0 {
		return rows
	}
	return 10_000_000
}

// Items returns random non-negative integers, of which a fifth repeat an earlier one.
func Items(rows int) []int64 {
	random := rand.New(rand.NewPCG(9001, 1))
	items := make([]int64, rows)
	for i := range items {
		if i > 0 && random.IntN(5) == 0 {
			items[i] = items[random.IntN(i)]
		} else {
			items[i] = random.Int64()
		}
	}
	return items
}

// Times returns rising times in microseconds, on so many even ticks over Span.
func Times(rows, ticks int) []int64 {
	times := make([]int64, rows)
	for i := range times {
		times[i] = Start + int64(i)*int64(ticks)/int64(rows)*(Span/int64(ticks))
	}
	return times
}

// Text spells an item as 36 characters, in the shape of a UUID.
func Text(item int64) string {
	a, b := uint64(item)*0x9e3779b97f4a7c15, uint64(item)*0xc2b2ae3d27d4eb4f
	return fmt.Sprintf("%08x-%04x-%04x-%04x-%012x", a>>32, a>>16&0xffff, a&0xffff, b>>48, b&(1<<48-1))
}
