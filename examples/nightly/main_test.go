package main

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/pgtest"
)

// No window here has over 256 visitors, so the report must equal count(DISTINCT).
func TestThreeNights(t *testing.T) {
	db := pgtest.Start(t).NewDatabase(t)
	db.Run("CREATE TABLE visits (visitor bigint, at timestamptz, page text)")
	start, loaded := time.Date(2020, time.March, 1, 0, 0, 0, 0, time.UTC), 0
	for _, night := range []struct{ hours, read int }{{40 * 24, 960}, {41 * 24, 24 + 7}, {43 * 24, 48 + 7}} {
		db.Run(`INSERT INTO visits SELECT i * i % 401, $1::timestamptz + i * interval '1 hour', '/' || i % 3
			FROM generate_series($2::int, $3::int - 1) i`, start, loaded, night.hours)
		loaded = night.hours
		now := start.Add(time.Duration(night.hours) * time.Hour)

		var out strings.Builder
		if err := run(t.Context(), db.URL, now, &out); err != nil {
			t.Fatal(err)
		}
		want := fmt.Sprintf("read %d rows page day week month ", night.read) + db.Text(fmt.Sprintf(`
			SELECT string_agg(line, ' ' ORDER BY line) FROM (
				SELECT format('"%%s" %%s %%s %%s', page,
					count(DISTINCT visitor) FILTER (WHERE age <= '1 day'),
					count(DISTINCT visitor) FILTER (WHERE age <= '7 days'),
					count(DISTINCT visitor) FILTER (WHERE age <= '30 days')) AS line
				FROM (SELECT *, '%s' - at AS age FROM visits) AS aged GROUP BY page) AS lines`, now.Format(time.RFC3339)))
		if got := strings.Join(strings.Fields(out.String()), " "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
