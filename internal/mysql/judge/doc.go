// Package judge has only tests. They give the same tables and queries to MariaDB
// and to lastseen-server, and compare the answers.
//
//	go test -tags gms_pure_go ./internal/mysql/judge -run Generated -v -queries 10000 -seed 5000
package judge
