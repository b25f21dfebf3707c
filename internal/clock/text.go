package clock

import (
	"bytes"
	"encoding/binary"
	"time"

	"github.com/lastseen-sql/lastseen/sketch"
)

// FromText reads ISO 8601 or a number.
func FromText(text []byte, unit sketch.Unit) (micros int64, form Form, err error) {
	if micros, _, ok := ParseISO(text); ok {
		return micros, Date, nil
	}
	trimmed := bytes.TrimSpace(text)
	switch len(trimmed) {
	case 0:
		return 0, Blank, nil
	case len(text):
		return fromNumberText(text, unit)
	}
	return FromText(trimmed, unit)
}

// ParseISO reads a date, with or without a time of day and an offset, as SQLite,
// MySQL, Postgres and Go write them. Without an offset the time is UTC and zoned
// is false. Digits beyond the microsecond are dropped.
func ParseISO(text []byte) (micros int64, zoned, ok bool) {
	if len(text) < len("2006-01-02") {
		return 0, false, false
	}
	if text[4] != '-' {
		return parseBasic(text)
	}
	days, ok := parseDate(text)
	if !ok {
		return 0, false, false
	}
	micros = days * 86_400 * Second
	rest := text[10:]
	if len(rest) >= len("T15:04") && rest[3] == ':' && (rest[0] == ' ' || rest[0]|0x20 == 't') {
		var ofDay int64
		if ofDay, rest, ok = parseTimeOfDay(rest[1:]); !ok {
			return 0, false, false
		}
		micros += ofDay
	} else if len(rest) > 0 && rest[0] == '-' && len(rest) != len("-07:00") {
		return 0, false, false // "2026-03-01-05" is more likely an hour than an offset
	}
	if len(rest) == 0 {
		return micros, false, true
	}
	offset, ok := parseOffset(rest)
	return micros - offset, true, ok
}

// digitPairs reads eight bytes that must match a pattern, given as its own text
// with zeros for digits and a mask of those digits. Byte i of the result is the
// two-digit number that starts at i. One pass over a word replaces eight branches.
func digitPairs(text []byte, pattern, digitMask uint64) (pairs uint64, ok bool) {
	word := binary.LittleEndian.Uint64(text) ^ pattern
	const sixes, highNibbles = 0x0606060606060606, 0xf0f0f0f0f0f0f0f0
	return word*10 + word>>8, word&^digitMask|(word|(word+sixes))&highNibbles == 0
}

// twoDigits returns a number above 99 unless text starts with two digits.
func twoDigits(text []byte) int64 {
	tens, ones := text[0]-'0', text[1]-'0'
	if tens > 9 || ones > 9 {
		return 100
	}
	return int64(tens)*10 + int64(ones)
}

var daysBeforeMonth = [...]int64{0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365}

// parseDate returns the days since 1970 of the ten bytes "2006-01-02".
func parseDate(text []byte) (days int64, ok bool) {
	pairs, ok := digitPairs(text, 0x2d30302d30303030, 0x00ffff00ffffffff) // "0000-00-"
	century, yearOfCentury := uint32(pairs&0xff), uint32(pairs>>16&0xff)
	month, day := pairs>>40&0xff, twoDigits(text[8:])
	if !ok || month < 1 || month > 12 {
		return 0, false
	}
	before, after := daysBeforeMonth[month-1], daysBeforeMonth[month]
	if yearOfCentury%4 == 0 && (yearOfCentury != 0 || century%4 == 0) {
		if month >= 2 {
			after++
		}
		if month > 2 {
			before++
		}
	}
	year := century*100 + yearOfCentury
	leapDays := (year+3)/4 - (year+99)/100 + (year+399)/400
	return Min/Second/86_400 + int64(year*365+leapDays) + before + day - 1, day >= 1 && day <= after-before
}

// parseTimeOfDay reads "15:04", "15:04:05" or "15:04:05.999". As in Postgres,
// 24:00 and a leap second are the start of what follows.
func parseTimeOfDay(text []byte) (micros int64, rest []byte, ok bool) {
	if len(text) < len("15:04:05") || text[5] != ':' {
		hour, minute := twoDigits(text), twoDigits(text[3:])
		return (hour*60 + minute) * 60 * Second, text[5:], minute < 60 && hour*60+minute <= 24*60
	}
	pairs, ok := digitPairs(text, 0x30303a30303a3030, 0xffff00ffff00ffff) // "00:00:00"
	hour, minute, second := int64(pairs&0xff), int64(pairs>>24&0xff), int64(pairs>>48&0xff)
	micros, rest = (hour*3600+minute*60+second)*Second, text[8:]
	if len(rest) >= 2 && (rest[0] == '.' || rest[0] == ',') && rest[1]-'0' <= 9 {
		place := uint32(Second)
		for rest = rest[1:]; len(rest) > 0 && rest[0]-'0' <= 9; rest = rest[1:] {
			place /= 10
			micros += int64(uint32(rest[0]-'0') * place)
		}
	}
	return micros, rest, ok && minute < 60 && second <= 60 && (hour < 24 || micros == 86_400*Second)
}

// parseOffset reads "Z", "UTC", "+07", "+0700", "+07:00" or "+07:00:00", after
// at most one space. time.Time.String puts the zone's name and a monotonic
// reading after " +0700"; they are ignored.
func parseOffset(text []byte) (micros int64, ok bool) {
	if text[0] == ' ' {
		text = text[1:]
		if len(text) > len("+0700") && text[len("+0700")] == ' ' {
			text = text[:len("+0700")]
		}
	}
	if len(text) < len("+07") || text[0] != '+' && text[0] != '-' {
		zone := string(text)
		return 0, zone == "Z" || zone == "z" || zone == "UTC" || zone == "GMT"
	}
	hour, minute, second := twoDigits(text[1:]), int64(0), int64(0)
	switch {
	case len(text) == len("+07"):
	case len(text) == len("+0700"):
		minute = twoDigits(text[3:])
	case len(text) == len("+07:00") && text[3] == ':':
		minute = twoDigits(text[4:])
	case len(text) == len("+07:00:00") && text[3] == ':' && text[6] == ':':
		minute, second = twoDigits(text[4:]), twoDigits(text[7:])
	default:
		return 0, false
	}
	micros = (hour*3600 + minute*60 + second) * Second
	if text[0] == '-' {
		micros = -micros
	}
	return micros, hour < 24 && minute < 60 && second < 60
}

// parseBasic reads "20060102T150405" and what may follow it.
func parseBasic(text []byte) (micros int64, zoned, ok bool) {
	if len(text) < len("20060102T150405") || text[8] != 'T' {
		return 0, false, false
	}
	t := text
	extended := []byte{t[0], t[1], t[2], t[3], '-', t[4], t[5], '-', t[6], t[7], 'T', t[9], t[10], ':', t[11], t[12], ':', t[13], t[14]}
	return ParseISO(append(extended, text[15:]...))
}

// Format writes a time as ISO 8601 in UTC, with a fraction only if it has one.
func Format(micros int64) string { return time.UnixMicro(micros).UTC().Format(time.RFC3339Nano) }

// FormatSQL writes a time as SQLite's datetime does, with a fraction only if it has one.
func FormatSQL(micros int64) string {
	return string(AppendSQL(make([]byte, 0, len(sqlLayout)), micros))
}
