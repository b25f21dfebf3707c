SELECT distinct_exact(n % 7000), count(DISTINCT n % 7000), distinct_approx(n % 200) FROM numbers;
--> 7000 | 7000 | 200
SELECT distinct_approx(n % 7000) = distinct_count(distinct_window(n % 7000, n)),
  distinct_approx(n, 0.1) = distinct_count(distinct_window(n, n, 0.1)), distinct_approx(n) BETWEEN 9700 AND 10300 FROM numbers;
--> 1 | 1 | 1
SELECT n % 2, distinct_exact(n % 6), distinct_approx(nullif(n % 6, 1), NULL) FROM numbers GROUP BY n % 2 ORDER BY 1;
--> 0 | 3 | 3
--> 1 | 3 | 2

-- They are counts, so nothing gives 0, as with count(DISTINCT x).
SELECT distinct_exact(n), distinct_approx(n) FROM numbers WHERE n < 0;
--> 0 | 0
SELECT distinct_exact(NULL), distinct_approx(NULL) FROM numbers;
--> 0 | 0
SELECT distinct_exact(x) FROM (SELECT '42' AS x UNION ALL SELECT '42.0' UNION ALL SELECT '042' UNION ALL SELECT '') spellings;
--> 3
SELECT distinct_approx(n, 0.7) FROM numbers;
--! distinct_approx: eps 0.7 is out of range

SELECT n, distinct_exact((n - n % 2) / 2) OVER w, distinct_approx((n - n % 2) / 2) OVER w, distinct_count(distinct_merge(distinct_add(NULL, (n - n % 2) / 2, n)) OVER w)
FROM numbers WHERE n < 5 WINDOW w AS (ORDER BY n ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING);
--> 0 | 0 | 0 | 0
--> 1 | 1 | 1 | 1
--> 2 | 1 | 1 | 1
--> 3 | 2 | 2 | 2
--> 4 | 1 | 1 | 1
SELECT count(*), sum(exact = (SELECT count(DISTINCT b.n % 1500) FROM numbers b WHERE b.n BETWEEN a.n - 1999 AND a.n)),
  sum(approx = (SELECT distinct_approx(b.n % 1500) FROM numbers b WHERE b.n BETWEEN a.n - 1999 AND a.n))
FROM (SELECT n, distinct_exact(n % 1500) OVER w AS exact, distinct_approx(n % 1500) OVER w AS approx
  FROM numbers WINDOW w AS (ORDER BY n RANGE 1999 PRECEDING)) a WHERE n % 1000 = 300;
--> 10 | 10 | 10

CREATE TABLE daily AS SELECT n % 20 AS day, distinct_window(n % 4001, n % 20) AS s FROM numbers GROUP BY n % 20;
SELECT sum(week = (SELECT distinct_window(n % 4001, n % 20) FROM numbers WHERE n % 20 BETWEEN day - 6 AND day))
FROM (SELECT day, distinct_merge(s) OVER (ORDER BY day ROWS 6 PRECEDING) AS week FROM daily) weeks;
--> 20

-- Sketches that never share a frame need not be mergeable.
SELECT distinct_count(distinct_merge(s) OVER (ORDER BY day RANGE 1 PRECEDING)) FROM (
  SELECT 1 AS day, distinct_window(1, 1, NULL, 'resolution=7m') AS s UNION ALL SELECT 5, distinct_window(2, 1, NULL, 'resolution=1h')) apart;
--> 1
--> 1
-- only: sqlite, mysql
SELECT distinct_window(n, n) OVER (ORDER BY n ROWS 2 PRECEDING) FROM numbers;
--! distinct_window: rows cannot leave its frame
--! distinct_approx(x)
