// Package samples gives tests a real file, both as shards and as a SQLite table.
package samples

import (
	"bytes"
	"database/sql"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

// Sample is some columns of a file, with its rows dealt out to 16 CSV files.
type Sample struct {
	Shards []string
	db     *sql.DB
}

// Load reads a gzipped CSV file in ../shared/data. The SQLite table is named
// sample, and has NULL for an empty field.
func Load(t *testing.T, name string, columns ...string) Sample {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(testenv.Gunzip(t, name))).ReadAll()
	check(t, err)
	header := rows[0]
	for i, row := range rows {
		rows[i] = nil
		for _, column := range columns {
			rows[i] = append(rows[i], row[slices.Index(header, column)])
		}
	}
	return Sample{Shards: deal(t, columns, rows[1:]), db: table(t, columns, rows[1:])}
}

func deal(t *testing.T, header []string, rows [][]string) []string {
	folder, paths := t.TempDir(), make([]string, 16)
	for shard := range paths {
		dealt := [][]string{header}
		for i := shard; i < len(rows); i += len(paths) {
			dealt = append(dealt, rows[i])
		}
		var text bytes.Buffer
		check(t, csv.NewWriter(&text).WriteAll(dealt))
		paths[shard] = filepath.Join(folder, fmt.Sprintf("%02d.csv", shard))
		check(t, os.WriteFile(paths[shard], text.Bytes(), 0o600))
	}
	return paths
}

func table(t *testing.T, columns []string, rows [][]string) *sql.DB {
	check(t, sqlite.Register())
	db, err := sql.Open("sqlite", ":memory:")
	check(t, err)
	t.Cleanup(func() { db.Close() })
	db.SetMaxOpenConns(1)
	_, err = db.Exec("CREATE TABLE sample (" + strings.Join(columns, ", ") + ")")
	check(t, err)
	insert, err := db.Prepare("INSERT INTO sample VALUES (" + strings.Repeat(", nullif(?, '')", len(columns))[2:] + ")")
	check(t, err)
	defer insert.Close()
	values := make([]any, len(columns))
	for _, row := range rows {
		for i, field := range row {
			values[i] = field
		}
		_, err := insert.Exec(values...)
		check(t, err)
	}
	return db
}

// Lines returns the one text column of a query, in order.
func (s Sample) Lines(t *testing.T, query string) []string {
	t.Helper()
	rows, err := s.db.Query(query)
	check(t, err)
	defer rows.Close()
	var lines []string
	for rows.Next() {
		var line string
		check(t, rows.Scan(&line))
		lines = append(lines, line)
	}
	check(t, rows.Err())
	if len(lines) == 0 {
		t.Fatalf("%s gives no rows", query)
	}
	return lines
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
