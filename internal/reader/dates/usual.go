package dates

import "strings"

// scanUsual reads the two spellings that fill large files, in a fraction of the
// time that scan takes to find the same:
//
//	20/03/2021[ 00:22[:01]], also with dots or dashes
//	17/May/2015:10:05:03 +0000
func (w *written) scanUsual(text []byte) bool {
	var usual written
	switch len(text) {
	case len("20/03/2021"), len("20/03/2021 00:22"), len("20/03/2021 00:22:01"):
		separator := text[2]
		if text[5] != separator || separator != '/' && separator != '.' && separator != '-' || len(text) > 10 && text[10] != ' ' {
			return false
		}
		usual = written{day: pair(text), month: pair(text[3:]), year: 100*pair(text[6:]) + pair(text[8:]), unordered: true}
		if len(text) > 10 && !usual.setClock(text[11:]) {
			return false
		}
	case len("17/May/2015:10:05:03 +0000"):
		month := strings.Index("JanFebMarAprMayJunJulAugSepOctNovDec", string(text[3:6]))
		usual = written{day: pair(text), month: month/3 + 1, year: 100*pair(text[7:]) + pair(text[9:])}
		s := scanner{text: text, at: 21}
		usual.offset, usual.hasOffset = s.offset()
		if month%3 != 0 || text[2] != '/' || text[6] != '/' || text[11] != ':' || text[20] != ' ' || !usual.hasOffset || !s.done() || !usual.setClock(text[12:20]) {
			return false
		}
	default:
		return false
	}
	if usual.day < 0 || usual.month < 0 || usual.year < 0 {
		return false
	}
	*w = usual
	return true
}

// setClock reads 00:22 or 00:22:01.
func (w *written) setClock(text []byte) bool {
	w.hasClock, w.hour, w.minute = true, pair(text), pair(text[3:])
	if len(text) > 5 {
		w.second = pair(text[6:])
	}
	return text[2] == ':' && (len(text) == 5 || text[5] == ':') && w.hour >= 0 && w.minute >= 0 && w.second >= 0
}

// pair reads two digits. For anything else it is so far below 0 that a sum of pairs is too.
func pair(text []byte) int {
	tens, ones := text[0]-'0', text[1]-'0'
	if tens > 9 || ones > 9 {
		return -1 << 20
	}
	return int(tens)*10 + int(ones)
}
