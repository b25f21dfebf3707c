-- The window methods kskb and exact, with every window scalar.
CREATE TABLE kept (method VARCHAR(20), s LONGBLOB);
INSERT INTO kept SELECT 'exact', distinct_window(n % 7000, n, 0.1, 'method=exact') FROM numbers;
INSERT INTO kept SELECT 'kskb', distinct_window(n % 7000, n, 0.1, 'method=kskb') FROM numbers;

SELECT method, s, distinct_lower(s) <= 7000 AND 7000 <= distinct_upper(s), distinct_lower(s) = distinct_upper(s),
  distinct_count(s, 9700), distinct_lower(s, 9700), distinct_upper(s, 9700), distinct_count(s, 10000) FROM kept ORDER BY method;
--> exact | <blob> | 1 | 1 | 300 | 300 | 300 | 0
--> kskb | <blob> | 1 | 0 | 300 | 300 | 300 | 0
SELECT distinct_curve(distinct_trim(s, 9900), 2), distinct_count(distinct_add(s, 'new', 10000), 9999) FROM kept;
--> [{"since": 9900, "count": 100}, {"since": 9999, "count": 1}] | 2
--> [{"since": 9900, "count": 100}, {"since": 9999, "count": 1}] | 2
SELECT json_extract(distinct_info(s), '$.newest'), json_extract(distinct_info(s), '$.method') = method FROM kept;
--> 9999 | 1
--> 9999 | 1

SELECT distinct_merge(s) = (SELECT s FROM kept WHERE method = 'kskb')
  FROM (SELECT distinct_window(n % 7000, n, 0.1, 'method=kskb') AS s FROM numbers GROUP BY n % 13) parts;
--> 1
SELECT distinct_merge(s) = (SELECT s FROM kept WHERE method = 'exact')
  FROM (SELECT distinct_window(n % 7000, n, 0.1, 'method=exact') AS s FROM numbers GROUP BY n % 13) parts;
--> 1
SELECT distinct_merge(s) FROM kept;
--! distinct_merge:
--! method exact
--! method kskb

-- A compound sliding window: ten basic windows of ten seconds.
CREATE TABLE compound AS SELECT distinct_window(n, n, NULL, 'method=exact, resolution=10s, horizon=90s') AS s FROM numbers;
SELECT distinct_count(s), distinct_count(s, 9985) FROM compound;
--> 100 | 20
SELECT distinct_count(s, 9899) FROM compound;
--! since 9899 is before 9900
