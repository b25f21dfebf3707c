package dates

import (
	"bytes"
	"errors"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// The errors complete the sentence "VALUE with VALUE ...".
var (
	errNotAPair  = errors.New("is not a date and a time of day, such as 2021-03-20 and 17:08")
	errEitherWay = errors.New("can be read in either order; write the time of day with colons")
)

// Join reads a date and a time of day that stand apart, in either order.
func (p *Parser) Join(a, b []byte) (Stamp, error) {
	st, err := p.joinInOrder(a, b)
	if err == nil && bytes.IndexByte(b, ':') >= 0 {
		return st, nil
	}
	swapped, swappedErr := p.joinInOrder(b, a)
	switch {
	case err == nil && swappedErr == nil:
		return Stamp{}, errEitherWay
	case err == nil || errors.Is(err, errUnknownZone):
		return st, err
	}
	return swapped, swappedErr
}

func (p *Parser) joinInOrder(date, timeOfDay []byte) (Stamp, error) {
	w, ok := p.readTimeOfDay(timeOfDay)
	if !ok {
		return Stamp{}, errNotAPair
	}
	// Data frames and spreadsheets write a date with a time of midnight.
	inUTC := Parser{Serial: p.Serial}
	st, err := inUTC.Time(date)
	if err != nil || st.Form == Epoch || st.Form == Counter || st.Micros%clock.DayLength != 0 {
		return Stamp{}, errNotAPair
	}
	switch st.Form {
	case Compact:
		st.Form = Plain
	case EitherOrder:
		st.Other, _ = p.onDay(st.Other, &w)
	}
	st.Micros, ok = p.onDay(st.Micros, &w)
	if !ok {
		return Stamp{}, errUnknownZone
	}
	st.DateOnly, st.Zoned = false, w.hasOffset
	return st, nil
}

func (p *Parser) readTimeOfDay(text []byte) (w written, ok bool) {
	if p.Serial && (bytes.HasPrefix(text, []byte("0.")) || string(text) == "0") {
		inUTC := Parser{Serial: true}
		st, err := inUTC.Time(append([]byte("25569"), text[1:]...))
		return written{micros: int(st.Micros % clock.Second), second: int(st.Micros / clock.Second)}, err == nil
	}
	s := scanner{text: text}
	// Digits alone need their leading zero: 130 could be 1:30 or 13:00.
	if !w.scanClock(&s) || format.AllDigits(text) && len(text)%2 != 0 {
		return w, false
	}
	w.scanZone(&s)
	endOfDay := w.hour == 24 && w.minute+w.second+w.micros == 0
	return w, s.done() && (w.hour < 24 || endOfDay) && w.minute < 60 && w.second <= 60
}
