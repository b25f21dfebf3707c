//go:build !linux

package heap

// PreferHugePages does something only on Linux.
func PreferHugePages() {}
