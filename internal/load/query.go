package load

import (
	"errors"
	"regexp"
	"strings"
)

// Dialect holds the patterns for what may hide a semicolon in a query.
type Dialect struct {
	token          *regexp.Regexp
	lineEnds       string
	nestedComments bool
}

// The dialects. A token is quoted text, the tag that opens it, a word, or any one character.
var (
	Postgres = Dialect{regexp.MustCompile(`(?s)^(?:[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|\$(?:[\pL_][\pL\d_]*)?\$|[\pL_][\pL\d_$]*|.)`), "\r\n", true}
	SQLite   = Dialect{regexp.MustCompile("(?s)^(?:'[^']*'|\"[^\"]*\"|`[^`]*`|\\[[^]]*]|.)"), "\n", false}
)

// Statement returns a query without the byte-order mark, comments and
// semicolons around it, so that it can stand in parentheses.
func (d Dialect) Statement(query string) (string, error) {
	query = strings.TrimPrefix(query, "\ufeff")
	start, end := len(query), 0
	for i := 0; i < len(query); {
		size, matters := d.next(query[i:])
		if matters {
			start, end = min(start, i), i+size
		}
		i += size
	}
	if end == 0 {
		return "", errors.New("the query has no SELECT, only comments or nothing")
	}
	return query[start:end], nil
}

// next measures the first token of text. One that never ends is left for the database to refuse.
func (d Dialect) next(text string) (size int, matters bool) {
	switch {
	case strings.IndexByte("; \t\r\n\f\v", text[0]) >= 0:
		return 1, false
	case strings.HasPrefix(text, "--"):
		if end := strings.IndexAny(text, d.lineEnds); end >= 0 {
			return end, false
		}
		return len(text), false
	case strings.HasPrefix(text, "/*"):
		return d.comment(text)
	}
	token := d.token.FindString(text)
	if len(token) > 1 && token[0] == '$' {
		if inside := strings.Index(text[len(token):], token); inside >= 0 {
			return inside + 2*len(token), true
		}
	}
	return len(token), true
}

func (d Dialect) comment(text string) (size int, unfinished bool) {
	depth := 1
	for i := 2; i+1 < len(text); i++ {
		switch pair := text[i : i+2]; {
		case pair == "*/" && depth == 1:
			return i + 2, false
		case pair == "*/":
			depth, i = depth-1, i+1
		case pair == "/*" && d.nestedComments:
			depth, i = depth+1, i+1
		}
	}
	return len(text), true
}
