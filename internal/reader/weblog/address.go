package weblog

import (
	"bytes"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// Addresses are told by their shape alone, as many logs mask a part with x or *.

func isIPv4(word []byte) bool {
	dots := 0
	for _, c := range word {
		if c == '.' {
			dots++
		} else if !format.IsDigit(c) && c|0x20 != 'x' && c != '*' {
			return false
		}
	}
	return dots == 3 && format.IsDigit(word[0])
}

func isIPv6(word []byte) bool {
	word, _, _ = bytes.Cut(word, []byte("%"))
	colons := 0
	for _, c := range word {
		lower := c | 0x20
		switch {
		case c == ':':
			colons++
		case format.IsDigit(c), lower >= 'a' && lower <= 'f', lower == 'x', c == '*', c == '.' && colons > 0:
		default:
			return false
		}
	}
	// A time of day has two colons too.
	return colons > 2 || bytes.Contains(word, []byte("::"))
}

func isAddress(word []byte) bool { return isIPv4(word) || isIPv6(word) }

// withoutPort takes the port off name:80, 192.0.2.1:80 and [::1]:80.
func withoutPort(word []byte) []byte {
	if inside, bracketed := bytes.CutPrefix(word, []byte("[")); bracketed {
		inside, _, _ = bytes.Cut(inside, []byte("]"))
		return inside
	}
	if name, port, _ := bytes.Cut(word, []byte(":")); format.AllDigits(port) {
		return name
	}
	return word
}

// firstAddress returns the first address in a proxy's list, which is the client's, or nil.
func firstAddress(list []byte) []byte {
	for word := range bytes.SplitSeq(list, []byte(",")) {
		word = withoutPort(bytes.Trim(word, " +"))
		if isAddress(word) {
			return word
		}
		if string(word) != "unknown" {
			break
		}
	}
	return nil
}

// isClientName reports whether a word can stand where an address does: a name
// that was looked up, a hash, or nginx's word for a socket.
func isClientName(word []byte) bool {
	return !bytes.ContainsAny(word, ":, \"[") || string(word) == "unix:"
}
