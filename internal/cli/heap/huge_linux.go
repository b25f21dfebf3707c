package heap

import (
	"os"
	"runtime/debug"
	"strings"
	"syscall"
)

const hugeBytes = 256 << 20

// PreferHugePages asks for pages of 2 MiB behind the next 256 MiB of the heap.
// In a virtual machine, faulting them in 4 KiB at a time took a third of the time
// of a count by 100,000 groups.
//
// Many systems give huge pages only on request, and Go makes none. So this takes
// a stretch of the heap without touching it, marks it, and gives it back.
func PreferHugePages() {
	setting, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if !strings.Contains(string(setting), "[madvise]") {
		return
	}
	_ = syscall.Madvise(make([]byte, hugeBytes), syscall.MADV_HUGEPAGE) // it is only advice
	debug.FreeOSMemory()
}
