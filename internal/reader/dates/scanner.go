package dates

import (
	"bytes"
	"unicode/utf8"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// scanner walks the text of a time. A method that fails leaves it where it was.
type scanner struct {
	text []byte
	at   int
}

func (s *scanner) done() bool { return s.at == len(s.text) }

// peek returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	if s.done() {
		return 0
	}
	return s.text[s.at]
}

func (s *scanner) take(c byte) bool {
	if s.done() || s.text[s.at] != c {
		return false
	}
	s.at++
	return true
}

// spaces includes the no-break ones, which some systems put before AM and PM.
func (s *scanner) spaces() bool {
	for start := s.at; ; {
		switch rest := s.text[s.at:]; {
		case s.take(' '):
		case s.peek() < utf8.RuneSelf:
			return s.at > start
		case bytes.HasPrefix(rest, []byte("\u00a0")):
			s.at += len("\u00a0")
		case bytes.HasPrefix(rest, []byte("\u202f")):
			s.at += len("\u202f")
		default:
			return s.at > start
		}
	}
}

// number reads up to limit digits, and returns how many there were.
func (s *scanner) number(limit int) (value, digits int) {
	for ; digits < limit && format.IsDigit(s.peek()); digits++ {
		value = value*10 + int(s.text[s.at]-'0')
		s.at++
	}
	return value, digits
}

func (s *scanner) letters() []byte {
	start := s.at
	for c := s.peek() | 0x20; c >= 'a' && c <= 'z'; c = s.peek() | 0x20 {
		s.at++
	}
	return s.text[start:s.at]
}

// word reads one of the words, in any letter case, and returns its index or -1.
func (s *scanner) word(words ...string) int {
	start := s.at
	if letters := s.letters(); len(letters) > 0 {
		for i, word := range words {
			if len(word) == len(letters) && bytes.EqualFold(letters, []byte(word)) {
				return i
			}
		}
	}
	s.at = start
	return -1
}

// name reads one of the names, or three or more of its first letters and a
// full stop if there is one. It returns the name's index or -1.
func (s *scanner) name(names []string) int {
	start := s.at
	if letters := s.letters(); len(letters) >= 3 {
		for i, name := range names {
			if len(letters) <= len(name) && bytes.EqualFold(letters, []byte(name[:len(letters)])) {
				s.take('.')
				return i
			}
		}
	}
	s.at = start
	return -1
}

// offset reads +05:30, +0530, +05 or +5, as seconds east of UTC.
func (s *scanner) offset() (seconds int, ok bool) {
	start, sign := s.at, 1
	if s.take('-') {
		sign = -1
	} else if !s.take('+') {
		return 0, false
	}
	hours, hourDigits := s.number(2)
	colon := s.take(':')
	minutes, minuteDigits := s.number(2)
	if hourDigits == 0 || hours > 23 || minutes > 59 || minuteDigits == 1 || colon && minuteDigits == 0 {
		s.at = start
		return 0, false
	}
	return sign * (hours*60 + minutes) * 60, true
}
