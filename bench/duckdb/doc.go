// Package duckdb has DuckDB judge how the lastseen command reads files, and
// times the two side by side. It holds only tests, in a module of its own, so
// that users never download DuckDB. They need cgo.
//
//	go test                         a quick run
//	go test -run Judge -cases 10000 -timeout 0 -v
//	go test -run '^$' -bench . -benchtime 1x
package duckdb
