//go:build !purego

package csv

// markBytes is markPortably with SSE2, which every amd64 processor has. text
// must have 64 bytes for each of into.
//
//go:noescape
func markBytes(into []marks, text []byte, delimiter byte)
