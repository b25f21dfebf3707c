package region_test

import (
	"database/sql"
	"fmt"
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// BenchmarkWithin asks a database file for the distinct objects in half of a 256
// by 256 grid, from the rows and from a stored sketch. The rows are spread evenly,
// which is the worst case for the sketch, and a fifth repeat an object.
func BenchmarkWithin(b *testing.B) {
	if err := sqlite.Register(); err != nil {
		b.Fatal(err)
	}
	db := must(sql.Open("sqlite", filepath.Join(b.TempDir(), "pings.db")))
	defer db.Close()
	rows := workload.Rows()
	must(db.Exec(fmt.Sprintf(`CREATE TABLE pings AS
		WITH RECURSIVE i(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM i WHERE n + 1 < %[1]d)
		SELECT n %% (%[1]d / 5 * 4) * 2654435761 %% 4294967291 AS object,
		  (random() & 65535) / 256.0 AS x, (random() & 65535) / 256.0 AS y, %d + n * %d / %[1]d AS at FROM i`,
		rows, workload.Start/1e6, workload.Span/1e6)))
	timed := func(into any, query string) time.Duration {
		start := time.Now()
		if err := db.QueryRow(query).Scan(into); err != nil {
			b.Fatal(err)
		}
		return time.Since(start)
	}
	var blob []byte
	building := timed(&blob, "SELECT distinct_range(object, x, y, at, 1) FROM pings")
	must(db.Exec("CREATE TABLE atlas AS SELECT ? AS s", blob))
	start := time.Now()
	decoded := must(sketchcodec.Decode(blob))
	b.Logf("built in %v; a blob of %d bytes, decoded whole in %v to %d bytes", building, len(blob), time.Since(start), decoded.Size())

	// Each side of the second lies seven cells from the nearest group inside it.
	for _, r := range []struct {
		name                     string
		left, bottom, right, top int
	}{{"aligned", 0, 0, 127, 255}, {"unaligned", 33, 41, 222, 214}} {
		b.Run(r.name, func(b *testing.B) {
			var truth, estimate float64
			exact := timed(&truth, fmt.Sprintf("SELECT count(DISTINCT object) FROM pings WHERE x >= %d AND y >= %d AND x < %d AND y < %d",
				r.left, r.bottom, r.right+1, r.top+1))
			best := time.Duration(math.MaxInt64)
			for range 3 * b.N {
				best = min(best, timed(&estimate, fmt.Sprintf("SELECT distinct_count(distinct_within(s, %d, %d, %d, %d)) FROM atlas",
					r.left, r.bottom, r.right, r.top)))
			}
			b.ReportMetric(float64(best), "ns/op")
			b.ReportMetric(float64(exact)/float64(best), "times-faster")
			b.ReportMetric(100*(estimate/truth-1), "%-error")
		})
	}
}
