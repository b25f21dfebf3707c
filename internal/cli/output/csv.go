package output

import (
	"bufio"
	"regexp"
	"strings"
)

type csvEncoder struct {
	out        *bufio.Writer
	toTerminal bool
}

func newCSV(out *bufio.Writer, columns []string, toTerminal bool) *csvEncoder {
	c := &csvEncoder{out, toTerminal}
	header := make([]Value, len(columns))
	for i, name := range columns {
		header[i] = Text(name)
	}
	c.row(header)
	return c
}

// row does its own quoting: encoding/csv cannot tell NULL from empty text, and
// leaves a semicolon bare, where a European spreadsheet would start a new cell.
func (c *csvEncoder) row(values []Value) {
	line := c.out.AvailableBuffer()
	for i, value := range values {
		if i > 0 {
			line = append(line, ',')
		}
		if value.kind == kindText {
			value.text = c.field(value.text)
		}
		line = value.appendTo(line)
	}
	if len(line) == 0 && len(values) == 1 {
		line = append(line, `""`...) // readers skip an empty line
	}
	_, _ = c.out.Write(append(line, '\n'))
}

func (c *csvEncoder) field(text string) string {
	if isBare(text) {
		return text
	}
	if isFormula(text) {
		text = "'" + text
	}
	if c.toTerminal {
		text = PrintableLines(text)
	}
	if text == "" || strings.ContainsAny(text, "\",;\t\r\n") || strings.TrimSpace(text) != text {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// isBare is a quick test that most text passes: it needs neither quotes nor a guard.
func isBare(text string) bool {
	for i := range len(text) {
		if c := text[i]; c <= ',' || c == ';' || c > '~' {
			return false
		}
	}
	return text != "" && text[0] != '-' && text[0] != '=' && text[0] != '@'
}

func (c *csvEncoder) release() {}
func (c *csvEncoder) end()     {}

var signedNumber = regexp.MustCompile(`^[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// isFormula reports whether a spreadsheet would run the text.
func isFormula(text string) bool {
	text = strings.TrimLeft(text, " \t\r\n")
	return len(text) > 1 && strings.IndexByte("=+-@", text[0]) >= 0 && !signedNumber.MatchString(text)
}
