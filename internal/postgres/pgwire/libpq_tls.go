package pgwire

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

var tlsVersions = map[string]uint16{
	"": 0, "tlsv1": tls.VersionTLS10, "tlsv1.1": tls.VersionTLS11, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13,
}

// secure applies the TLS parameters that pgx lacks, and returns the attempts that they allow.
func (p parameters) secure(attempts []*pgconn.FallbackConfig) ([]*pgconn.FallbackConfig, error) {
	least, knowsLeast := tlsVersions[strings.ToLower(p["ssl_min_protocol_version"])]
	most, knowsMost := tlsVersions[strings.ToLower(p["ssl_max_protocol_version"])]
	if !knowsLeast || !knowsMost {
		return nil, errors.New("ssl_min_protocol_version and ssl_max_protocol_version take TLSv1, TLSv1.1, TLSv1.2 or TLSv1.3")
	}
	if p["requiressl"] == "1" {
		attempts = slices.DeleteFunc(attempts, func(a *pgconn.FallbackConfig) bool { return a.TLSConfig == nil && !isSocket(a) })
		if len(attempts) == 0 {
			return nil, errors.New("requiressl=1 contradicts sslmode=disable")
		}
	}
	for _, attempt := range attempts {
		if attempt.TLSConfig == nil {
			continue
		}
		attempt.TLSConfig.MinVersion, attempt.TLSConfig.MaxVersion = least, most
		if p["sslcrl"] != "" || p["sslcrldir"] != "" {
			attempt.TLSConfig.VerifyConnection = p.checkRevocation
		}
	}
	return attempts, nil
}

// checkRevocation refuses a server whose certificate, or that of an issuer, is
// on a list. The lists are the user's own files and can only refuse, so their
// signatures are not checked.
func (p parameters) checkRevocation(state tls.ConnectionState) error {
	lists, err := p.revocationLists()
	if err != nil {
		return err
	}
	for _, certificate := range slices.Concat(append(state.VerifiedChains, state.PeerCertificates)...) {
		for _, list := range lists {
			names := func(entry x509.RevocationListEntry) bool {
				return entry.SerialNumber.Cmp(certificate.SerialNumber) == 0
			}
			if bytes.Equal(list.RawIssuer, certificate.RawIssuer) && slices.ContainsFunc(list.RevokedCertificateEntries, names) {
				return errors.New("the server's certificate is revoked")
			}
		}
	}
	return nil
}

// revocationLists passes over a file that is missing, as libpq does.
func (p parameters) revocationLists() (lists []*x509.RevocationList, err error) {
	paths := []string{p["sslcrl"]}
	entries, _ := os.ReadDir(p["sslcrldir"])
	for _, entry := range entries {
		if !entry.IsDir() {
			paths = append(paths, filepath.Join(p["sslcrldir"], entry.Name()))
		}
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil && !errors.Is(err, os.ErrNotExist) {
			return nil, err
		}
		for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
			if block.Type != "X509 CRL" {
				continue
			}
			list, err := x509.ParseRevocationList(block.Bytes)
			if err != nil {
				return nil, fmt.Errorf("the revocation list %s: %w", path, err)
			}
			lists = append(lists, list)
		}
	}
	return lists, nil
}
