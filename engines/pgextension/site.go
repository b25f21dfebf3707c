//go:build postgres_extension

package main

// #include "bridge.h"
import "C"

import (
	"runtime/cgo"
	"unsafe"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// site holds the groups of one aggregate in one query, by their slots.
type site struct {
	function *sqlfuncs.Function
	sliding  bool
	groups   []*sqlfuncs.Aggregate
	windows  []*matrix.Store // of the groups that have one: see shortcut.go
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
	memory.keep()
	return s
}

func closeSite(request *C.lastseen_request) {
	cgo.Handle(request.groups).Delete()
	openSites--
	if openSites == 0 {
		memory.giveBackSoon()
	}
}

func (s *site) serve(request *C.lastseen_request) (sqlfuncs.Value, error) {
	if err := s.add(request); err != nil {
		return sqlfuncs.Value{}, err
	}
	for _, slot := range unsafe.Slice(request.ended, request.ended_count) {
		// A group may end before any row of it has come.
		if int(slot) < len(s.groups) {
			s.groups[slot], s.windows[slot] = nil, nil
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
	err = s.groups[slot].Step(args)
	s.windows[slot] = (*matrix.Store)(s.groups[slot].WindowSketch())
	return err
}

func (s *site) startGroup(slot int) {
	for len(s.groups) <= slot {
		s.groups, s.windows = append(s.groups, nil), append(s.windows, nil)
	}
	if s.sliding {
		s.groups[slot] = s.function.NewSlidingAggregate(&cache)
	} else {
		s.groups[slot] = s.function.NewAggregate(&cache)
	}
}
