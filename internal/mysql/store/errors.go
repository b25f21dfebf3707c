package store

import (
	"fmt"
	"strings"

	"github.com/dolthub/vitess/go/mysql"
)

// Clients act on MySQL's error numbers, so these errors carry them.

// Unsupported is the error for something that MySQL has and this server lacks.
func Unsupported(format string, args ...any) error {
	return mysql.NewSQLError(mysql.ERNotSupportedYet, mysql.SSClientError,
		"lastseen-server does not support %s", fmt.Sprintf(format, args...))
}

func errLockTimeout() error {
	return mysql.NewSQLError(mysql.ERLockWaitTimeout, mysql.SSUnknownSQLState,
		"Lock wait timeout exceeded: another transaction is writing to the database; try again, or raise lock_wait_timeout")
}

func errReadOnly() error {
	return mysql.NewSQLError(mysql.EROptionPreventsStatement, mysql.SSUnknownSQLState,
		"the server is running with --read-only, so it cannot execute this statement")
}

func errNoSavepoint(name string) error {
	return mysql.NewSQLError(1305, mysql.SSClientError, "SAVEPOINT %s does not exist", name)
}

func errNewerFormat(what string, format int64) error {
	return fmt.Errorf("%s was written by a newer version of lastseen-server (format %d, and this one reads %d): upgrade",
		what, format, fileFormat)
}

// spell writes stored values for a message, as MySQL writes a key.
func spell(values record) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = fmt.Sprintf("%s", numberAsText(v))
	}
	return strings.Join(parts, "-")
}
