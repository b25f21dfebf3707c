package sqlfuncs

import (
	"bytes"
	"math"
	"strings"
	"testing"
	"time"
)

func blobWith(t *testing.T, item Value) []byte {
	t.Helper()
	result, err := Lookup("DISTINCT_ADD").Call(nil, []Value{Null(), item, Int(1)})
	if err != nil {
		t.Fatal(err)
	}
	return result.Bytes()
}

func TestEachSQLTypeIsTheItemThatSQLiteHolds(t *testing.T) {
	tokyo := time.Date(2026, 3, 1, 2, 0, 0, 500e6, time.FixedZone("", 9*3600))
	for _, same := range [][]Value{
		{Int(4200), Uint(4200), Float(4200), Float32(4200), Decimal("4200"), Decimal("4200.00"), Text("4200")},
		{Int(0), Decimal("0.000"), Decimal("-0.0")},
		{Float(-0.1), Float32(-0.1), Decimal("-0.100"), Text("-0.1")},
		{Uint(1e19), Float(1e19), Decimal("10000000000000000000.0")},
		{Time(tokyo), Text("2026-02-28 17:00:00.5")},
		{Date(tokyo), Text("2026-03-01")},
	} {
		for _, v := range same[1:] {
			if !bytes.Equal(blobWith(t, v), blobWith(t, same[0])) {
				t.Errorf("%v and %v are different items", v, same[0])
			}
		}
	}
	if bytes.Equal(blobWith(t, Uint(math.MaxUint64)), blobWith(t, Int(-1))) {
		t.Error("2⁶⁴-1 and -1 are one item")
	}
}

func TestMessagesQuoteSafely(t *testing.T) {
	_, err := Lookup("distinct_add").Call(nil, []Value{Null(), Int(1), Text("\x1b[2J" + strings.Repeat("x", 1e6))})
	if err == nil || len(err.Error()) > 300 || !strings.HasPrefix(err.Error(), `distinct_add: time "\x1b[2J`) {
		t.Errorf("got %.400v", err)
	}
}
