package sqlfuncs

import (
	"encoding/binary"
	"slices"

	"github.com/lastseen-sql/lastseen/sketch"
)

// An engine may split a group's rows among processes. Each gives a state, and a
// combiner turns the states into the result. A state is a list of values: the
// kind, eps and options that its rows agreed on, and then its parts.
const settingsInState = 3

// State returns the rows so far in a form for [Function.Combiner], which only
// this version of lastseen can read. It is not for an aggregate that has given a
// result or lost a row.
func (a *Aggregate) State() (state Value, err error) {
	defer a.function.finish(&err)
	values := make([]Value, settingsInState)
	if b, ok := a.state.(interface{ agreed() *settings }); ok && b.agreed() != nil {
		s := b.agreed()
		values = []Value{Text(string(s.spec.Method.Kind)), s.eps, s.options}
	}
	parts, err := partsOf(a.state)
	return Blob(packValues(append(values, parts...))), err
}

func (b *builder) agreed() *settings { return b.settings }

func partsOf(state accumulator) ([]Value, error) {
	switch state := state.(type) {
	case exactCounter:
		return []Value{state.items()}, nil
	case *approxCounter:
		if state.plain == nil {
			return nil, nil
		}
		return encodeEach(state.plain)
	case *merger:
		// A mixture has no encoding, and the set that unites it may be in another state.
		if m, mixed := state.merged.(*mixture); mixed {
			return encodeEach(m.parts...)
		}
	}
	result, err := state.result()
	return []Value{result}, err
}

func encodeEach(sketches ...sketch.Sketch) ([]Value, error) {
	blobs := make([]Value, len(sketches))
	for i, s := range sketches {
		blob, err := encode(s)
		if err != nil {
			return nil, err
		}
		blobs[i] = blob
	}
	return blobs, nil
}

// Combiner returns the aggregate of one argument, an [Aggregate.State] or NULL,
// that gives what f would for all the rows of those states. It is nil for a
// scalar function.
func (f *Function) Combiner() *Function {
	if f.aggregate == nil {
		return nil
	}
	start := func(cache *Cache) accumulator {
		return &combiner{builder: builder{cache: cache}, counts: f.returns == TypeInt}
	}
	if _, exact := f.aggregate(nil).(exactCounter); exact {
		start = func(*Cache) accumulator { return exactCombiner{exactCounter{}} }
	}
	return &Function{name: f.name, usage: "state", minArgs: 1, maxArgs: 1, returns: f.returns, aggregate: start}
}

// combiner takes states whose parts are sketches.
type combiner struct {
	builder
	parts  merger
	counts bool // the result is the sketch's count
}

func (c *combiner) step(args []Value) error {
	if args[0].isNull() {
		return nil
	}
	state := unpackValues(args[0].data)
	if kind := &state[0]; !kind.isNull() {
		if err := c.agree(sketch.Kind(kind.data), state[1:settingsInState]); err != nil {
			return err
		}
	}
	for part := range slices.Chunk(state[settingsInState:], 1) {
		if err := c.parts.step(part); err != nil {
			return err
		}
	}
	return nil
}

func (c *combiner) result() (Value, error) {
	merged, err := c.parts.result()
	if err != nil || !c.counts {
		return merged, err
	}
	return count(nil, []Value{merged})
}

const hashSize = 16

func (c exactCounter) items() Value {
	items := make([]byte, 0, hashSize*len(c))
	for item := range c {
		items = binary.LittleEndian.AppendUint64(items, item.H0)
		items = binary.LittleEndian.AppendUint64(items, item.H1)
	}
	return Blob(items)
}

// exactCombiner takes states whose one part is a list of items.
type exactCombiner struct{ seen exactCounter }

func (c exactCombiner) step(args []Value) error {
	if args[0].isNull() {
		return nil
	}
	for item := range slices.Chunk(unpackValues(args[0].data)[settingsInState].data, hashSize) {
		c.seen[sketch.Hash{H0: binary.LittleEndian.Uint64(item), H1: binary.LittleEndian.Uint64(item[8:])}] = 1
	}
	return nil
}

func (c exactCombiner) result() (Value, error) { return c.seen.result() }

// A packed value is its type, its number, the length of its data, and the data.
const packedHeader = 1 + 8 + 4

func packValues(values []Value) []byte {
	var packed []byte
	for _, v := range values {
		packed = append(slices.Grow(packed, packedHeader+len(v.data)), byte(v.kind))
		packed = binary.LittleEndian.AppendUint64(packed, uint64(v.number))
		packed = binary.LittleEndian.AppendUint32(packed, uint32(len(v.data)))
		packed = append(packed, v.data...)
	}
	return packed
}

// unpackValues trusts its input, as a state never leaves its query. Other bytes
// make it panic, which the aggregate reports as an error.
func unpackValues(packed []byte) []Value {
	values := make([]Value, 0, settingsInState+1)
	for len(packed) > 0 {
		end := packedHeader + int(binary.LittleEndian.Uint32(packed[9:]))
		values = append(values, Value{kind: Type(packed[0]), number: int64(binary.LittleEndian.Uint64(packed[1:])), data: packed[packedHeader:end]})
		packed = packed[end:]
	}
	return values
}
