package weblog

import (
	"bytes"
	"sync"
)

// awsPatterns are the logs of Application, Classic and Network Load Balancers.
// AWS adds fields at the end over the years, so those are named apart.
var awsPatterns = sync.OnceValue(func() []*Pattern {
	const http = `$time $elb $client $target $request_processing_time $target_processing_time $response_processing_time ` +
		`$status $target_status $received_bytes $sent_bytes "$request" `
	return []*Pattern{
		compileAWS(`$type `+http, agentColumn, "ssl_cipher", "ssl_protocol", "target_group_arn", "trace_id", "domain_name", "chosen_cert_arn",
			"matched_rule_priority", "request_creation_time", "actions_executed", "redirect_url", "error_reason", "target_list",
			"target_status_list", "classification", "classification_reason", "conn_trace_id"),
		compileAWS(http, agentColumn, "ssl_cipher", "ssl_protocol"),
		compileAWS(`tls $version $time $elb $listener $client $destination $connection_time $tls_handshake_time $received_bytes $sent_bytes `,
			"incoming_tls_alert", "chosen_cert_arn", "chosen_cert_serial", "tls_cipher", "tls_protocol_version", "tls_named_group", "domain_name"),
	}
})

var awsRoles = map[string]role{"time": asUTCTime, "client": asAddressAndPort, "request": asFullRequest, "status": asStatus}

func compileAWS(text string, tail ...string) *Pattern {
	p, _ := compile(text, nginxVariable, func(match []string) variable {
		return variable{name: match[1], role: awsRoles[match[1]]}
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
