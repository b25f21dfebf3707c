package reader

import (
	"fmt"
	"strings"
	"testing"
)

const (
	logStamp   = " [17/May/2015:10:05:03 +0000] "
	logRequest = logStamp + `"GET / HTTP/1.1" 200 1`
	logDefault = "time=2015-05-17 10:05:03|method=GET|path=/|status=200"
)

// logRows gives each row's values that are not NULL, as name=value|...;
func logRows(t *testing.T, input string, blockSize int, flags ...string) (string, *Report, error) {
	options := optionsFor(t, strings.NewReader(input), "", flags...)
	options.blockSize = blockSize
	table, rows, err := rowsOf(stdinPaths, options)
	if err != nil {
		return "", nil, err
	}
	var all []string
	for _, row := range rows {
		var values []string
		for i, value := range row {
			if value != "<nil>" {
				values = append(values, table.Columns[i].Name+"="+value)
			}
		}
		all = append(all, strings.ReplaceAll(strings.Join(values, "|"), logDefault, "..."))
	}
	return strings.Join(all, ";"), &table.Report, nil
}

func TestLogsAreRecognised(t *testing.T) {
	for input, want := range map[string]string{
		`192.0.2.1 - -` + logRequest + ` "http://example.com/" "Mozilla/5.0 (X11)"`: "ip=192.0.2.1|...|referer=http://example.com/|agent=Mozilla/5.0 (X11)",
		`2001:db8::1 - ann [b] lee` + logStamp + `"POST /a b HTTP/2.0" 404 -`:       "ip=2001:db8::1|time=2015-05-17 10:05:03|method=POST|path=/a b|status=404",
		`192.0.2.1 - -` + logStamp + `"\x16\x03\x01 \x02" 400 157 "-" "-"`:          "ip=192.0.2.1|time=2015-05-17 10:05:03|status=400",
		`192.0.2.1 - ""` + logRequest + ` "-" "say \"hi\" \\ \x22"`:                 `ip=192.0.2.1|...|agent=say "hi" \ "`,
		`client.example.net - -` + logRequest:                                       "ip=client.example.net|...",
		`192.0.2.1:50123 - -` + logRequest:                                          "ip=192.0.2.1|...",
		`[2001:db8::1]:50123 - -` + logRequest:                                      "ip=2001:db8::1|...",
		`192.0.2.1, 192.0.2.9, 10.0.0.1 - -` + logRequest:                           "ip=192.0.2.1|...",
		`unknown, 192.0.2.1 - -` + logRequest:                                       "ip=192.0.2.1|...",

		`example.com:443 192.0.2.1 - -` + logRequest:                 "ip=192.0.2.1|...|host=example.com",
		`localhost ::1 - ann lee` + logRequest:                       "ip=::1|...|host=localhost",
		`example.com client.example.net - -` + logRequest:            "ip=client.example.net|...|host=example.com",
		`May 17 10:05:03 web1 nginx: 192.0.2.1 - -` + logRequest:     "ip=192.0.2.1|...",
		`192.0.2.1 - -` + logStamp + `example.com "GET /" 200 1 0.5`: "ip=192.0.2.1|...|host=example.com|extra1=0.5",

		"203.0.113.5 192.0.2.1 - -" + logRequest + "\nexample.com 192.0.2.2 - -" + logRequest: "ip=192.0.2.1|...|host=203.0.113.5;ip=192.0.2.2|...|host=example.com",

		`10.0.0.5 - -` + logRequest + ` "-" "a" "unknown, 192.0.2.7, 10.0.0.9"`: "ip=10.0.0.5|...|agent=a|forwarded=192.0.2.7",
		`10.0.0.5 - -` + logRequest + ` "-" "a" "10.0.0.7:8080" 12`:             "ip=10.0.0.5|...|agent=a|extra1=10.0.0.7:8080|extra2=12",
		`10.0.0.5 - -` + logRequest + ` "-" "a" "-" rt=0.5 xff="::1" YWI= x`:    "ip=10.0.0.5|...|agent=a|rt=0.5|forwarded=::1|extra2=YWI=|extra3=x",
		`10.0.0.5 - -` + logRequest + ` "curl/8" "http://example.com/"`:         "ip=10.0.0.5|...|extra1=curl/8|extra2=http://example.com/",

		`h2 2015-05-17T10:05:03.5Z app/lb/1 2001:db8::1:2817 10.0.0.1:80 0.1 0.2 0.3 200 200 34 366 "GET https://example.com:443/a?b HTTP/2.0" "curl/8" - - arn "Root=1"`: "" +
			"ip=2001:db8::1|time=2015-05-17T10:05:03.5Z|method=GET|path=/a?b|status=200|agent=curl/8|type=h2|elb=app/lb/1|target=10.0.0.1:80|request_processing_time=0.1|" +
			"target_processing_time=0.2|response_processing_time=0.3|target_status=200|received_bytes=34|sent_bytes=366|host=example.com|target_group_arn=arn|trace_id=Root=1",
		`2015-05-17T10:05:03Z lb 192.0.2.1:2817 - - - - - - 82 305 "- - - " "-" - -`: "ip=192.0.2.1|time=2015-05-17T10:05:03Z|elb=lb|received_bytes=82|sent_bytes=305",
		`tls 2.0 2015-05-17T10:05:03 net/lb g3 192.0.2.1:51341 - - - - - - arn`:      "ip=192.0.2.1|time=2015-05-17T10:05:03Z|version=2|elb=net/lb|listener=g3|chosen_cert_arn=arn",

		"#Version: 1.0\n#Fields: date time c-ip cs-method cs(Host) cs-uri-stem sc-status cs(User-Agent) cs-uri-query x-host-header x-forwarded-for\n" +
			"2015-05-17\t10:05:03\t192.0.2.1\tGET\td1.example.net\t/\t200\tA%20(b+c)\t-\texample.com\t192.0.2.7,%2010.0.0.1": "" +
			"ip=192.0.2.1|...|agent=A (b+c)|cs_host=d1.example.net|host=example.com|forwarded=192.0.2.7",
	} {
		if got, _, err := logRows(t, input+"\r\n\n", 0); err != nil || got != want {
			t.Errorf("%s\n got %q, %v\nwant %q", input, got, err, want)
		}
	}
}

func TestW3CFieldsChangeWhereverBlocksAreCut(t *testing.T) {
	const input = "#Software: IIS\r\n#Fields: date time s-ip cs-uri-stem cs-uri-query c-ip cs(User-Agent)\r\n" +
		"2025-03-01 10:00:00 10.0.0.5 /a q=1 192.0.2.1 A+(b)\r\n" +
		"#Fields: c-ip date time time-taken\r\n192.0.2.2 2025-03-01 11:00:00 15\r\n192.0.2.3 2025-03-01 12:00:00 -\r\n"
	const want = "ip=192.0.2.1|time=2025-03-01 10:00:00|path=/a?q=1|agent=A (b)|s_ip=10.0.0.5;ip=192.0.2.2|time=2025-03-01 11:00:00|time_taken=15;ip=192.0.2.3|time=2025-03-01 12:00:00"
	padded := strings.Replace(input, "#Fields: c-ip", strings.Repeat("#Remark\n", 150)+"#Fields: c-ip", 1)
	for size := range 70 {
		// The times are UTC by the format's rule, whatever --tz says.
		if got, _, err := logRows(t, padded, size, "--tz", "Asia/Tokyo"); err != nil || got != want {
			t.Fatalf("in blocks of %d: %q, %v", size, got, err)
		}
	}
	_, _, err := eventsOf(t, input+"192.0.2.4 2025-03-01 13:00:00\n", "", selection("IP", "time"))
	wantError(t, err, "line 7", "3 fields", "#Fields names 4")
}

func TestLogFormat(t *testing.T) {
	for _, c := range []struct{ format, line, want string }{
		{"vhost_combined", `example.com:80 192.0.2.1 - -` + logRequest + ` "-" "a b"`, "host=example.com|port=80|ip=192.0.2.1|...|bytes=1|agent=a b"},
		{
			`log_format timed '$http_x_forwarded_for $remote_addr:$remote_port [$time_local] ' '"$request" $status $upstream_response_time';`,
			`192.0.2.7, 10.0.0.9 ::1:5000` + logStamp + `"GET / HTTP/1.1" 200 0.1, 0.2`,
			"forwarded=192.0.2.7|ip=::1|remote_port=5000|...|upstream_response_time=0.1, 0.2",
		},
		{`$msec\t$remote_addr\t$request\t$http_user_agent`, "1616199720.5\t192.0.2.1\tGET / HTTP/1.1\ta b", "time=1.6161997205e+09|ip=192.0.2.1|method=GET|path=/|agent=a b"},
		{`$remote_addr|$request|$time_local|$status`, "192.0.2.1|-|17/May/2015:10:05:03 +0000|400", "ip=192.0.2.1|time=2015-05-17 10:05:03|status=400"},
		{
			`LogFormat "%{X-Forwarded-For}i %t \"%r\" %>s %D %{sid}C" proxy`, `192.0.2.7, 10.0.0.9` + logStamp + `"GET / HTTP/1.1" 200 15 abc`,
			"ip=192.0.2.7|forwarded=192.0.2.7|...|microseconds=15|sid=abc",
		},
		{`%{%Y-%m-%d %H:%M:%S}t.%{msec_frac}t %a %m %U%q`, "2015-05-17 10:05:03.250 192.0.2.1 GET /a?b", "time=2015-05-17 10:05:03.250|ip=192.0.2.1|method=GET|path=/a?b"},
	} {
		if got, _, err := logRows(t, c.line, 0, "--log-format", c.format); err != nil || got != c.want {
			t.Errorf("%s\n got %q, %v\nwant %q", c.format, got, err, c.want)
		}
	}
}

func TestALogLineIsNeverMatchedToTheWrongFields(t *testing.T) {
	const whole = `192.0.2.1 - -` + logRequest + ` "-" "Mozilla/5.0"`
	for _, c := range []struct{ format, line, cause string }{
		{"", whole[:20], "access log"},
		{"", whole[:55], "access log"},
		{"", whole[:len(whole)-3], "access log"},
		{"", whole[40:], "access log"},
		{"", `10.0.0.5 192.0.2.1 - -` + logRequest, "client cannot be told"},
		{"", `10.0.0.5 - 192.0.2.1 - -` + logRequest, "client cannot be told"},
		{"", `access.log:192.0.2.1 - -` + logRequest, "client cannot be told"},
		{"", `192.0.2.1 - -` + logStamp + `"example.com" "GET / HTTP/1.1" 200 1`, "access log"},
		{"combined", "example.com " + whole, `column "ident" cannot be "192.0.2.1"`},
		{"combined", whole + " 0.5", "left over"},
		{"common", `192.0.2.1 - -` + logStamp + `"GET /" 51234 200`, `column "status"`},
		{`$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent`, `example.com - -` + logRequest, `column "ip"`},
	} {
		var flags []string
		if c.format != "" {
			flags = []string{"--log-format", c.format}
		}
		_, _, err := logRows(t, c.line+"\n"+whole+"\n", 0, flags...)
		wantError(t, err, "line 1", c.cause, "--log-format")
	}
	_, _, err := eventsOf(t, `192.0.2.1 - -`+logRequest+` "curl/8" "-"`, "", selection("agent", "time"))
	wantError(t, err, `column "agent"`, "--log-format")
	_, _, err = eventsOf(t, whole, "", selection("address", "time"))
	wantError(t, err, `no column is named "address"`, `"ip", "time"`)
}

func TestProxiesArePointedOut(t *testing.T) {
	line := func(ip, forwarded string) string {
		return fmt.Sprintf("%s - -%s \"-\" \"a\" \"%s\"\n", ip, logRequest, forwarded)
	}
	proxied := line("10.0.0.5", "192.0.2.1") + line("10.0.0.5", "-")
	_, report, _ := eventsOf(t, proxied, "", selection("ip", "time"))
	wantNotes(t, report, `column "forwarded"`)
	_, report, _ = eventsOf(t, proxied, "", selection("forwarded", "time"))
	wantNotes(t, report, "1 row with an empty item")
	_, report, _ = eventsOf(t, line("192.0.2.1", "-")+line("192.0.2.2", "-")+line("192.0.2.3", "10.1.1.1"), "", selection("ip", "time"))
	wantNotes(t, report)
}
