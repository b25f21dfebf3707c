//go:build postgres_extension

package main

// #include "bridge.h"
import "C"

import (
	"runtime/cgo"
	"unsafe"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// site holds the groups of one aggregate in one query, by their slots.
type site struct {
	function *sqlfuncs.Function
	sliding  bool
	groups   []*sqlfuncs.Aggregate
	row      row
}

var openSites int

func siteOf(request *C.lastseen_request, function *sqlfuncs.Function) *site {
	if request.groups != 0 {
		return cgo.Handle(request.groups).Value().(*site)
	}
	if request.mode == C.LASTSEEN_COMBINE {
		function = function.Combiner()
	}
	s := &site{function: function, sliding: request.mode == C.LASTSEEN_SLIDING}
	request.groups = C.uintptr_t(cgo.NewHandle(s))
	openSites++
	return s
}

func closeSite(request *C.lastseen_request) {
	cgo.Handle(request.groups).Delete()
	openSites--
	if openSites == 0 {
		memory.giveBack()
	}
}

func (s *site) serve(request *C.lastseen_request) (sqlfuncs.Value, error) {
	if err := s.add(request); err != nil {
		return sqlfuncs.Value{}, err
	}
	for _, slot := range unsafe.Slice(request.ended, request.ended_count) {
		// A group may end before any row of it has come.
		if int(slot) < len(s.groups) {
			s.groups[slot] = nil
		}
	}
	if err := memory.check(s.function); err != nil {
		return sqlfuncs.Value{}, err
	}
	switch request.action {
	case C.LASTSEEN_RESULT:
		return s.groups[request.slot].Result()
	case C.LASTSEEN_STATE:
		return s.groups[request.slot].State()
	}
	return sqlfuncs.Value{}, nil
}

// switchesPerCheck is how often the memory is checked within a request. In one
// pass over many groups, each may grow by megabytes.
const switchesPerCheck = 8

func (s *site) add(request *C.lastseen_request) error {
	defer s.row.finish()
	if err := s.row.start(request, s.function); err != nil {
		return err
	}
	slots, width := unsafe.Slice(request.slots, request.rows), int(request.width)
	rows := values(request.values, request.rows*request.width)
	switches := 0
	for i := 0; i < len(slots); i++ {
		if width == 2 {
			i += s.addCommonRows(slots[i:], rows[2*i:])
			if i == len(slots) {
				break
			}
		}
		if err := s.addRow(slots[i], rows[i*width:][:width]); err != nil {
			return err
		}
		if i > 0 && slots[i] != slots[i-1] {
			switches++
		}
		if switches == switchesPerCheck {
			switches = 0
			if err := memory.check(s.function); err != nil {
				return err
			}
		}
	}
	return nil
}

// addCommonRows adds rows of an item and a time for as long as the shortcuts of
// sqlfuncs take them, and returns how many.
func (s *site) addCommonRows(slots []C.uint32_t, rows []C.lastseen_value) int {
	var uuid [36]byte
	for i, slot := range slots {
		x, t := &rows[2*i], &rows[2*i+1]
		micros, ok := instant(t)
		// A slot with a flag is beyond the groups.
		if !ok || int(slot) >= len(s.groups) {
			return i
		}
		var item sketch.Hash
		switch x.kind {
		case C.LASTSEEN_INTEGER:
			item = sketch.HashInt(int64(x.number))
		case C.LASTSEEN_TEXT:
			item = sketch.HashText(s.row.data(x))
		case C.LASTSEEN_BYTES:
			item = sketch.HashBytes(s.row.data(x))
		case C.LASTSEEN_UUID:
			item = sketch.HashText(appendUUID(uuid[:0], s.row.data(x)))
		default:
			return i
		}
		if !s.groups[slot].StepAt(item, micros) {
			return i
		}
	}
	return len(slots)
}

func (s *site) addRow(flagged C.uint32_t, values []C.lastseen_value) error {
	slot := int(flagged % C.LASTSEEN_SLOTS)
	if flagged&C.LASTSEEN_FRESH != 0 {
		s.startGroup(slot)
	}
	args, err := s.row.read(values)
	switch {
	case err != nil:
		return err
	case flagged&C.LASTSEEN_REMOVE != 0:
		return s.groups[slot].Remove(args)
	}
	return s.groups[slot].Step(args)
}

func (s *site) startGroup(slot int) {
	for len(s.groups) <= slot {
		s.groups = append(s.groups, nil)
	}
	if s.sliding {
		s.groups[slot] = s.function.NewSlidingAggregate(&cache)
	} else {
		s.groups[slot] = s.function.NewAggregate(&cache)
	}
}
