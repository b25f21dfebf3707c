package output

import (
	"bufio"
	"fmt"
	"unicode/utf8"
)

type jsonEncoder struct {
	out   *bufio.Writer
	keys  []string
	lines bool
	rows  int
}

func newJSON(out *bufio.Writer, columns []string, lines bool) *jsonEncoder {
	j := &jsonEncoder{out: out, lines: lines}
	// A repeated key would hide a value from most JSON readers.
	taken := map[string]bool{}
	for _, name := range columns {
		key := name
		for n := 2; taken[key]; n++ {
			key = fmt.Sprintf("%s_%d", name, n)
		}
		taken[key] = true
		j.keys = append(j.keys, string(appendJSONString(nil, key))+":")
	}
	return j
}

func (j *jsonEncoder) row(values []Value) {
	before, after := ",\n{", "}"
	if j.lines {
		before, after = "{", "}\n"
	} else if j.rows == 0 {
		before = "[{"
	}
	j.rows++
	line := append(j.out.AvailableBuffer(), before...)
	for i, value := range values {
		if i > 0 {
			line = append(line, ',')
		}
		line = append(line, j.keys[i]...)
		switch value.kind {
		case kindNull:
			line = append(line, "null"...)
		case kindText:
			line = appendJSONString(line, value.text)
		default:
			line = value.appendTo(line)
		}
	}
	_, _ = j.out.Write(append(line, after...))
}

func (j *jsonEncoder) release() {}

func (j *jsonEncoder) end() {
	switch {
	case j.lines:
	case j.rows == 0:
		_, _ = j.out.WriteString("[]\n")
	default:
		_, _ = j.out.WriteString("]\n")
	}
}

var shortEscapes = map[rune]string{'"': `\"`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`}

// appendJSONString escapes more than encoding/json, which lets DEL and the C1
// controls through to the terminal.
func appendJSONString(line []byte, text string) []byte {
	line = append(line, '"')
	for _, r := range text {
		switch {
		case r != '"' && r != '\\' && (r >= ' ' && r <= '~' || !steersTerminal(r)):
			line = utf8.AppendRune(line, r)
		case shortEscapes[r] != "":
			line = append(line, shortEscapes[r]...)
		default:
			line = fmt.Appendf(line, `\u%04x`, r)
		}
	}
	return append(line, '"')
}
