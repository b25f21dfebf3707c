package main

import (
	"errors"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

// dailySuite asks a table of stored one-day sketches of 20,000 items, half of which
// return the next day. The suite postgres-stored sets the same beside postgresql-hll.
func dailySuite(a *arena) error {
	const items = 20_000
	days := max(a.rows/items, 2)
	db, remove, err := openSQLite()
	if err != nil {
		return err
	}
	defer remove()
	if _, err := db.Exec(`CREATE TABLE daily AS WITH RECURSIVE
		item(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM item WHERE x < ?1),
		day(d) AS (SELECT 1 UNION ALL SELECT d + 1 FROM day WHERE d < ?2)
		SELECT ?3 + d * 86400 AS t, (SELECT distinct_window(d * ?1 / 2 + x, ?3 + d * 86400, NULL, 'resolution=1d') FROM item) AS s FROM day`,
		items, days, workload.Start/1e6); err != nil {
		return err
	}
	ask := tables{DB: db}.query
	merge := ask("SELECT distinct_merge(s) FROM daily")
	oneMerge := rival{name: "one merge", run: merge}
	return errors.Join(
		a.race("distinct_count of a day", days, ask("SELECT sum(distinct_count(s)) FROM daily"), oneMerge),
		a.race("distinct_add to a day", days, ask("SELECT sum(length(distinct_add(s, -t, t + 60))) FROM daily"), oneMerge),
		a.race("a 30-day rolling distinct_merge, for each row", days,
			ask("SELECT sum(length(m)) FROM (SELECT distinct_merge(s) OVER (ORDER BY t ROWS 29 PRECEDING) AS m FROM daily)"),
			rival{name: "three merges", target: 1, run: repeat(3, merge)}),
	)
}
