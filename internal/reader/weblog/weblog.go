// Package weblog reads the access logs of web servers.
package weblog

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// Columns are the same for every log.
var Columns = []string{"ip", "time", "method", "path", "status", "referer", "agent"}

// Positions in Columns.
const (
	logIP = iota
	logTime
	logMethod
	logPath
	logStatus
	logReferer
	logAgent
)

var errNotALogLine = errors.New("is not a line of an access log in the common or combined format")

func (s file) decodeLog(b *format.Block, row format.RowFunc) {
	all, fields := make([]format.Field, len(Columns)), s.NewRow()
	b.EachLine(func(number int64, line []byte) {
		if err := parseLogLine(line, all, &b.Arena); err != nil {
			row(number, nil, fmt.Errorf("%s %w", format.Show(line), err))
			return
		}
		for column, slot := range s.Slots {
			if slot >= 0 {
				fields[slot] = all[column]
			}
		}
		row(number, fields, nil)
	})
}

// parseLogLine reads Apache's and nginx's
//
//	[host:port] ip ident user [time] "request" status bytes ["referer" "agent" ...]
//
// A dash is no value, and so are the parts of a request that is not HTTP.
func parseLogLine(line []byte, fields []format.Field, space *format.Arena) error {
	clear(fields)
	// A user's name may hold a bracket, but not an unescaped quote.
	head, rest, ok := bytes.Cut(line, []byte(`] "`))
	bracket := bytes.LastIndex(head, []byte(" ["))
	if !ok || bracket < 0 || bytes.Count(head[:bracket], []byte(" ")) < 2 {
		return errNotALogLine
	}
	ip, names, _ := bytes.Cut(head[:bracket], []byte(" "))
	if isVirtualHost(ip) && bytes.Count(names, []byte(" ")) >= 2 {
		ip, _, _ = bytes.Cut(names, []byte(" "))
	}
	// A proxy's list of addresses starts with the client's.
	fields[logIP].Text = undash(bytes.TrimSuffix(ip, []byte(",")))
	fields[logTime].Text = head[bracket+2:]

	request, rest, ok := cutLogString(rest, space)
	status, rest, _ := bytes.Cut(bytes.TrimPrefix(rest, []byte(" ")), []byte(" "))
	size, rest, _ := bytes.Cut(rest, []byte(" "))
	if !ok || !isCountOrDash(status) || !isCountOrDash(size) {
		return errNotALogLine
	}
	fields[logStatus].Text = undash(status)
	if method, target, ok := bytes.Cut(request, []byte(" ")); ok && isMethod(method) {
		if protocol := bytes.LastIndex(target, []byte(" HTTP/")); protocol >= 0 {
			target = target[:protocol]
		}
		fields[logMethod].Text, fields[logPath].Text = method, target
	}

	for _, column := range []int{logReferer, logAgent} {
		opened, isString := bytes.CutPrefix(bytes.TrimPrefix(rest, []byte(" ")), []byte(`"`))
		if !isString {
			break
		}
		var value []byte
		if value, rest, ok = cutLogString(opened, space); !ok {
			return errNotALogLine
		}
		fields[column].Text = undash(value)
	}
	return nil
}

// cutLogString reads up to a closing quote. Apache writes a quote and a
// backslash as \" and \\, and nginx as \x22 and \x5C; other escapes stay as they are.
func cutLogString(text []byte, space *format.Arena) (value, rest []byte, ok bool) {
	value, rest, ok = bytes.Cut(text, []byte(`"`))
	if bytes.IndexByte(value, '\\') < 0 {
		return value, rest, ok
	}
	start := len(space.Bytes)
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch escape := text[i:]; {
		case c == '"':
			return space.Since(start), text[i+1:], true
		case bytes.HasPrefix(escape, []byte(`\"`)), bytes.HasPrefix(escape, []byte(`\\`)):
			c, i = escape[1], i+1
		case bytes.HasPrefix(escape, []byte(`\x22`)):
			c, i = '"', i+3
		case bytes.HasPrefix(escape, []byte(`\x5C`)):
			i += 3
		}
		space.Bytes = append(space.Bytes, c)
	}
	return nil, nil, false
}

// isVirtualHost tells host:port from an IPv6 address, which has more colons.
func isVirtualHost(word []byte) bool {
	_, port, ok := bytes.Cut(word, []byte(":"))
	return ok && format.AllDigits(port)
}

func isMethod(word []byte) bool {
	for _, c := range word {
		if (c < 'A' || c > 'Z') && c != '-' && c != '_' {
			return false
		}
	}
	return len(word) > 0
}

func isCountOrDash(word []byte) bool { return format.AllDigits(word) || string(word) == "-" }

func undash(word []byte) []byte {
	if string(word) == "-" {
		return nil
	}
	return word
}

// IsLine reports whether a line is from an access log, and not a table's row that holds one.
func IsLine(line []byte) bool {
	err := parseLogLine(line, make([]format.Field, len(Columns)), new(format.Arena))
	return err == nil && !bytes.ContainsAny(line[:bytes.IndexByte(line, ' ')], "\";\t|")
}

// Start prepares a source to be decoded as a log.
func Start(s *format.Source) error {
	s.Decoder = file{s}.decodeLog
	return s.SetColumns(Columns)
}

// file is a source in this format.
type file struct{ *format.Source }
