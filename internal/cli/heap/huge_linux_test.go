package heap

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
)

// peakBytes does not ask getrusage, whose peak starts from the parent's.
func peakBytes(t *testing.T) (peak int64) {
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		t.Fatal(err)
	}
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	if _, err := fmt.Sscan(line, &peak); err != nil {
		t.Fatal(err)
	}
	return peak << 10
}

func TestPreferringHugePagesTouchesNone(t *testing.T) {
	// This leaves used memory at the end of the heap, as listing a large folder does.
	runtime.KeepAlive(make([]byte, 2<<20))
	runtime.GC()
	PreferHugePages()
	PreferHugePages()
	if peak := peakBytes(t); peak >= hugeBytes {
		t.Errorf("the process has taken %d MiB", peak>>20)
	}
}
