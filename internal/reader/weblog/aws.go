package weblog

import (
	"bytes"
	"strings"
	"sync"
)

// awsPatterns are the logs of Application, Classic and Network Load Balancers,
// and the connection logs that lie in the same folders as the first.
// AWS adds fields at the end over the years, so those are named apart.
var awsPatterns = sync.OnceValue(func() []*Pattern {
	const http = `$time $elb $client $target $request_processing_time $target_processing_time $response_processing_time ` +
		`$status $target_status $received_bytes $sent_bytes "$request" `
	return []*Pattern{
		compileAWS(`$type `+http, agentColumn, "ssl_cipher", "ssl_protocol", "target_group_arn", "trace_id", "domain_name", "chosen_cert_arn",
			"matched_rule_priority", "request_creation_time", "actions_executed", "redirect_url", "error_reason", "target_list",
			"target_status_list", "classification", "classification_reason", "conn_trace_id", "transformed_host", "transformed_uri",
			"request_transform_status"),
		compileAWS(http, agentColumn, "ssl_cipher", "ssl_protocol"),
		compileAWS(`tls $version $time $elb $listener $client $destination $connection_time $tls_handshake_time $received_bytes $sent_bytes `,
			"incoming_tls_alert", "chosen_cert_arn", "chosen_cert_serial", "tls_cipher", "tls_protocol_version", "tls_named_group", "domain_name",
			"alpn_fe_protocol", "alpn_be_protocol", "alpn_client_preference_list", "tls_connection_creation_time"),
		compileAWS(`$time $client_ip $client_port $listener_port $tls_protocol $tls_cipher $tls_handshake_latency "$leaf_client_cert_subject" `,
			"leaf_client_cert_validity", "leaf_client_cert_serial_number", "tls_verify_status", "conn_trace_id"),
	}
})

var awsRoles = map[string]role{
	"time": asUTCTime, "client": asAddressAndPort, "client_ip": asAddress, "client_port": asCount, "listener_port": asCount,
	"request": asFullRequest, "status": asStatus,
}

func compileAWS(text string, tail ...string) *Pattern {
	p, _ := compile(text, nginxVariable, func(match []string) variable {
		return variable{name: match[1], role: awsRoles[match[1]], bareQuotes: match[1] == "request"}
	})
	p.tail = tail
	p.columns = append(append([]string{}, standardColumns...), p.columns...)
	return p
}

// awsPattern returns the pattern that a line fits, or nil.
func awsPattern(line []byte) *Pattern {
	for _, p := range awsPatterns() {
		if p.Fits(line) {
			return p
		}
	}
	return nil
}

// addFullRequest reads GET http://example.com:80/path HTTP/1.1.
func (e *entry) addFullRequest(request []byte) {
	method, target := splitRequest(request)
	if isEmpty(method) {
		return
	}
	e.add(methodColumn, method)
	if _, rest, isURL := bytes.Cut(target, []byte("://")); isURL && target[0] != '/' {
		host, _, _ := bytes.Cut(rest, []byte("/"))
		e.add(hostColumn, withoutPort(host))
		target = rest[len(host):]
	}
	e.add(pathColumn, target)
}

var awsEscapes = strings.NewReplacer(`\x22`, `"`, `\"`, `"`, `\x5C`, `\`, `\\`, `\`)

// cutBareString reads up to the first quote that ends the line or stands before
// the next field. A load balancer may leave a client's quotes and backslashes bare.
func cutBareString(text []byte, isNext func(rest []byte) bool) (value, rest []byte, ok bool) {
	for end, c := range text {
		if c != '"' {
			continue
		}
		value, rest = text[:end], text[end+1:]
		if len(rest) > 0 && (rest[0] != ' ' || !isNext(rest[1:])) {
			continue
		}
		if bytes.IndexByte(value, '\\') >= 0 {
			value = []byte(awsEscapes.Replace(string(value)))
		}
		return value, rest, true
	}
	return text, nil, false
}

func startsAgent(text []byte) bool { return bytes.HasPrefix(text, []byte(`"`)) }

// startsCipher looks for a cipher and a protocol, which follow the agent.
func startsCipher(text []byte) bool {
	const longest = 80
	cipher, rest := cutWord(text[:min(len(text), longest)])
	protocol, _ := cutWord(rest)
	return isEmpty(cipher) && isEmpty(protocol) || bytes.HasPrefix(protocol, []byte("TLS")) || bytes.HasPrefix(protocol, []byte("SSL"))
}

// addAWSTail reads the fields that follow a load balancer's pattern.
func (e *entry) addAWSTail(text []byte, names []string) {
	tail := extras{entry: e, names: names}
	if names[0] == agentColumn && startsAgent(text) {
		if agent, rest, ok := cutBareString(text[1:], startsCipher); ok {
			e.add(agentColumn, agent)
			text, tail.count = bytes.TrimLeft(rest, " "), 1
		}
	}
	tail.addAll(text)
}
