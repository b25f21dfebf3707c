//go:build !amd64 || purego

package vector

import "github.com/lastseen-sql/lastseen/sketch"

func hashWide([]sketch.Hash, []int64) (done int) { return 0 }

func cellsWide([]uint32, []int64, int) (done int) { return 0 }

func splitWide([]uint32, []int64, []Row, int) (done int) { return 0 }
