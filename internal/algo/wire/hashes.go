package wire

import (
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
)

// Block is how many numbers share a Rice parameter. Along a skyband the
// hashes thin out and the times grow newer, by a factor of e every k entries.
const Block = 256

// RisingHashes writes distinct 63-bit hashes in rising order, as gaps.
func (w *Writer) RisingHashes(hashes []uint64) {
	gaps := make([]uint64, 0, min(len(hashes), Block))
	var next uint64
	for block := range slices.Chunk(hashes, Block) {
		gaps = gaps[:0]
		for _, hash := range block {
			gaps, next = append(gaps, hash-next), hash+1
		}
		w.Numbers(gaps)
	}
}

// HashCount reads how many hashes follow, each to take so many bytes of memory.
// Even consecutive hashes take a byte for each block.
func (r *Reader) HashCount(bytesEach int) int {
	n := r.UpTo(min(len(r.Data), 1<<22)*Block, "the number of hashes")
	if !r.Afford(int64(n) * int64(bytesEach)) {
		return 0
	}
	return n
}

// RisingHashes reads n hashes, n being afforded.
func (r *Reader) RisingHashes(n int) []uint64 {
	hashes := make([]uint64, n)
	var next uint64
	for block := range slices.Chunk(hashes, Block) {
		r.Numbers(block)
		for i, gap := range block {
			if !r.Check(gap < estimate.FullTheta-next, "a hash is out of range") {
				return nil
			}
			block[i], next = next+gap, next+gap+1
		}
	}
	return hashes
}
