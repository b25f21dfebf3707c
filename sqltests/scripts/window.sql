CREATE TABLE visits (page VARCHAR(20), visitor VARCHAR(20), seen VARCHAR(40));
INSERT INTO visits VALUES
  ('/', 'ann', '2026-03-01 09:00:00'), ('/', 'bob', '2026-03-02 09:00:00'), ('/', 'ann', '2026-03-03 09:00:00'),
  ('/docs', 'cy', '2026-03-01 12:00:00'), ('/docs', 'ann', '2026-03-04 12:00:00'),
  ('/docs', NULL, '2026-03-05 12:00:00'), ('/docs', 'dee', NULL), ('/docs', 'eve', ' ');
CREATE TABLE reach AS SELECT page, distinct_window(visitor, seen, 0.02) AS s FROM visits GROUP BY page;

SELECT page, s, distinct_count(s), distinct_count(s, '2026-03-03') FROM reach ORDER BY page;
--> / | <blob> | 2 | 1
--> /docs | <blob> | 2 | 1

-- A row at exactly since counts.
SELECT distinct_count(s, '2026-03-02 09:00:00'), distinct_count(s, '2026-03-02 09:00:00.000001') FROM reach WHERE page = '/';
--> 2 | 1
SELECT distinct_lower(s), distinct_upper(s), distinct_count(s, '2027-01-01'), distinct_count(s, 0) FROM reach WHERE page = '/';
--> 2 | 2 | 0 | 2
SELECT distinct_count(distinct_merge(s)), distinct_merge(s) FROM reach;
--> 3 | <blob>
SELECT page FROM visits GROUP BY page HAVING distinct_count(distinct_window(visitor, seen), '2026-03-04') > 0;
--> /docs

-- NULL.
SELECT distinct_window(visitor, seen) FROM visits WHERE page = 'none';
--> NULL
SELECT distinct_window(NULL, seen), distinct_window(visitor, NULL), distinct_window(visitor, ''), distinct_merge(NULL) FROM visits;
--> NULL | NULL | NULL | NULL
SELECT distinct_count(NULL), distinct_lower(NULL, '2026-01-01'), distinct_upper(NULL), distinct_count(NULL, NULL);
--> 0 | 0 | 0 | NULL
SELECT distinct_count(s, NULL), distinct_trim(s, NULL), distinct_trim(NULL, 5), distinct_union(NULL, NULL) FROM reach WHERE page = '/';
--> NULL | NULL | NULL | NULL
SELECT distinct_info(NULL), distinct_curve(NULL), distinct_add(NULL, NULL, 1);
--> NULL | [] | NULL
SELECT distinct_window(visitor, seen) = distinct_window(visitor, seen, NULL, NULL) FROM visits;
--> 1

-- distinct_add gives the bytes of the aggregate.
SELECT distinct_add(distinct_add(NULL, 'bob', '2026-03-02 09:00'), 'ann', '2026-03-03 09:00') = s,
  distinct_add(s, NULL, '2026-04-01') = s, distinct_add(s, 'zed', NULL) = s FROM reach WHERE page = '/';
--> 1 | 1 | 1

SELECT distinct_curve(s, 3), distinct_curve(s, 1) FROM reach WHERE page = '/';
--> [{"since":"2026-03-02T09:00:00Z","count":2},{"since":"2026-03-02T21:00:00Z","count":1},{"since":"2026-03-03T09:00:00Z","count":1}] | [{"since":"2026-03-02T09:00:00Z","count":2}]
SELECT distinct_curve(distinct_window(n, n), 5) FROM numbers WHERE n < 3;
--> [{"since":0,"count":3},{"since":1,"count":2},{"since":2,"count":1}]

-- The last 256 items are exact; longer windows are estimates between their bounds.
CREATE TABLE big AS SELECT distinct_window(n, n) AS s FROM numbers;
SELECT s, distinct_count(s, 9744), distinct_lower(s, 9744), distinct_upper(s, 9744), distinct_lower(s, 9743) FROM big;
--> <blob> | 256 | 256 | 256 | 257
SELECT count(*) FROM big, numbers WHERE n >= 9744 AND distinct_count(s, n) <> 10000 - n;
--> 0
SELECT count(*) FROM big, numbers WHERE n % 10 = 0 AND abs(distinct_count(s, n) - (10000 - n)) > 0.03 * (10000 - n);
--> 0
SELECT distinct_lower(s) < distinct_count(s), distinct_count(s) < distinct_upper(s), 10000 BETWEEN distinct_lower(s) AND distinct_upper(s) FROM big;
--> 1 | 1 | 1

-- Inside a tick the count is that of the whole tick, and the lower bound that of the next.
SELECT distinct_count(s, 90), distinct_lower(s, 90), distinct_upper(s, 90), distinct_lower(s, 0), distinct_lower(s, 101)
  FROM (SELECT distinct_window(n, n, NULL, 'resolution=100') AS s FROM numbers WHERE n < 104) ticks;
--> 104 | 4 | 104 | 104 | 0
