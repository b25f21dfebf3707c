package server

import (
	"crypto/subtle"
	"net"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
)

// account is the server's one user. The engine's own accounts stay off, for
// they come with a mysql database in which a client could add more.
type account struct{ config Config }

func (a account) AuthMethods() []mysql.AuthMethod {
	return []mysql.AuthMethod{mysql.NewMysqlNativeAuthMethod(a, a)}
}

func (account) DefaultAuthMethodDescription() mysql.AuthMethodDescription {
	return mysql.MysqlNativePassword
}

// HandleUser takes any name, so that a wrong one fails as a wrong password does.
func (account) HandleUser(string, net.Addr) bool { return true }

func (a account) UserEntryWithHash(conn *mysql.Conn, salt []byte, user string, proof []byte, from net.Addr) (mysql.Getter, error) {
	// The library's RequireSecureTransport sends an error, then lets the client in.
	if a.config.TLS != nil && !conn.TLSEnabled() {
		a.config.Log.Printf("refused %v: it did not use TLS", from)
		return nil, mysql.NewSQLError(3159, mysql.SSUnknownSQLState, "this server requires TLS: turn it on in the client")
	}
	expected := mysql.ScrambleMysqlNativePassword(salt, []byte(a.config.Password))
	if subtle.ConstantTimeCompare(proof, expected)&subtle.ConstantTimeCompare([]byte(user), []byte(a.config.User)) != 1 {
		a.config.Log.Printf("refused %v: wrong user or password for %.40q", from, user)
		return nil, mysql.NewSQLError(mysql.ERAccessDeniedError, mysql.SSAccessDeniedError, "Access denied for user '%.40s'", user)
	}
	host, _, _ := net.SplitHostPort(from.String())
	return sql.MysqlConnectionUser{User: user, Host: host}, nil
}
