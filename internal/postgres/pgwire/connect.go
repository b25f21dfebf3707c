// Package pgwire reads from Postgres: it connects without ever showing a
// password, finds tables by name, and decodes binary COPY.
package pgwire

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
)

var (
	urlScheme       = regexp.MustCompile(`^\s*[A-Za-z][A-Za-z0-9+.:-]+://|(?i)^\s*postgres(ql)?:`)
	firstKeyword    = regexp.MustCompile(`^\s*(host|hostaddr|port|dbname|user|service|sslmode)\s*=|(^|\s)password\s*=`)
	userAndPassword = regexp.MustCompile(`^[^/\\:@]{2,}:[^@]*@`)
	keywordForm     = regexp.MustCompile(`^\s*($|[\w.]+\s*=)`)
	// After the path, these may hold a bare @, as in ?user=me@example.
	freeParameter = regexp.MustCompile(`[?&](user|password|sslpassword|host|options|application_name)=[^&]*`)
)

// IsAddress tells a connection string from the name of a file. A URL counts
// with any scheme or none, so that a mistyped one never becomes a file named
// after its password.
func IsAddress(text string) bool {
	return urlScheme.MatchString(text) || userAndPassword.MatchString(text) || firstKeyword.MatchString(text)
}

// Connect opens a connection with libpq's settings: a URL or keyword=value
// pairs, the PG* variables and the password file.
func Connect(ctx context.Context, address string) (*pgx.Conn, error) {
	config, err := parseAddress(address)
	if err != nil {
		return nil, err
	}
	if config, err = applyLibpqParameters(config, address); err != nil {
		return nil, fmt.Errorf("the Postgres settings cannot be used: %w", err)
	}
	// Behind pgbouncer, a named statement would outlive us on a connection that others get.
	if config.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	// Binary text still goes through the client encoding, and items are UTF-8.
	config.RuntimeParams["client_encoding"] = "UTF8"
	// pgx reads 8 KiB at a time. A reader that has fallen behind catches up sooner with fewer calls.
	config.BuildFrontend = func(r io.Reader, w io.Writer) *pgproto3.Frontend {
		return pgproto3.NewFrontend(bufio.NewReaderSize(r, 128<<10), w)
	}
	return pgx.ConnectConfig(ctx, config)
}

// Close ends a connection and rolls back its transaction, also when the work
// was cancelled. It gives pgx a moment to stop a query that was cut short.
func Close(conn *pgx.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	_ = conn.Close(ctx)
	select {
	case <-conn.PgConn().CleanupDone():
	case <-ctx.Done():
	}
}

// parseAddress never quotes the address: in one that is malformed, no one can
// tell which part is the password.
func parseAddress(address string) (*pgx.ConnConfig, error) {
	const form = "write postgres://USER:PASSWORD@HOST:PORT/DATABASE, and percent-encode any @ / ? or % in its parts"
	scheme, rest, _ := strings.Cut(address, "://")
	switch {
	case scheme == "postgres" || scheme == "postgresql":
		// A bare @ or / in a password would make a host or database name of the rest of it.
		authority, path, _ := strings.Cut(rest, "/")
		user, host, hasUser := strings.Cut(authority, "@")
		if hasUser && freeParameter.MatchString(user) || strings.Contains(host+freeParameter.ReplaceAllString(path, ""), "@") {
			return nil, errors.New("the Postgres URL is ambiguous: " + form)
		}
	case !keywordForm.MatchString(address):
		return nil, errors.New("the address is not a Postgres URL: " + form)
	}
	config, err := pgx.ParseConfig(address)
	if err == nil {
		return config, nil
	}
	var malformed *pgconn.ParseConfigError
	if !errors.As(err, &malformed) {
		return nil, errors.New("the Postgres address cannot be read: " + form)
	}
	// The cause may quote a piece of the address, unless it is about a file.
	reason := *malformed
	reason.ConnString = ""
	text := strings.TrimPrefix(reason.Error(), "cannot parse ``: ")
	if strings.HasPrefix(text, "failed to configure TLS") || strings.HasPrefix(text, "failed to read service") {
		return nil, fmt.Errorf("the Postgres settings cannot be used: %s", text)
	}
	text, _, _ = strings.Cut(text, " (")
	return nil, fmt.Errorf("the Postgres address cannot be read (%s): %s", text, form)
}

// MajorVersion is the server's, such as 15, or 0 if it does not say.
func MajorVersion(conn *pgx.Conn) (major int) {
	_, _ = fmt.Sscanf(conn.PgConn().ParameterStatus("server_version"), "%d", &major)
	return major
}
