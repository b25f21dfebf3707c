// Package heap sets up the whole process's memory for a command that fills a large table.
package heap

import (
	"os"
	"runtime/debug"
)

// Limit keeps Go's heap within so many bytes, unless GOMEMLIMIT is set. Left
// alone, the collector lets it grow to twice what is in use.
func Limit(bytes int64) (restore func()) {
	if os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	before := debug.SetMemoryLimit(bytes)
	return func() { debug.SetMemoryLimit(before) }
}
