package format

import "bytes"

// ByteOrderMark starts many files, and so stands within files that cat joined.
const ByteOrderMark = "\xef\xbb\xbf"

// IsDigit reports whether c is an ASCII digit.
func IsDigit(c byte) bool { return c-'0' <= 9 }

// AllDigits reports whether text is one or more ASCII digits.
func AllDigits(text []byte) bool {
	for _, c := range text {
		if !IsDigit(c) {
			return false
		}
	}
	return len(text) > 0
}

// TrimBlank is bytes.TrimSpace for text that seldom needs it.
func TrimBlank(text []byte) []byte {
	if len(text) > 0 && (text[0] <= ' ' || text[len(text)-1] <= ' ') {
		return bytes.TrimSpace(text)
	}
	return text
}
