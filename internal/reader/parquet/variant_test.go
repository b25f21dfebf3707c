package parquet

import (
	"bytes"
	"encoding/json"
	"fmt"
	"testing"

	spec "github.com/parquet-go/parquet-go/format"
	"github.com/parquet-go/parquet-go/variant"
)

type event struct {
	ID      int32 `parquet:"id"`
	Payload any   `parquet:"payload,variant"`
}

var payload = map[string]any{"z": []any{int8(-1), int16(300), int64(1 << 40), nil, true}, "a": map[string]any{"x": 2.5, "y": float32(0.1)}, "é": "text"}

// The module bench/duckdb has shredded variants, from another writer.
func TestAVariantIsJSON(t *testing.T) {
	wantRows(t, written(t, []event{{1, payload}, {2, "s"}, {3, nil}}),
		`1|{"a":{"x":2.5,"y":0.1},"z":[-1,300,1099511627776,null,true],"é":"text"}`, `2|"s"`, `3|`)
}

func TestAStrangeVariantIsOmittedByName(t *testing.T) {
	file := withFooter(t, written(t, []event{{1, "a"}}), func(m *spec.FileMetaData) { m.Schema[len(m.Schema)-1].Name = "other" })
	f, err := Open(bytes.NewReader(file), int64(len(file)), nil)
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(f.Columns(), f.Omitted()); got != "[id] [{payload is a VARIANT in an unsupported layout}]" {
		t.Error(got)
	}
}

func FuzzVariant(f *testing.F) {
	metadata, value, err := variant.Marshal(payload)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(metadata, value)
	f.Fuzz(func(t *testing.T, metadata, value []byte) {
		d := variantDecoder{metadata: metadata}
		text := d.appendValue(nil, value, 0)
		if d.err == nil && !json.Valid(text) {
			t.Errorf("%s", text)
		}
	})
}
