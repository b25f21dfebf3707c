package shell

import (
	"strings"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// A statement is one piece of a script, with the line on which it starts.
type statement struct {
	text string
	line int
}

// A splitter cuts SQL that comes a line at a time into statements. SQLite says
// which semicolons end one.
type splitter struct {
	line      int
	inComment bool // between statements
	start     int  // the line of the open statement's first token; 0 if none is open
	text      strings.Builder
	// For SQLite, the quote that is open at text[settled] stands for all before
	// it. Otherwise a long INSERT would be read again at each semicolon in its values.
	settled int
	quote   string
}

// idle reports whether the next line starts afresh.
func (s *splitter) idle() bool { return s.start == 0 && !s.inComment }

// feed takes a line, with its line end, and returns the statements that it
// completes. A line such as .tables is a statement by itself.
func (s *splitter) feed(line string) (complete []statement) {
	s.line++
	command := strings.TrimSpace(line)
	if s.idle() && strings.HasPrefix(command, ".") {
		return []statement{{command, s.line}}
	}
	for {
		if s.start == 0 {
			line = s.skipGap(line)
			if line == "" {
				return complete
			}
			s.start = s.line
		}
		end := strings.IndexByte(line, ';') + 1
		if end == 0 {
			s.text.WriteString(line)
			return complete
		}
		s.text.WriteString(line[:end])
		line = line[end:]
		if s.endsHere() {
			complete = append(complete, s.finish()...)
		}
	}
}

// skipGap drops the blanks, comments and lone semicolons before a statement.
func (s *splitter) skipGap(line string) string {
	for line != "" {
		switch {
		case s.inComment:
			_, rest, closed := strings.Cut(line, "*/")
			line, s.inComment = rest, !closed
		case strings.HasPrefix(line, "/*"):
			line, s.inComment = line[2:], true
		case strings.HasPrefix(line, "--"):
			return ""
		case line[0] <= ' ' || line[0] == ';':
			line = line[1:]
		default:
			return line
		}
	}
	return ""
}

// endsHere reports whether the semicolon just added ends the statement.
func (s *splitter) endsHere() bool {
	unsettled := s.quote + s.text.String()[s.settled:]
	if isComplete(unsettled) {
		return true
	}
	for _, quote := range []string{`'`, `"`} {
		if isComplete(unsettled + quote + ";") {
			s.settled, s.quote = s.text.Len(), quote
			break
		}
	}
	return false
}

// finish returns the statement so far, if there is one, and starts the next.
func (s *splitter) finish() (rest []statement) {
	if s.start != 0 {
		rest = []statement{{s.text.String(), s.start}}
	}
	*s = splitter{line: s.line}
	return rest
}

// isComplete is sqlite3_complete.
func isComplete(sql string) bool {
	tls := libc.NewTLS()
	defer tls.Close()
	text, err := libc.CString(strings.ReplaceAll(sql, "\x00", " "))
	if err != nil {
		return false
	}
	defer libc.Xfree(tls, text)
	return sqlite3.Xsqlite3_complete(tls, text) != 0
}
