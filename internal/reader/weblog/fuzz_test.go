package weblog

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// FuzzLogLine gives the parser any line, and then a line that Apache would write
// for any path and agent.
func FuzzLogLine(f *testing.F) {
	f.Add(`192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" 200 1 "-" "\x22"`, "/a\"b] \"c", `agent \ "x" [y]`)
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	f.Fuzz(func(t *testing.T, line, path, agent string) {
		fields := make([]format.Field, len(Columns))
		if parseLogLine([]byte(line), fields, new(format.Arena)) == nil {
			if status := fields[logStatus].Text; len(status) > 0 && !format.AllDigits(status) {
				t.Fatalf("the status is %q", status)
			}
		}

		line = fmt.Sprintf(`::1 - - [17/May/2015:10:05:03 +0000] "GET %s HTTP/1.1" 200 5 "-" "a%s"`, escape.Replace(path), escape.Replace(agent))
		err := parseLogLine([]byte(line), fields, new(format.Arena))
		if got := fmt.Sprintf("%s %s %s", fields[logIP].Text, fields[logPath].Text, fields[logAgent].Text); err != nil || got != "::1 "+path+" a"+agent {
			t.Fatalf("%q read as %q, %v", line, got, err)
		}
	})
}
