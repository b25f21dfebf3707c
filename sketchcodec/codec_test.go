package sketchcodec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

func mustEncode(t *testing.T, s sketch.Sketch) []byte {
	t.Helper()
	blob, err := sketchcodec.Encode(s)
	if err != nil {
		t.Fatal(err)
	}
	return blob
}

func TestFaultsAreToldApart(t *testing.T) {
	blob := mustEncode(t, pcsaOf(t, sketch.Params{}, 10, 1e6))
	body := blob[:len(blob)-4]
	with := func(at int, b byte) []byte { return withChecksum(slices.Concat(body[:at], []byte{b}, body[at+1:])) }
	for name, c := range map[string]struct {
		blob []byte
		want error
	}{
		"nothing":         {nil, sketchcodec.ErrNotSketch},
		"another format":  {[]byte("\x89PNG\r\n\x1a\n and so on"), sketchcodec.ErrNotSketch},
		"next version":    {with(4, 2), sketchcodec.ErrNewer},
		"unknown method":  {with(5, 0x1f), sketchcodec.ErrNewer},
		"unknown setting": {with(6, 0x80), sketchcodec.ErrNewer},
		"version zero":    {with(4, 0), sketchcodec.ErrDamaged},
		"other rows":      {with(7, 11), sketchcodec.ErrDamaged},
		"a byte too many": {withChecksum(append(slices.Clone(body), 0)), sketchcodec.ErrDamaged},
	} {
		_, err := sketchcodec.Decode(c.blob)
		for _, class := range []error{sketchcodec.ErrNotSketch, sketchcodec.ErrNewer, sketchcodec.ErrDamaged} {
			if errors.Is(err, class) != errors.Is(c.want, class) {
				t.Errorf("%s: got %v, want %v", name, err, c.want)
			}
		}
	}
}

func TestAnyCutOrFlipIsCaught(t *testing.T) {
	for name, blob := range goldenBlobs(t) {
		for at := 4; at < len(blob); at += 1 + len(blob)/100 {
			flipped := slices.Clone(blob)
			flipped[at] ^= 1 << (at % 8)
			for _, bad := range [][]byte{blob[:at], flipped} {
				if _, err := sketchcodec.Decode(bad); !errors.Is(err, sketchcodec.ErrDamaged) {
					t.Fatalf("%s at byte %d: got %v", name, at, err)
				}
				// With the checksum repaired, the body's own checks are all that is left.
				if len(bad) > 10 && at > 5 {
					checkAnyBlob(t, withChecksum(slices.Clone(bad[:len(bad)-4])))
				}
			}
		}
	}
}

func TestTinyBlobCannotClaimAHugeSketch(t *testing.T) {
	// eps 0.002, 2¹⁹ rows, no list, and 64 full levels.
	body := append(binary.AppendVarint([]byte{0x11, 1}, 2000), 19, 1, 0, 1, 64)
	for range 64 {
		body = binary.AppendUvarint(body, 1<<19)
	}
	blob := framed(append(body, bytes.Repeat([]byte{0xff}, 64)...))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := sketchcodec.Decode(blob)
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, sketch.ErrTooLarge) || allocated > 1<<20 {
		t.Errorf("got %v after allocating %d bytes", err, allocated)
	}
}

func TestAppendKeepsTheBuffer(t *testing.T) {
	s := pcsaOf(t, sketch.Params{}, 300, 1)
	got, err := sketchcodec.Append([]byte("before"), s)
	if want := append([]byte("before"), mustEncode(t, s)...); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %.20x, %v; want %.20x", got, err, want)
	}
}
