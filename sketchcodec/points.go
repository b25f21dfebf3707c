package sketchcodec

import (
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/skyband"
)

// pointBlock is how many numbers share a Rice parameter. Along a skyband the
// hashes thin out and the times grow newer, by a factor of e every k entries.
const pointBlock = 256

// risingHashes writes distinct 63-bit hashes in rising order, as gaps.
func (w *writer) risingHashes(hashes []uint64) {
	gaps := make([]uint64, 0, min(len(hashes), pointBlock))
	var next uint64
	for block := range slices.Chunk(hashes, pointBlock) {
		gaps = gaps[:0]
		for _, hash := range block {
			gaps, next = append(gaps, hash-next), hash+1
		}
		w.numbers(gaps)
	}
}

// hashCount reads how many hashes follow, each to take so many bytes of memory.
// Even consecutive hashes take a byte for each block.
func (r *reader) hashCount(bytesEach int) int {
	n := r.upTo(min(len(r.data), 1<<22)*pointBlock, "the number of hashes")
	if !r.afford(int64(n) * int64(bytesEach)) {
		return 0
	}
	return n
}

// risingHashes reads n hashes, n being afforded.
func (r *reader) risingHashes(n int) []uint64 {
	hashes := make([]uint64, n)
	var next uint64
	for block := range slices.Chunk(hashes, pointBlock) {
		r.numbers(block)
		for i, gap := range block {
			if !r.check(gap < estimate.FullTheta-next, "a hash is out of range") {
				return nil
			}
			block[i], next = next+gap, next+gap+1
		}
	}
	return hashes
}

// writePoints writes entries that are in order of hash: the hashes, then the ages.
func writePoints[P any](w *writer, u *ruler, entries []skyband.Entry[P]) {
	w.risingHashes(skyband.Hashes(entries))
	ages := make([]uint64, 0, min(len(entries), pointBlock))
	for block := range slices.Chunk(entries, pointBlock) {
		ages = ages[:0]
		for i := range block {
			ages = append(ages, u.steps(u.newest, block[i].Time))
		}
		w.numbers(ages)
	}
}

// readPoints reads n entries, n being afforded. It returns nil after a fault.
func readPoints[P any](r *reader, u *ruler, n int) []skyband.Entry[P] {
	hashes := r.risingHashes(n)
	if r.err != nil {
		return nil
	}
	entries, scratch := make([]skyband.Entry[P], 0, n), make([]uint64, min(n, pointBlock))
	for block := range slices.Chunk(hashes, pointBlock) {
		ages := scratch[:len(block)]
		r.numbers(ages)
		if u.observe(ages); !r.check(slices.Max(ages) <= u.oldestAge, tooOld) {
			return nil
		}
		for i, hash := range block {
			entries = append(entries, skyband.Entry[P]{Hash: hash, Time: u.time(ages[i])})
		}
	}
	return entries
}

// checkNewest ends the reading of points, given the latest of their times.
func (r *reader) checkNewest(u *ruler, newest int64) {
	r.checkRuler(u)
	r.check(newest == u.newest, "no entry has its newest time")
}
