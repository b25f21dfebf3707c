package pgwire

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// libpqOnly lists the parameters of libpq that pgx would send to the server as
// its settings, each with its environment variable. Those that no code here
// reads are harmless to ignore: they tune what pgx does not do, or make the
// server refuse us if it needs them.
var libpqOnly = map[string]string{
	"hostaddr": "PGHOSTADDR", "fallback_application_name": "", "load_balance_hosts": "", "replication": "",
	"keepalives": "", "keepalives_idle": "", "keepalives_interval": "", "keepalives_count": "", "tcp_user_timeout": "",
	"gssencmode": "PGGSSENCMODE", "gsslib": "", "gssdelegation": "", "requirepeer": "PGREQUIREPEER",
	"requiressl": "PGREQUIRESSL", "sslcrl": "PGSSLCRL", "sslcrldir": "PGSSLCRLDIR", "sslcompression": "", "sslkeylogfile": "",
	"ssl_min_protocol_version": "PGSSLMINPROTOCOLVERSION", "ssl_max_protocol_version": "PGSSLMAXPROTOCOLVERSION",
	"scram_client_key": "", "scram_server_key": "", "authtype": "", "tty": "",
	"oauth_issuer": "", "oauth_client_id": "", "oauth_client_secret": "", "oauth_scope": "",
}

// parameters holds the values of libpqOnly. No error quotes one: in a malformed
// address it may be part of a password.
type parameters map[string]string

func takeParameters(config *pgx.ConnConfig) parameters {
	taken := parameters{}
	for name, variable := range libpqOnly {
		taken[name] = cmp.Or(config.RuntimeParams[name], os.Getenv(variable))
		delete(config.RuntimeParams, name)
	}
	return taken
}

// applyLibpqParameters honours each parameter, or refuses one that promises a
// safety that we cannot give.
func applyLibpqParameters(config *pgx.ConnConfig, address string) (_ *pgx.ConnConfig, err error) {
	p := takeParameters(config)
	if p["hostaddr"] != "" && lacksHostNames(config, p["hostaddr"]) {
		// Only the parser sets up TLS and finds the password for a host.
		if config, err = parseAddress(withHost(address, p["hostaddr"])); err != nil {
			return nil, err
		}
		takeParameters(config)
	}
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], p["fallback_application_name"], "lastseen")

	first := &pgconn.FallbackConfig{Host: config.Host, Port: config.Port, TLSConfig: config.TLSConfig}
	attempts := append([]*pgconn.FallbackConfig{first}, config.Fallbacks...)
	if err := errors.Join(p.refuseUnsupported(attempts), p.useHostAddresses(attempts), p.keepAlive(config)); err != nil {
		return nil, err
	}
	if attempts, err = p.secure(attempts); err != nil {
		return nil, err
	}
	config.Host, config.Port, config.TLSConfig, config.Fallbacks = attempts[0].Host, attempts[0].Port, attempts[0].TLSConfig, attempts[1:]
	return config, nil
}

func isSocket(attempt *pgconn.FallbackConfig) bool {
	network, _ := pgconn.NetworkAddress(attempt.Host, attempt.Port)
	return network == "unix"
}

// lacksHostNames reports whether the host is pgx's default, a socket or localhost.
func lacksHostNames(config *pgx.ConnConfig, addresses string) bool {
	return isSocket(&pgconn.FallbackConfig{Host: config.Host}) || config.Host == "localhost" && strings.Contains(addresses, ",")
}

func withHost(address, host string) string {
	switch {
	case !strings.HasPrefix(address, "postgres://") && !strings.HasPrefix(address, "postgresql://"):
		return address + " host='" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(host) + "'"
	case strings.Contains(address, "?"):
		return strings.TrimSuffix(address, "&") + "&host=" + url.QueryEscape(host)
	}
	return address + "?host=" + url.QueryEscape(host)
}

func (p parameters) refuseUnsupported(attempts []*pgconn.FallbackConfig) error {
	switch {
	case !slices.Contains([]string{"", "disable", "prefer"}, p["gssencmode"]):
		return errors.New("gssencmode must be disable or prefer, as lastseen has no GSSAPI encryption: use sslmode=require")
	case !slices.Contains([]string{"", "0", "false", "off", "no"}, strings.ToLower(p["replication"])):
		return errors.New("a replication connection cannot be used: leave that parameter out")
	case p["requirepeer"] != "" && slices.ContainsFunc(attempts, isSocket):
		return errors.New("lastseen cannot check requirepeer: leave it out, or connect over TCP with sslmode=verify-full")
	}
	return nil
}

// useHostAddresses replaces each host's name, which its TLS settings keep.
func (p parameters) useHostAddresses(attempts []*pgconn.FallbackConfig) error {
	if p["hostaddr"] == "" {
		return nil
	}
	addresses := strings.Split(p["hostaddr"], ",")
	perHost := 1
	if len(attempts) > 1 && (attempts[0].TLSConfig == nil) != (attempts[1].TLSConfig == nil) {
		perHost = 2 // with and without TLS
	}
	if len(attempts) != perHost*len(addresses) {
		return errors.New("hostaddr needs one address for each host")
	}
	for i, attempt := range attempts {
		address := addresses[i/perHost]
		if address == "" {
			continue
		}
		if _, err := netip.ParseAddr(address); err != nil {
			return errors.New("hostaddr must be a numeric address, such as 10.0.0.1")
		}
		attempt.Host = address
	}
	return nil
}

func (p parameters) keepAlive(config *pgx.ConnConfig) error {
	probes, given, err := p.keepAliveConfig()
	if err != nil || !given {
		return err
	}
	dialer := net.Dialer{Timeout: config.ConnectTimeout, KeepAliveConfig: probes}
	if !probes.Enable {
		dialer.KeepAlive = -1
	}
	config.DialFunc = dialer.DialContext
	return nil
}

func (p parameters) keepAliveConfig() (probes net.KeepAliveConfig, given bool, err error) {
	numbers := map[string]int{"keepalives": 1}
	for _, name := range []string{"keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count"} {
		if p[name] == "" {
			continue
		}
		given = true
		if numbers[name], err = strconv.Atoi(p[name]); err != nil {
			return probes, false, fmt.Errorf("%s must be a whole number", name)
		}
	}
	return net.KeepAliveConfig{
		Enable:   numbers["keepalives"] != 0,
		Idle:     time.Duration(numbers["keepalives_idle"]) * time.Second,
		Interval: time.Duration(numbers["keepalives_interval"]) * time.Second,
		Count:    numbers["keepalives_count"],
	}, given, nil
}
