//go:build !amd64 || purego

package csv

func markBytes(into []marks, text []byte, delimiter byte) { markPortably(into, text, delimiter) }
