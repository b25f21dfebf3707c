//go:build !cgo

package duckdb

import (
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

const needed = "cgo and a C compiler, to link DuckDB"

func TestJudge(t *testing.T)                      { testenv.Missing(t, needed) }
func TestParquetFilesOfOtherWriters(t *testing.T) { testenv.Missing(t, needed) }
func TestEveryTypeThatDuckDBWrites(t *testing.T)  { testenv.Missing(t, needed) }
func BenchmarkCount(b *testing.B)                 { testenv.Missing(b, needed) }
func BenchmarkTable(b *testing.B)                 { testenv.Missing(b, needed) }
