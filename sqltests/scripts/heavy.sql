CREATE TABLE flows (source VARCHAR(20), host BIGINT, seen BIGINT);
INSERT INTO flows SELECT CASE WHEN n % 2 = 0 THEN 'scanner' WHEN n % 10 = 1 THEN 'crawler' ELSE CAST(n AS CHAR) END, n % 8000, n FROM numbers;
CREATE TABLE kept AS SELECT distinct_heavy(source, host, seen, 0.1) AS s FROM flows;

SELECT s, json_extract(distinct_top(s, 2), '$[0].key') = 'scanner', json_extract(distinct_top(s, 2), '$[1].key') = 'crawler',
  json_extract(distinct_top(s, 1), '$[0].lower') <= 4000, json_extract(distinct_top(s, 1), '$[0].upper') >= 4000 FROM kept;
--> <blob> | 1 | 1 | 1 | 1
SELECT distinct_top(s, 2, 9900), distinct_count(s, 9900), distinct_top(s, 2, 10000), distinct_top(s, 2, NULL) FROM kept;
--> [{"key": "scanner", "count": 50, "lower": 50, "upper": 50}, {"key": "crawler", "count": 10, "lower": 10, "upper": 10}] | 100 | [] | NULL
SELECT distinct_merge(s) = (SELECT s FROM kept) FROM (SELECT distinct_heavy(source, host, seen, 0.1) AS s FROM flows GROUP BY seen % 7) parts;
--> 1
SELECT distinct_top(distinct_trim(s, 9900), 2) = distinct_top(s, 2, 9900) FROM kept;
--> 1

-- Keys keep their type, and ties are in the order of the keys.
SELECT distinct_top(distinct_union(distinct_heavy('7', n, n), distinct_heavy(x'00ff', n, n), distinct_heavy(10, n, n), distinct_heavy(7, n, n),
  distinct_heavy('<a "b">', n, n)), 9) FROM numbers WHERE n = 1;
--> [{"key":7,"count":1,"lower":1,"upper":1},{"key":10,"count":1,"lower":1,"upper":1},{"key":"7","count":1,"lower":1,"upper":1},{"key":"<a \"b\">","count":1,"lower":1,"upper":1},{"key":"00ff","count":1,"lower":1,"upper":1}]
SELECT distinct_heavy(7.0, n, n) = distinct_heavy(7, n, n), distinct_top(distinct_heavy(25e-1, n, n), 1) FROM numbers WHERE n < 3;
--> 1 | [{"key": 2.5, "count": 3, "lower": 3, "upper": 3}]
SELECT distinct_heavy(2.50, n, n), distinct_top(distinct_heavy(2.50, n, n), 1) FROM numbers WHERE n < 3;
--> <blob> | [{"key": 2.5, "count": 3, "lower": 3, "upper": 3}]
-- only: mysql
SELECT distinct_top(distinct_heavy(0.12345678901234567890123, n, n), 1) FROM numbers WHERE n < 1;
--> [{"key": "0.12345678901234567890123", "count": 1, "lower": 1, "upper": 1}]

SELECT distinct_heavy(NULL, n, n), distinct_heavy(n, NULL, n), distinct_heavy(n, n, NULL), distinct_top(NULL, 3) FROM numbers WHERE n < 3;
--> NULL | NULL | NULL | []

SELECT distinct_top(s, 0) FROM kept;
--! distinct_top: k 0 is out of range
SELECT distinct_top(distinct_window(n, n), 3) FROM numbers;
--! kind window has no keys
--! distinct_heavy
SELECT distinct_top(distinct_heavy(n, n, n, NULL, 'horizon=100s'), 3, 5) FROM numbers;
--! distinct_top: since 5 is before 9899
SELECT distinct_heavy(n, n, 'soon') FROM numbers;
--! distinct_heavy: time "soon" is not a time
SELECT distinct_union(s, (SELECT distinct_window(n, n, NULL, 'method=kskb') FROM numbers)) FROM kept;
--! kind heavy
--! kind window

-- A key that leads by luck says so, and its bounds hold. Every key has 10 items.
SELECT json_extract(top, '$[0].lower') <= 10, json_extract(top, '$[0].count') > 10, json_extract(top, '$[0].uncertain') IS NOT NULL
  FROM (SELECT distinct_top(distinct_heavy(n % 1000, n, 0, 0.1), 1) AS top FROM numbers) even;
--> 1 | 1 | 1
SELECT json_extract(distinct_top(s, 1), '$[0].uncertain') FROM kept;
--> NULL
SELECT distinct_top(distinct_heavy(1, n, n, NULL, 'resolution=100'), 1, 90) FROM numbers WHERE n < 104;
--> [{"key":1,"count":104,"lower":4,"upper":104}]
