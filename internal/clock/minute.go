package clock

import "encoding/binary"

// MinuteCache reads ISO times faster when neighbours share their minute, as the
// rows of a table mostly do. The zero value is ready.
type MinuteCache struct {
	prefix [2]uint64 // the text "2006-01-02 15:04"
	start  int64     // of that minute
	valid  bool
}

const minuteLen = len("2006-01-02 15:04")

// Parse is ParseISO.
func (c *MinuteCache) Parse(text []byte) (micros int64, ok bool) {
	if len(text) == minuteLen+3 || len(text) == minuteLen+4 && text[minuteLen+3] == 'Z' {
		if second := twoDigits(text[minuteLen+1:]); second < 60 && text[minuteLen] == ':' {
			prefix := [2]uint64{binary.LittleEndian.Uint64(text), binary.LittleEndian.Uint64(text[8:])}
			if c.valid && prefix[0] == c.prefix[0] && prefix[1] == c.prefix[1] {
				return c.start + second*Second, true
			}
			micros, _, ok = ParseISO(text)
			// 24:00 has no later seconds, and in other layouts these digits are an offset's.
			if ok && text[13] == ':' && (text[10] == ' ' || text[10] == 'T') && twoDigits(text[11:]) < 24 {
				*c = MinuteCache{prefix: prefix, start: micros - second*Second, valid: true}
			}
			return micros, ok
		}
	}
	micros, _, ok = ParseISO(text)
	return micros, ok
}
