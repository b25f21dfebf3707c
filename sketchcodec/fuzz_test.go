package sketchcodec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// framed makes a blob with a right checksum from a method code and a body.
func framed(codeAndBody []byte) []byte {
	return withChecksum(slices.Concat([]byte("\x89LSN\x01"), codeAndBody))
}

func withChecksum(blob []byte) []byte {
	return binary.LittleEndian.AppendUint32(blob, crc32.Checksum(blob, crc32.MakeTable(crc32.Castagnoli)))
}

func goldenBlobs(tb testing.TB) map[string][]byte {
	files, err := filepath.Glob(goldenDir + "/*.bin")
	if err != nil || len(files) == 0 {
		tb.Fatalf("no golden blobs: %v", err)
	}
	blobs := map[string][]byte{}
	for _, file := range files {
		if blobs[filepath.Base(file)], err = os.ReadFile(file); err != nil {
			tb.Fatal(err)
		}
	}
	return blobs
}

// FuzzDecode repairs the checksum, so that the fuzzer reaches the body.
// LASTSEEN_FUZZ_CODE=0x11 keeps it to one method.
func FuzzDecode(f *testing.F) {
	only, _ := strconv.ParseUint(os.Getenv("LASTSEEN_FUZZ_CODE"), 0, 8)
	for _, blob := range goldenBlobs(f) {
		if only == 0 || blob[5] == byte(only) {
			f.Add(blob[5 : len(blob)-4])
		}
	}
	f.Fuzz(func(t *testing.T, codeAndBody []byte) {
		if only != 0 && len(codeAndBody) > 0 {
			codeAndBody = slices.Concat([]byte{byte(only)}, codeAndBody[1:])
		}
		checkAnyBlob(t, framed(codeAndBody))
	})
}

// checkAnyBlob wants a named error, or a sketch that works and encodes to the blob.
func checkAnyBlob(t *testing.T, blob []byte) {
	s, err := sketchcodec.Decode(blob)
	if err != nil {
		if !errors.Is(err, sketchcodec.ErrDamaged) && !errors.Is(err, sketchcodec.ErrNewer) && !errors.Is(err, sketch.ErrTooLarge) {
			t.Fatalf("an error of no known class: %v", err)
		}
		return
	}
	counts(s)
	if again, err := sketchcodec.Encode(s); err != nil || !bytes.Equal(again, blob) {
		t.Fatalf("%x decodes, but encodes to %x (error %v)", blob, again, err)
	}
	if window, ok := s.(sketch.Window); ok {
		window.Add(sketch.HashInt(1), march2026)
	}
	err = s.Merge(s.Clone())
	if errors.Is(err, sketch.ErrOverflow) {
		return
	}
	if err != nil {
		t.Fatalf("%x does not merge with itself: %v", blob, err)
	}
	merged, err := sketchcodec.Encode(s)
	if err == nil {
		_, err = sketchcodec.Decode(merged)
	}
	if err != nil && (merged != nil || !errors.Is(err, sketch.ErrTooLarge)) {
		t.Fatalf("%x decodes, but not after an add and a merge: %v", blob, err)
	}
}
