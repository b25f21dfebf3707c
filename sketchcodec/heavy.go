package sketchcodec

import (
	"slices"

	heavystate "github.com/lastseen-sql/lastseen/internal/algo/heavy"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/heavy"
)

func init() {
	register(codec{code: 0x31, kind: sketch.KindHeavy, method: "kskb", encode: encodeHeavy, decode: decodeHeavy})
}

// encodeHeavy numbers the keys from one as they first appear. Each block of
// entries has a run of their numbers, zero for a new key, and then the new keys.
func encodeHeavy(w *writer, s sketch.Sketch) {
	store := (*heavystate.Store)(s.(*heavy.Sketch))
	store.Settle()
	writeSkybands(w, store.Pairs())
	numberOf := make([]uint64, store.Keys().Len())
	var numbers []uint64
	var written uint64
	for block := range slices.Chunk(store.Band().Entries(), pointBlock) {
		numbers = numbers[:0]
		for _, e := range block {
			if numbers = append(numbers, numberOf[e.Payload]); numberOf[e.Payload] == 0 {
				written++
				numberOf[e.Payload] = written
			}
		}
		w.numbers(numbers)
		for i, e := range block {
			if key := store.Keys().At(e.Payload); numbers[i] == 0 {
				w.uvarint(uint64(len(key)))
				w.data = append(w.data, key...)
			}
		}
	}
}

func decodeHeavy(r *reader) sketch.Sketch {
	pairs := readSkybands[uint32](r)
	if r.err != nil || !r.check(len(pairs.Bands()) == 1 && len(pairs.Bands()[0].Gaps()) == 0, "it has subsketches or gaps") {
		return nil
	}
	store := heavystate.New(pairs)
	keys, numbers := store.Keys(), make([]uint64, pointBlock)
	for block := range slices.Chunk(store.Band().Entries(), pointBlock) {
		r.numbers(numbers[:len(block)])
		for i := range block {
			if numbers[i] == 0 {
				key := r.bytes(r.upTo(len(r.data), "the length of a key"))
				if !r.check(heavystate.Valid(key), "a key is not valid") || !r.afford(int64(store.Size())+int64(len(key))) {
					return nil
				}
				numbers[i] = uint64(keys.Append(key)) + 1
			}
			if !r.check(numbers[i] <= uint64(keys.Len()), "a key's number is out of range") {
				return nil
			}
			block[i].Payload = uint32(numbers[i] - 1)
		}
	}
	spelled := keys.Len()
	store.Settle()
	r.check(keys.Len() == spelled, "a key is spelled twice")
	r.afford(int64(store.Size()))
	return (*heavy.Sketch)(store)
}
