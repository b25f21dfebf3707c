package sketch_test

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/twmb/murmur3"

	"github.com/lastseen-sql/lastseen/sketch"
)

func reference(data []byte) sketch.Hash {
	h0, h1 := murmur3.SeedSum128(9001, 9001, data)
	return sketch.Hash{H0: h0, H1: h1}
}

func referenceInt(n int64) sketch.Hash {
	return reference(binary.LittleEndian.AppendUint64(nil, uint64(n)))
}

func TestHashIsMurmur3(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for length := range 100 {
		data := make([]byte, length)
		for range 20 {
			_, _ = random.Read(data)
			if got, want := sketch.HashBytes(data), reference(data); got != want {
				t.Fatalf("%x: got %x, want %x", data, got, want)
			}
			if n := int64(random.Uint64()); sketch.HashInt(n) != referenceInt(n) {
				t.Fatalf("%d: got %x, want %x", n, sketch.HashInt(n), referenceInt(n))
			}
		}
	}
}

func TestNumbersHashAsTheirValue(t *testing.T) {
	for name, c := range map[string]struct{ got, want sketch.Hash }{
		"whole float":      {sketch.HashFloat(42), referenceInt(42)},
		"negative zero":    {sketch.HashFloat(math.Copysign(0, -1)), referenceInt(0)},
		"least int64":      {sketch.HashFloat(-1 << 63), referenceInt(math.MinInt64)},
		"float past int64": {sketch.HashFloat(1e19), reference([]byte("10000000000000000000"))},
		"fraction":         {sketch.HashFloat(-0.1), reference([]byte("-0.1"))},
		"tiny":             {sketch.HashFloat(1e-7), reference([]byte("0.0000001"))},
		"small uint":       {sketch.HashUint(math.MaxInt64), referenceInt(math.MaxInt64)},
		"large uint":       {sketch.HashUint(math.MaxUint64), reference([]byte("18446744073709551615"))},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %x, want %x", name, c.got, c.want)
		}
	}
}

var wholeNumber = regexp.MustCompile(`^(-?(?:0|[1-9][0-9]*))(?:\.0+)?$`)

// FuzzHashText holds the fast scanner to the rule as the manual words it.
func FuzzHashText(f *testing.F) {
	for _, seed := range []string{
		"", "0", "-0", "-0.0", "42", "42.0", "42.", ".0", "042", "+42", " 42", "-", "-42.000", "1.50", "7101e2", "4٢",
		"9223372036854775807", "9223372036854775808", "-9223372036854775808", "-9223372036854775809", "-9223372036854775808.0",
		"18446744073709551616", "18446744073709551658.00", "7." + strings.Repeat("0", 40), "123e4567-e89b-12d3-a456-426614174000",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want := reference([]byte(text))
		if match := wholeNumber.FindStringSubmatch(text); match != nil {
			want = reference([]byte(match[1]))
			if n, _ := new(big.Int).SetString(match[1], 10); n.IsInt64() {
				want = referenceInt(n.Int64())
			}
		}
		if sketch.HashString(text) != want || sketch.HashText([]byte(text)) != want {
			t.Errorf("%q: got %x, want %x", text, sketch.HashString(text), want)
		}
	})
}
