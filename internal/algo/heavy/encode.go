package heavy

import (
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/skyband"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
)

// Encode numbers the keys from one as they first appear. Each block of
// entries has a run of their numbers, zero for a new key, and then the new keys.
func Encode(w *wire.Writer, store *Store) {
	store.Settle()
	skyband.Write(w, store.Pairs())
	numberOf := make([]uint64, store.Keys().Len())
	var numbers []uint64
	var written uint64
	for block := range slices.Chunk(store.Band().Entries(), wire.Block) {
		numbers = numbers[:0]
		for _, e := range block {
			numbers = append(numbers, numberOf[e.Payload])
			if numberOf[e.Payload] == 0 {
				written++
				numberOf[e.Payload] = written
			}
		}
		w.Numbers(numbers)
		for i, e := range block {
			if key := store.Keys().At(e.Payload); numbers[i] == 0 {
				w.Uvarint(uint64(len(key)))
				w.Data = append(w.Data, key...)
			}
		}
	}
}

// Decode reads the body of a blob. After a fault its result is of no use.
func Decode(r *wire.Reader) *Store {
	pairs := skyband.Read[uint32](r)
	if r.Err != nil || !r.Check(len(pairs.Bands()) == 1 && len(pairs.Bands()[0].Gaps()) == 0, "it has subsketches or gaps") {
		return nil
	}
	store := New(pairs)
	keys, numbers := store.Keys(), make([]uint64, wire.Block)
	for block := range slices.Chunk(store.Band().Entries(), wire.Block) {
		r.Numbers(numbers[:len(block)])
		for i := range block {
			if numbers[i] == 0 {
				key := r.Bytes(r.UpTo(len(r.Data), "the length of a key"))
				if !r.Check(Valid(key), "a key is not valid") || !r.Afford(int64(store.Size())+int64(len(key))) {
					return nil
				}
				numbers[i] = uint64(keys.Append(key)) + 1
			}
			if !r.Check(numbers[i] <= uint64(keys.Len()), "a key's number is out of range") {
				return nil
			}
			block[i].Payload = uint32(numbers[i] - 1)
		}
	}
	spelled := keys.Len()
	store.Settle()
	r.Check(keys.Len() == spelled, "a key is spelled twice")
	r.Afford(int64(store.Size()))
	return store
}
