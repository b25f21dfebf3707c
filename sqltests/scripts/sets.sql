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
