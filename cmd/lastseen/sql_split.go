package main

import (
	"strings"
	"unicode"
)

// A statement is one piece of a script, with the line on which it starts.
type statement struct {
	text string
	line int
}

// A splitter finds the ends of statements in SQL that comes a line at a time. A
// semicolon ends one, except in quotes, in a comment, or in a trigger before "; END".
type splitter struct {
	line    int
	text    strings.Builder
	start   int    // the line of the statement's first token; 0 before it
	closing string // what ends the open quote or comment
	opening []string
	// lastTwo holds the previous tokens, of which only ; and END matter.
	lastTwo [2]string
}

// idle reports whether the next line starts afresh.
func (s *splitter) idle() bool { return s.start == 0 && s.closing == "" }

// feed takes a line, with its line end, and returns the statements that it completes.
func (s *splitter) feed(line string) (complete []statement) {
	s.line++
	for line != "" {
		length, token := s.scan(line)
		if token != "" && s.start == 0 {
			s.start = s.line
		}
		if s.start != 0 {
			s.text.WriteString(line[:length])
		}
		line = line[length:]
		switch {
		case token == "":
		case token == ";" && (!s.inTrigger() || s.lastTwo == [2]string{";", "END"}):
			complete = append(complete, s.finish()...)
		default:
			if s.lastTwo = [2]string{s.lastTwo[1], token}; len(s.opening) < len(longestTriggerOpening) {
				s.opening = append(s.opening, token)
			}
		}
	}
	return complete
}

// scan measures the first piece of text. Its token is empty for white space, a
// comment or the rest of a quote.
func (s *splitter) scan(text string) (length int, token string) {
	if s.closing != "" {
		end := strings.Index(text, s.closing)
		if end < 0 {
			return len(text), ""
		}
		length, s.closing = end+len(s.closing), ""
		return length, ""
	}
	switch c := text[0]; {
	case strings.HasPrefix(text, "--"):
		return len(text), ""
	case strings.HasPrefix(text, "/*"):
		s.closing = "*/"
		return 2, ""
	case c == '\'' || c == '"' || c == '`':
		s.closing = text[:1]
	case c == '[':
		s.closing = "]"
	case c <= ' ':
		return 1, ""
	case isWordPart(rune(c)):
		length = len(text) - len(strings.TrimLeftFunc(text, isWordPart))
		return length, strings.ToUpper(text[:length])
	}
	return 1, text[:1]
}

func isWordPart(r rune) bool {
	return r > unicode.MaxASCII || r == '_' || r == '$' || unicode.IsLetter(r) || unicode.IsDigit(r)
}

var longestTriggerOpening = []string{"EXPLAIN", "QUERY", "PLAN", "CREATE", "TEMP", "TRIGGER"}

func (s *splitter) inTrigger() bool {
	for _, word := range s.opening {
		switch word {
		case "TRIGGER":
			return true
		case "EXPLAIN", "QUERY", "PLAN", "CREATE", "TEMP", "TEMPORARY":
		default:
			return false
		}
	}
	return false
}

// finish returns the statement so far, if there is one, and starts the next.
func (s *splitter) finish() (rest []statement) {
	if len(s.opening) > 0 {
		rest = []statement{{s.text.String(), s.start}}
	}
	*s = splitter{line: s.line}
	return rest
}
