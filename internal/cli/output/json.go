package output

import (
	"bufio"
	"fmt"
	"strings"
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
		j.keys = append(j.keys, jsonString(key)+":")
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
	_, _ = j.out.WriteString(before)
	for i, value := range values {
		if i > 0 {
			_ = j.out.WriteByte(',')
		}
		text := value.text
		switch value.kind {
		case kindNull:
			text = "null"
		case kindText:
			text = jsonString(text)
		}
		_, _ = j.out.WriteString(j.keys[i] + text)
	}
	_, _ = j.out.WriteString(after)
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

// jsonString escapes more than encoding/json, which lets DEL and the C1
// controls through to the terminal.
func jsonString(text string) string {
	var quoted strings.Builder
	quoted.WriteByte('"')
	for _, r := range text {
		if r != '"' && r != '\\' && !steersTerminal(r) {
			quoted.WriteRune(r)
		} else if short, ok := shortEscapes[r]; ok {
			quoted.WriteString(short)
		} else {
			fmt.Fprintf(&quoted, `\u%04x`, r)
		}
	}
	quoted.WriteByte('"')
	return quoted.String()
}
