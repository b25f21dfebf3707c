package dates

import (
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
)

// dayOffsets remembers the offset of days on which a zone's clocks do not
// change, as looking one up costs several times the rest of a row.
type dayOffsets [1024]struct {
	day    int32 // counted so that none is 0
	offset int32 // in seconds
}

// FromWall returns the instant at which the parser's zone has a reading of its
// clocks, given as if in UTC.
func (p *Parser) FromWall(wall int64) int64 {
	if p.Zone == nil {
		return wall
	}
	return wall - int64(p.offsetAt(wall))*clock.Second
}

func (p *Parser) offsetAt(wall int64) int {
	if p.offsets == nil {
		p.offsets = new(dayOffsets)
	}
	days := uint64(wall-clock.Min) / uint64(clock.DayLength)
	known := &p.offsets[days%uint64(len(p.offsets))]
	if known.day == int32(days+1) {
		return int(known.offset)
	}
	at := time.UnixMicro(wall)
	_, before := at.Add(-48 * time.Hour).In(p.Zone).Zone()
	_, after := at.Add(48 * time.Hour).In(p.Zone).Zone()
	offset, _ := offsetAt(at, p.Zone, nil)
	if offset == before && offset == after {
		known.day, known.offset = int32(days+1), int32(offset)
	}
	return offset
}

// offsetAt finds a zone's offset for a reading of its clocks, given as if in UTC.
// An hour that the clocks repeat or skip takes the offset from before the change,
// unless the name, such as CET or CEST, says otherwise.
func offsetAt(wall time.Time, zone *time.Location, name []byte) (int, bool) {
	nameBefore, before := wall.Add(-24 * time.Hour).In(zone).Zone()
	nameAfter, after := wall.Add(24 * time.Hour).In(zone).Zone()
	if name != nil {
		if string(name) == nameBefore {
			return before, true
		}
		return after, string(name) == nameAfter
	}
	holds := func(offset int) bool {
		_, actual := wall.Add(-time.Duration(offset) * time.Second).In(zone).Zone()
		return actual == offset
	}
	if before != after && !holds(before) && holds(after) {
		return after, true
	}
	return before, true
}
