CREATE TABLE big AS SELECT
  (SELECT distinct_window(n, n, 0.1, 'method=kskb') FROM numbers WHERE n < 6000) AS a,
  (SELECT distinct_window(n, n, 0.1, 'method=exact') FROM numbers WHERE n >= 3000) AS b,
  (SELECT distinct_updates(n, 1, 0.1, 'method=sample') FROM numbers WHERE n % 3 = 0) AS c;
CREATE TABLE small AS SELECT
  (SELECT distinct_window(n, n, NULL, 'method=kskb') FROM numbers WHERE n < 60) AS a,
  (SELECT distinct_window(n, n, NULL, 'method=exact') FROM numbers WHERE n >= 30 AND n < 100) AS b,
  (SELECT distinct_updates(n, 1, NULL, 'method=sample') FROM numbers WHERE n % 3 = 0 AND n < 120) AS c;

SELECT distinct_count(distinct_intersect(a, b)), distinct_count(distinct_intersect(a, b, c)), distinct_count(distinct_except(a, b)),
  distinct_count(distinct_except(distinct_intersect(a, b), c)), distinct_upper(distinct_except(a, a)) FROM small;
--> 30 | 10 | 30 | 20 | 0
SELECT s, distinct_lower(s) <= 2000 AND 2000 <= distinct_upper(s), distinct_upper(s) - distinct_lower(s) < 800
  FROM (SELECT distinct_except(distinct_intersect(a, b), c) AS s FROM big) result;
--> <blob> | 1 | 1
SELECT distinct_intersect(a, b, c) = distinct_intersect(c, a, b) FROM big;
--> 1
SELECT distinct_count(distinct_intersect(distinct_trim(a, 50), b)) FROM small;
--> 10
SELECT json_extract(distinct_info(distinct_intersect(a, b)), '$.kind') = 'set' FROM small;
--> 1

-- An intersection counts no more than its smaller input, and a sample that misses an overlap says so.
SELECT max(distinct_count(distinct_intersect(big.a, one.s))), min(distinct_upper(distinct_intersect(big.a, one.s)))
  FROM big, (SELECT distinct_window(n, n, 0.1, 'method=exact') AS s FROM numbers WHERE n < 50 GROUP BY n) one;
--> 1 | 1

-- NULL is the empty set.
SELECT distinct_count(distinct_intersect(a, NULL)), distinct_count(distinct_except(NULL, a)), distinct_count(distinct_except(a, NULL)),
  distinct_intersect(NULL, NULL) FROM small;
--> 0 | 0 | 60 | NULL
SELECT distinct_upper(distinct_intersect(a, distinct_trim(b, 20000))) FROM big;
--> 0

-- A set unites with every method that holds a sample, wherever it stands.
SELECT distinct_count(distinct_union(a, c, distinct_except(b, a))), distinct_count(distinct_intersect(distinct_union(distinct_except(a, b), c), a)) FROM small;
--> 106 | 40
SELECT distinct_union(s, a, b, c) = distinct_union(c, b, a, s), distinct_union(a, distinct_union(distinct_union(s, c), b)) = distinct_union(b, s, c, a),
  distinct_union(s, s) = s, distinct_union(s, a, b, c) FROM (SELECT a, b, c, distinct_intersect(a, c) AS s FROM big) operands;
--> 1 | 1 | 1 | <blob>
CREATE TABLE mixed (s LONGBLOB);
INSERT INTO mixed SELECT a FROM small;
INSERT INTO mixed SELECT c FROM small;
INSERT INTO mixed SELECT distinct_except(b, a) FROM small;
SELECT distinct_count(distinct_merge(s)) FROM mixed;
--> 106

SELECT distinct_union(a, c) FROM small;
--! distinct_union:
--! kind window, method kskb
--! kind updates, method sample
CREATE TABLE others AS SELECT distinct_window(n, n) AS w, distinct_updates(n, 1) AS u, distinct_updates(n, -1, NULL, 'method=sample') AS negative
  FROM numbers WHERE n < 10;
SELECT distinct_intersect(a, w) FROM small, others;
--! distinct_intersect:
--! method pcsa
--! method=kskb
SELECT distinct_except(NULL, u) FROM others;
--! distinct_except:
--! method counters
--! method=sample
SELECT distinct_union(w, distinct_except(a, b)) FROM small, others;
--! distinct_union:
--! method=kskb
SELECT distinct_intersect(a, negative) FROM small, others;
--! distinct_intersect:
--! deletions
SELECT distinct_count(distinct_intersect(a, b), 50) FROM small;
--! kind set has no times
--! distinct_trim
SELECT distinct_add(distinct_intersect(a, b), 1, 1) FROM small;
--! takes no single rows

-- Default sketches.
CREATE TABLE plain AS SELECT
  (SELECT distinct_window(n, n) FROM numbers WHERE n < 6000) AS a,
  (SELECT distinct_window(n, n) FROM numbers WHERE n >= 3000) AS b,
  (SELECT distinct_window(n, 0, 0.05) FROM numbers WHERE n % 3 = 0) AS c,
  (SELECT distinct_window(n, n) FROM numbers WHERE n >= 5950 AND n < 6050) AS few,
  (SELECT distinct_window(n, n) FROM numbers WHERE n >= 6020 AND n < 6100) AS other;
SELECT s, distinct_lower(s) <= 3000 AND 3000 <= distinct_upper(s), distinct_upper(s) - distinct_lower(s) < 300,
  json_extract(distinct_info(s), '$.kind') = 'set', json_extract(distinct_info(s), '$.method') = 'pcsa'
  FROM (SELECT distinct_intersect(a, b) AS s FROM plain) result;
--> <blob> | 1 | 1 | 1 | 1
SELECT s, distinct_lower(s) <= 2000 AND 2000 <= distinct_upper(s), distinct_upper(s) - distinct_lower(s) < 500
  FROM (SELECT distinct_except(distinct_intersect(a, b), c) AS s FROM plain) result;
--> <blob> | 1 | 1
SELECT distinct_intersect(a, b, c) = distinct_intersect(c, a, b), distinct_lower(distinct_intersect(a, b, c)) <= 1000,
  distinct_upper(distinct_intersect(a, b, c)) >= 1000 FROM plain;
--> 1 | 1 | 1
SELECT distinct_lower(distinct_intersect(few, other)), distinct_upper(distinct_intersect(few, other)), distinct_count(distinct_except(few, other)) FROM plain;
--> 30 | 30 | 70
SELECT distinct_lower(distinct_intersect(few, a)) <= 50, distinct_upper(distinct_intersect(few, a)) >= 50,
  distinct_count(distinct_intersect(few, b)), distinct_upper(distinct_intersect(few, b)) FROM plain;
--> 1 | 1 | 100 | 100
SELECT distinct_upper(distinct_intersect(a, distinct_trim(b, 20000))), distinct_count(distinct_intersect(a, NULL)),
  distinct_count(distinct_except(a, NULL)) = distinct_count(a), distinct_count(distinct_except(a, a)) FROM plain;
--> 0 | 0 | 1 | 0

-- More arguments than a connection keeps decoded.
SELECT distinct_intersect(b, a, distinct_trim(a, 1000), distinct_trim(a, 2000), distinct_trim(a, 4000), distinct_trim(a, 5000))
  = distinct_intersect(distinct_trim(a, 5000), distinct_trim(a, 4000), distinct_trim(a, 2000), distinct_trim(a, 1000), a, b) FROM plain;
--> 1

-- Their results unite with each other and with default sketches.
SELECT distinct_union(s, few, c) = distinct_union(c, few, s), distinct_union(s, s) = s,
  distinct_lower(distinct_union(s, distinct_except(b, a))) <= 7000, distinct_upper(distinct_union(s, distinct_except(b, a))) >= 7000
  FROM (SELECT a, b, c, few, distinct_except(a, b) AS s FROM plain) operands;
--> 1 | 1 | 1 | 1
SELECT distinct_merge(distinct_except(a, distinct_trim(a, n * 500))) FROM plain, numbers WHERE n < 9;
--! distinct_merge:
--! at most 6 large pcsa sketches
--! method=kskb
SELECT distinct_union(distinct_except(plain.a, plain.b), small.a) FROM plain, small;
--! kind set, method pcsa
SELECT distinct_to_theta(distinct_intersect(a, b)) FROM plain;
--! method=kskb
SELECT distinct_to_hll(distinct_intersect(a, b)) FROM plain;
--! use a window sketch
SELECT distinct_count(distinct_intersect(a, b), 50) FROM plain;
--! kind set has no times
SELECT distinct_intersect(a, (SELECT distinct_range(n, 0, 0, n, 1) FROM numbers WHERE n < 9)) FROM plain;
--! distinct_within
