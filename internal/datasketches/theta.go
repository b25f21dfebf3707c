// Package datasketches reads and writes the bytes of Apache DataSketches, whose
// item hash lastseen shares.
package datasketches

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/skyband"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
)

// A compact Theta sketch starts with up to three 8-byte words:
//
//	words, version, family, entry bits (v4), count bytes (v4), flags, seed hash (2)
//	count (4), unused (4)     absent in version 4, whose count follows theta
//	theta (8)
const (
	familyAlpha, familyQuickSelect, familyCompact, familyUnion = 1, 2, 3, 4

	flagBigEndian, flagReadOnly, flagEmpty, flagCompact, flagOrdered = 1, 2, 4, 8, 16

	// wholeTheta is their estimate.FullTheta.
	wholeTheta = math.MaxInt64
	// maxHashes keeps a parsed sketch within sketch.MaxSize.
	maxHashes = sketch.MaxSize / 8
)

// seedHash is how a sketch names its seed: 16 bits of the hash, under seed 0, of 9001.
const seedHash = 0x93cc

// ErrNotTheta is wrapped by the error for bytes of some other sort.
var ErrNotTheta = errors.New("not a compact Theta sketch")

// WriteTheta returns a sample as an ordered compact sketch of serial version 3,
// which every library reads.
func WriteTheta(hashes []uint64, theta uint64) []byte {
	theta = min(max(theta, 1), wholeTheta)
	hashes = slices.DeleteFunc(hashes, func(hash uint64) bool { return hash == 0 || hash >= theta }) // they have no place for these
	words, flags := byte(3), byte(flagReadOnly|flagCompact|flagOrdered)
	if theta == wholeTheta {
		words = 2
		if len(hashes) <= 1 {
			words = 1
		}
		if len(hashes) == 0 {
			flags |= flagEmpty
		}
	}
	data := binary.LittleEndian.AppendUint16([]byte{words, 3, familyCompact, 0, 0, flags}, seedHash)
	for _, word := range append([]uint64{uint64(len(hashes)), theta}[:words-1], hashes...) {
		data = binary.LittleEndian.AppendUint64(data, word)
	}
	return data
}

func damaged(fault string) error { return fmt.Errorf("the Theta sketch is damaged: %s", fault) }

// thetaHeader is what precedes the hashes.
type thetaHeader struct {
	count, theta uint64
	// deltaBits is the width of the differences that version 4 stores, or zero.
	deltaBits uint64
}

func readHeader(data []byte) (h thetaHeader, rest []byte, err error) {
	if len(data) < 8 || data[2] < familyAlpha || data[2] > familyUnion || data[1] == 0 {
		return h, nil, ErrNotTheta
	}
	words, version, flags := int(data[0]&0x3f), data[1], data[5]
	empty := version == 3 && flags&flagEmpty != 0
	switch seed := binary.LittleEndian.Uint16(data[6:]); {
	case data[2] != familyCompact:
		return h, nil, fmt.Errorf("%w, but perhaps an update sketch or a union: serialize the result of its compact or getResult", ErrNotTheta)
	case version > 4:
		return h, nil, fmt.Errorf("the Theta sketch has serial version %d: write it as version 1 to 4", version)
	case words < 1 || words > 3 || version == 1 && words != 3 || version == 4 && words == 3 || flags&flagBigEndian != 0:
		return h, nil, damaged("its preamble is not valid")
	case version > 1 && !empty && seed != seedHash: // version 1 names no seed, and an empty sketch need not
		return h, nil, fmt.Errorf("the Theta sketch was built with another seed (its seed hash is %#04x, not %#04x): build it with the default seed, 9001", seed, seedHash)
	case len(data) < 8*words:
		return h, nil, damaged("it is truncated")
	}

	h.theta, rest = wholeTheta, data[8*words:]
	if words == 3 || version == 4 && words == 2 {
		h.theta = binary.LittleEndian.Uint64(data[8*words-8:])
	}
	switch {
	case version == 4:
		countBytes := int(data[4])
		h.deltaBits = uint64(data[3])
		if h.deltaBits < 1 || h.deltaBits > 63 || countBytes < 1 || countBytes > min(4, len(rest)) {
			return h, nil, damaged("its preamble is not valid")
		}
		for i, b := range rest[:countBytes] {
			h.count |= uint64(b) << (8 * i)
		}
		rest = rest[countBytes:]
	case words > 1:
		h.count = uint64(binary.LittleEndian.Uint32(data[8:]))
	case version == 3 && !empty:
		h.count = 1
	}
	if h.theta == 0 || h.theta > wholeTheta || empty && h.count > 0 {
		return h, nil, damaged("its theta or its count is out of range")
	}
	if empty {
		h.theta = wholeTheta
	}
	return h, rest, nil
}

// ReadTheta returns the sample in a compact sketch of serial version 1 to 4,
// by rising hash.
func ReadTheta(data []byte) (hashes []uint64, theta uint64, err error) {
	h, body, err := readHeader(data)
	if err != nil {
		return nil, 0, err
	}
	length := 8 * h.count
	if h.deltaBits != 0 {
		length = (h.count*h.deltaBits + 7) / 8
	}
	switch {
	case length > uint64(len(body)):
		return nil, 0, damaged("it is truncated")
	case len(bytes.TrimLeft(body[length:], "\x00")) > 0: // a buffer of the largest size is padded with zeros
		return nil, 0, damaged("bytes follow its end")
	case h.count > maxHashes:
		return nil, 0, fmt.Errorf("%w: build the Theta sketch with fewer nominal entries", sketch.ErrTooLarge)
	}
	hashes = make([]uint64, h.count)
	if h.deltaBits != 0 {
		readDeltas(hashes, body, h.deltaBits)
	} else {
		for i := range hashes {
			hashes[i] = binary.LittleEndian.Uint64(body[8*i:])
		}
		slices.Sort(hashes)
	}
	var previous uint64
	for _, hash := range hashes {
		if hash <= previous || hash >= h.theta {
			return nil, 0, damaged("a hash is repeated or out of range")
		}
		previous = hash
	}
	if h.theta == wholeTheta {
		return hashes, estimate.FullTheta, nil
	}
	return hashes, h.theta, nil
}

// readDeltas sums numbers of width bits each, most significant bit first.
func readDeltas(hashes []uint64, body []byte, width uint64) {
	var position, sum uint64
	for i := range hashes {
		var delta uint64
		for end := position + width; position < end; {
			taken := min(8-position%8, end-position)
			delta = delta<<taken | uint64(body[position/8]<<(position%8)>>(8-taken))
			position += taken
		}
		sum += delta
		hashes[i] = sum
	}
}

// FromTheta returns a sketch of a Theta sketch's items, all seen at one time.
// Its eps is the default, or a finer one if that is needed to keep every hash.
func FromTheta(data []byte, at int64) (*kskb.Sketch, error) {
	hashes, theta, err := ReadTheta(data)
	if err != nil {
		return nil, err
	}
	var line timeline.Line
	var k int
	for _, eps := range []float64{sketch.DefaultEps, 0.01, 0.005, 0.002} {
		if line, err = timeline.New(sketch.Params{Eps: eps}); err != nil {
			return nil, err
		}
		k = estimate.SmallestK(line.Params)
		if k > len(hashes) {
			break
		}
	}
	entries := make([]skyband.Point, min(len(hashes), k))
	for i := range entries {
		entries[i] = skyband.Point{Hash: hashes[i], Time: timeline.Clamp(at)}
	}
	var gaps []skyband.Point
	if theta != estimate.FullTheta {
		gaps = []skyband.Point{{Hash: theta, Time: timeline.Clamp(at)}}
	}
	return (*kskb.Sketch)(skyband.Restore(line, []skyband.Band[struct{}]{skyband.NewBand(k, entries, gaps)})), nil
}
