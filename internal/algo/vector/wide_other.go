//go:build !amd64 || purego

package vector

import "github.com/lastseen-sql/lastseen/sketch"

func hashWide([]sketch.Hash, []int64) (done int) { return 0 }

func cellsWide([]uint32, []int64, int) (done int) { return 0 }

func splitWide([]uint32, []int64, []Row, int) (done int) { return 0 }

func orWide(_, _ []uint64) (done int) { return 0 }

func paintWide([]byte, []uint64, byte) (done bool) { return false }

// SetGaps has no fast form here, and reports false.
func SetGaps(_ []uint64, _ []byte, _, _ int, _ uint) (end uint64, done bool) { return 0, false }
