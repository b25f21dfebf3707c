// Package cputime times benchmarks by the processor time that they take, which
// other work on the machine disturbs far less than it does the clock.
package cputime

import "time"

// Of returns the time that the whole process, its collector included, spent
// while work ran.
func Of(work func()) time.Duration {
	start := used()
	work()
	return used() - start
}
