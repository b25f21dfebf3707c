package reader

import (
	"strings"
	"testing"
)

const logStamp = " [17/May/2015:10:05:03 +0000] "

var logExamples = []struct{ line, want string }{
	{`192.0.2.1 - -` + logStamp + `"GET /a?b=1 HTTP/1.1" 200 12 "http://example.com/" "Mozilla/5.0 (X11; Linux)"`, "192.0.2.1 GET /a?b=1 200 http://example.com/ Mozilla/5.0 (X11; Linux)"},
	{`2001:db8::1 - ann lee` + logStamp + `"POST /a b HTTP/2.0" 404 -`, "2001:db8::1 POST /a b 404  "},
	{`example.com:443 192.0.2.1 - -` + logStamp + `"GET / HTTP/1.1" 200 1 "-" "say \"hi\" \\"`, `192.0.2.1 GET / 200  say "hi" \`},
	{`192.0.2.1, 192.0.2.9 - -` + logStamp + `"GET /" 200 1 "-" "\x22x\x22" "extra" 0.003`, `192.0.2.1 GET / 200  "x"`},
	{`192.0.2.1 - -` + logStamp + `"\x16\x03\x01 \x02" 400 157 "-" "-"`, "192.0.2.1   400  "},
	{`192.0.2.1 - -` + logStamp + `"-" 408 0 "-" "-"`, "192.0.2.1   408  "},
}

func TestAccessLogs(t *testing.T) {
	query := Selection{Items: []string{"IP"}, Times: []string{"time"}, By: []string{"method", "path", "status", "referer", "agent"}}
	for _, example := range logExamples {
		want := strings.Replace(example.want, " ", " 2015-05-17 10:05:03 ", 1) + ";"
		if got, _, err := eventsOf(t, example.line+"\r\n\n", "", query); err != nil || got != want {
			t.Errorf("%s\n got %q, %v\nwant %q", example.line, got, err, want)
		}
	}

	whole := logExamples[0].line
	for _, cut := range []string{whole[:20], whole[:55], whole[:len(whole)-3], whole[40:]} {
		_, _, err := eventsOf(t, cut+"\n"+whole+"\n", "", query)
		wantError(t, err, "line 1", "access log")
	}

	got, _, err := tableOf(t, logExamples[5].line, "")
	want := "[{ip Text} {time Time} {method Text} {path Text} {status Int} {referer Text} {agent Text}] [[192.0.2.1 2015-05-17 10:05:03 <nil> <nil> 408 <nil> <nil>]]"
	if err != nil || got != want {
		t.Errorf("as a table: %s, %v", got, err)
	}
}
