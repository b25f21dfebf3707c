package main

import (
	"encoding/binary"
	"errors"

	"github.com/apache/datasketches-go/cpc"
	"github.com/apache/datasketches-go/hll"
	"github.com/apache/datasketches-go/theta"
	"github.com/axiomhq/hyperloglog"
)

// peer is a sketch library, at the setting nearest to our standard error of
// 1.01%. Each has its own loops, so that no row pays for a call through a func.
type peer struct {
	name string
	// build adds the integers and then the texts, and returns a way to store the sketch.
	build func(ints []int64, texts [][]byte) (store func() ([]byte, error), err error)
	// union returns a function that merges in a stored sketch, and one that counts.
	union func() (merge func([]byte) error, count func() (float64, error), err error)
}

var peers = []peer{
	{"axiomhq/hyperloglog, precision 14", buildAxiom, unionAxiom},
	{"DataSketches HLL_8, lgK 13", buildHLL(hll.TgtHllTypeHll8), unionHLL},
	{"DataSketches HLL_4, lgK 13", buildHLL(hll.TgtHllTypeHll4), unionHLL},
	{"DataSketches CPC, lgK 12", buildCPC, unionCPC},
	{"DataSketches Theta, lgK 13", buildTheta, unionTheta},
}

const hllLgK, cpcLgK, thetaLgK = 13, 12, 13

func buildAxiom(ints []int64, texts [][]byte) (func() ([]byte, error), error) {
	s, item := hyperloglog.NewNoSparse(), make([]byte, 8)
	for _, n := range ints {
		binary.LittleEndian.PutUint64(item, uint64(n))
		s.Insert(item)
	}
	for _, text := range texts {
		s.Insert(text)
	}
	return s.MarshalBinary, nil
}

func unionAxiom() (func([]byte) error, func() (float64, error), error) {
	union, part := hyperloglog.NewNoSparse(), hyperloglog.NewNoSparse()
	merge := func(blob []byte) error { return errors.Join(part.UnmarshalBinary(blob), union.Merge(part)) }
	return merge, func() (float64, error) { return float64(union.Estimate()), nil }, nil
}

func buildHLL(kind hll.TgtHllType) func([]int64, [][]byte) (func() ([]byte, error), error) {
	return func(ints []int64, texts [][]byte) (func() ([]byte, error), error) {
		s, err := hll.NewHllSketch(hllLgK, kind)
		if err != nil {
			return nil, err
		}
		for i := 0; i < len(ints) && err == nil; i++ {
			err = s.UpdateInt64(ints[i])
		}
		for i := 0; i < len(texts) && err == nil; i++ {
			err = s.UpdateSlice(texts[i])
		}
		return s.ToCompactSlice, err
	}
}

func unionHLL() (func([]byte) error, func() (float64, error), error) {
	union, err := hll.NewUnion(hllLgK)
	merge := func(blob []byte) error {
		part, err := hll.NewHllSketchFromSlice(blob, true)
		if err != nil {
			return err
		}
		return union.UpdateSketch(part)
	}
	count := func() (float64, error) {
		result, err := union.GetResult(hll.TgtHllTypeHll8)
		if err != nil {
			return 0, err
		}
		return result.GetEstimate()
	}
	return merge, count, err
}

func buildCPC(ints []int64, texts [][]byte) (func() ([]byte, error), error) {
	s, err := cpc.NewCpcSketchWithDefault(cpcLgK)
	for i := 0; i < len(ints) && err == nil; i++ {
		err = s.UpdateInt64(ints[i])
	}
	for i := 0; i < len(texts) && err == nil; i++ {
		err = s.UpdateByteSlice(texts[i])
	}
	return s.ToCompactSlice, err
}

func unionCPC() (func([]byte) error, func() (float64, error), error) {
	union, err := cpc.NewCpcUnionSketchWithDefault(cpcLgK)
	merge := func(blob []byte) error {
		part, err := cpc.NewCpcSketchFromSliceWithDefault(blob)
		if err != nil {
			return err
		}
		return union.Update(part)
	}
	count := func() (float64, error) {
		result, err := union.GetResult()
		if err != nil {
			return 0, err
		}
		return result.GetEstimate(), nil
	}
	return merge, count, err
}

func buildTheta(ints []int64, texts [][]byte) (func() ([]byte, error), error) {
	s, err := theta.NewQuickSelectUpdateSketch(theta.WithUpdateSketchLgK(thetaLgK))
	if err != nil {
		return nil, err
	}
	// Theta reports each row that it has no use for as an error.
	for _, n := range ints {
		_ = s.UpdateInt64(n)
	}
	for _, text := range texts {
		_ = s.UpdateBytes(text)
	}
	return func() ([]byte, error) {
		s.Trim()
		return s.CompactOrdered().MarshalBinary()
	}, nil
}

func unionTheta() (func([]byte) error, func() (float64, error), error) {
	union, err := theta.NewUnion(theta.WithUnionLgK(thetaLgK))
	merge := func(blob []byte) error {
		part, err := theta.Decode(blob, theta.DefaultSeed)
		if err != nil {
			return err
		}
		return union.Update(part)
	}
	count := func() (float64, error) {
		result, err := union.Result(false)
		if err != nil {
			return 0, err
		}
		return result.Estimate(), nil
	}
	return merge, count, err
}

func (p peer) blob(ints []int64) ([]byte, error) {
	store, err := p.build(ints, nil)
	if err != nil {
		return nil, err
	}
	return store()
}

// count merges stored sketches and counts them.
func (p peer) count(blobs [][]byte) (float64, error) {
	merge, count, err := p.union()
	for i := 0; i < len(blobs) && err == nil; i++ {
		err = merge(blobs[i])
	}
	if err != nil {
		return 0, err
	}
	return count()
}
