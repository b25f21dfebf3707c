package sketch_test

import (
	"encoding/binary"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
)

func ExampleTuple() {
	var pair sketch.Tuple
	pair.AddString("ab")
	pair.AddInt(42)
	fmt.Printf("% x\n", pair.Bytes()) // pair.Hash() is the item to add to a sketch
	// Output: ff 02 61 62 08 2a 00 00 00 00 00 00 00
}

func TestAPartOfATupleHasTheBytesOfThatItem(t *testing.T) {
	numberLike := rapid.StringMatching(`[-+]?[0-9]{0,24}(\.0{0,3}|\.5|e2|x)?`)
	sketchtest.Check(t, func(t *rapid.T) {
		var tuple sketch.Tuple
		expect := func(want sketch.Hash) {
			length, n := binary.Uvarint(tuple.Bytes()[1:])
			part := tuple.Bytes()[1+n:]
			if len(part) != int(length) || sketch.HashBytes(part) != want {
				t.Fatalf("got % x", tuple.Bytes())
			}
			tuple.Reset()
		}
		text := rapid.OneOf(numberLike, rapid.String()).Draw(t, "text")
		tuple.AddString(text)
		expect(sketch.HashString(text))
		x := rapid.Float64().Draw(t, "float")
		tuple.AddFloat(x)
		expect(sketch.HashFloat(x))
		n := rapid.Uint64().Draw(t, "uint")
		tuple.AddUint(n)
		expect(sketch.HashUint(n))
	})
}
