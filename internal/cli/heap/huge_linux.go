package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
)

const (
	hugeBytes = 256 << 20
	// A heap beyond maxUsed is no longer that of a process that has just started.
	maxUsed = 16 << 20
)

// PreferHugePages asks for pages of 2 MiB behind the next 256 MiB of the heap, if
// little of it has been used yet. In a virtual machine, faulting in 4 KiB at a
// time took a quarter of the time of a count.
//
// Many systems give huge pages only on request, and Go makes none. So this takes
// a stretch of the heap without touching it, marks it, and gives it back.
func PreferHugePages() {
	setting, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	used := stats.HeapSys + stats.StackSys
	if !strings.Contains(string(setting), "[madvise]") || used > maxUsed {
		return
	}
	// Go clears all of a stretch that starts in memory it has used before, and that
	// would touch it. The first stretch ends beyond all such memory.
	first := make([]byte, used)
	for _, stretch := range [][]byte{first, make([]byte, hugeBytes)} {
		_ = syscall.Madvise(stretch, syscall.MADV_HUGEPAGE) // it is only advice
	}
	debug.FreeOSMemory()
}
