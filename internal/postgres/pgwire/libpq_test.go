package pgwire

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"math/big"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/pgtest"
)

// ask connects, and returns the one text that a query gives, or else the error's.
func ask(t *testing.T, address, query string) (answer string) {
	conn, err := Connect(t.Context(), address)
	if err == nil {
		defer Close(conn)
		err = conn.QueryRow(t.Context(), query).Scan(&answer)
	}
	if err != nil {
		return err.Error()
	}
	return answer
}

func TestLibpqParametersAreHonouredIgnoredOrRefused(t *testing.T) {
	db := server.NewDatabase(t)
	// The default host is a socket that is not there.
	t.Setenv("PGHOST", t.TempDir())
	hostless := fmt.Sprintf("port=%d user=admin password=%s dbname=%s ", db.Port, db.Password, db.Name)
	hostlessURL := strings.Replace(db.URL, "127.0.0.1", "", 1)
	for _, test := range [][2]string{
		{db.URL + "&keepalives=1&keepalives_idle=30&keepalives_interval=5&keepalives_count=3&tcp_user_timeout=9000", "lastseen"},
		{db.URL + "&keepalives=0&gssencmode=prefer&gsslib=gssapi&gssdelegation=0&sslcompression=0&replication=false", "lastseen"},
		{db.URL + "&load_balance_hosts=disable&requirepeer=postgres&requiressl=0&ssl_min_protocol_version=TLSv1.2", "lastseen"},
		{db.URL + "&sslcrl=none.crl&sslcrldir=none&oauth_scope=all&connect_timeout=30&target_session_attrs=read-write", "lastseen"},
		{db.URL + "&fallback_application_name=spare", "spare"},
		{db.URL + "&fallback_application_name=spare&application_name=etl", "etl"},
		{hostless + "hostaddr=127.0.0.1", "lastseen"},
		{hostless + "hostaddr=127.0.0.1,127.0.0.1", "lastseen"},
		{hostlessURL + "&hostaddr=127.0.0.1", "lastseen"},
	} {
		if got := ask(t, test[0], "SHOW application_name"); got != test[1] {
			t.Errorf("%s: got %q, want %q", test[0], got, test[1])
		}
	}
	for _, test := range [][2]string{
		{hostless + "host=127.0.0.1,127.0.0.1 hostaddr=127.0.0.1", "one address for each host"},
		{db.URL + "&hostaddr=hunter2", "numeric address"},
		{db.URL + "&keepalives_idle=hunter2", "keepalives_idle must be a whole number"},
		{db.URL + "&gssencmode=require", "no GSSAPI"},
		{db.URL + "&replication=database", "replication connection"},
		{db.URL + "&ssl_max_protocol_version=hunter2", "take TLSv1"},
		{hostless + "host=127.0.0.1 requiressl=1", "refused TLS"},
		{hostless + "requirepeer=postgres", "cannot check requirepeer"},
	} {
		got := ask(t, test[0], "SELECT 'connected'")
		if !strings.Contains(got, test[1]) || strings.Contains(got, "hunter2") {
			t.Errorf("%s: got %q, want %q", test[0], got, test[1])
		}
	}
	t.Setenv("PGHOSTADDR", "127.0.0.1")
	if got := ask(t, hostless, "SELECT 'here'"); got != "here" {
		t.Errorf("PGHOSTADDR: %s", got)
	}
}

func TestKeepaliveParametersReachTheDialer(t *testing.T) {
	got, given, err := parameters{"keepalives_idle": "30", "keepalives_interval": "5", "keepalives_count": "3"}.keepAliveConfig()
	want := net.KeepAliveConfig{Enable: true, Idle: 30 * time.Second, Interval: 5 * time.Second, Count: 3}
	if got != want || !given || err != nil {
		t.Errorf("got %+v, %v, %v", got, given, err)
	}
}

func TestTLSUnderLibpqParameters(t *testing.T) {
	db, folder := pgtest.Start(t).NewDatabase(t), t.TempDir()
	must := func(der []byte, err error) []byte {
		if err != nil {
			t.Fatal(err)
		}
		return der
	}
	save := func(name, kind string, der []byte) (text []byte, path string) {
		text, path = pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), filepath.Join(folder, name)
		must(nil, os.WriteFile(path, text, 0o600))
		return text, url.QueryEscape(path)
	}
	private, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	own := &x509.Certificate{
		SerialNumber: big.NewInt(7), Subject: pkix.Name{CommonName: "test"}, DNSNames: []string{"localhost"}, SubjectKeyId: []byte{1},
		NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageCRLSign | x509.KeyUsageDigitalSignature,
	}
	revoking := func(serial int64) string {
		list := &x509.RevocationList{Number: big.NewInt(1), RevokedCertificateEntries: []x509.RevocationListEntry{{SerialNumber: big.NewInt(serial), RevocationTime: time.Now()}}}
		_, path := save(fmt.Sprint(serial, ".crl"), "X509 CRL", must(x509.CreateRevocationList(rand.Reader, list, own, private)))
		return path
	}
	certificate, root := save("root.crt", "CERTIFICATE", must(x509.CreateCertificate(rand.Reader, own, own, private.Public(), private)))
	key, _ := save("server.key", "PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private)))
	db.ServeTLS(certificate, key)

	// The certificate is checked against the host, not against its address.
	address := strings.NewReplacer("127.0.0.1", "localhost", "sslmode=disable", "hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert="+root).Replace(db.URL)
	for parameters, want := range map[string]string{
		"&ssl_min_protocol_version=TLSv1.3":     "TLSv1.3",
		"&ssl_max_protocol_version=TLSv1.2":     "TLSv1.2",
		"&sslcrl=" + revoking(8):                "TLSv1.3",
		"&sslcrl=" + revoking(7):                "is revoked",
		"&sslcrldir=" + url.QueryEscape(folder): "is revoked",
	} {
		got := ask(t, address+parameters, "SELECT version FROM pg_stat_ssl WHERE pid = pg_backend_pid()")
		if !strings.HasSuffix(got, want) {
			t.Errorf("%s: got %q, want %q", parameters, got, want)
		}
	}
}
