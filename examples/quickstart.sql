-- Run with: lastseen sql -f examples/quickstart.sql
-- A line that starts with --> shows a row of the result.

CREATE TABLE visits (page VARCHAR(40), visitor VARCHAR(40), seen DATETIME);
INSERT INTO visits VALUES
  ('/', 'v1', '2026-03-01 09:00:00'), ('/', 'v2', '2026-03-02 10:00:00'), ('/', 'v1', '2026-03-20 11:00:00'),
  ('/docs', 'v2', '2026-03-05 12:00:00'), ('/docs', 'v3', '2026-03-25 13:00:00');

-- Keep one sketch for each page.
CREATE TABLE reach AS SELECT page, distinct_window(visitor, seen) AS s FROM visits GROUP BY page;

-- Ask it about any time.
SELECT page, distinct_count(s) AS ever, distinct_count(s, '2026-03-15') AS lately FROM reach ORDER BY page;
--> / | 2 | 1
--> /docs | 2 | 1

-- Add a row without reading the old ones.
UPDATE reach SET s = distinct_add(s, 'v4', '2026-03-30 08:00:00') WHERE page = '/';

-- Merge the pages. A visitor of both counts once.
SELECT distinct_count(distinct_merge(s)) AS site FROM reach;
--> 4
