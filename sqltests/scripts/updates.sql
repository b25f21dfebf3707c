-- Items 0 to 9,999 come, and all but the multiples of 50 go.
CREATE TABLE changes (item BIGINT, delta BIGINT);
INSERT INTO changes SELECT n, 1 + n % 3 FROM numbers;
INSERT INTO changes SELECT n, -1 - n % 3 FROM numbers WHERE n % 50 <> 0;
CREATE TABLE methods (name VARCHAR(20), settings VARCHAR(40));
INSERT INTO methods VALUES ('counters', NULL), ('sample', 'method=sample'), ('singletons', 'method=singletons');
CREATE TABLE whole AS SELECT name, distinct_updates(item, delta, NULL, settings) AS s FROM changes, methods GROUP BY name;

SELECT count(*) FROM (SELECT item FROM changes GROUP BY item HAVING sum(delta) > 0) live;
--> 200
SELECT name, distinct_count(s), distinct_lower(s), distinct_upper(s), s FROM whole ORDER BY name;
--> counters | 200 | 200 | 200 | <blob>
--> sample | 200 | 200 | 200 | <blob>
--> singletons | 200 | 200 | 200 | <blob>
SELECT distinct_info(distinct_updates('a', 1));
--> {"format":1,"kind":"updates","method":"counters","eps":0.02,"confidence":0.95,"newest":null,"bytes":24,"exact":256}

-- The bytes are those of never having seen the deleted rows, and parts add up to them.
CREATE TABLE unseen AS SELECT name, distinct_updates(n, 1 + n % 3, NULL, settings) AS s FROM numbers, methods WHERE n % 50 = 0 GROUP BY name;
SELECT count(*) FROM whole JOIN unseen ON whole.name = unseen.name WHERE whole.s = unseen.s;
--> 3
CREATE TABLE parts AS SELECT name, sign(delta) AS side, distinct_updates(item, delta, NULL, settings) AS s FROM changes, methods GROUP BY name, sign(delta);
CREATE TABLE merged AS SELECT name, distinct_merge(s) AS s FROM parts GROUP BY name;
SELECT count(*) FROM whole JOIN merged ON whole.name = merged.name WHERE whole.s = merged.s;
--> 3
SELECT name, abs(distinct_count(s) - 10000) <= 200, distinct_lower(s) <= 10000, distinct_upper(s) >= 10000, s FROM parts WHERE side = 1 ORDER BY name;
--> counters | 1 | 1 | 1 | <blob>
--> sample | 1 | 1 | 1 | <blob>
--> singletons | 1 | 1 | 1 | <blob>

-- Unlike a window sketch, one that is merged twice counts twice.
SELECT distinct_union(s, s) = (SELECT distinct_updates(item, 2 * delta) FROM changes), distinct_count(distinct_union(s, s)) FROM whole WHERE name = 'counters';
--> 1 | 200

-- Folding gives the bytes of a sketch built coarser.
SELECT distinct_union(distinct_updates(n, 3, 0.1), distinct_updates(n, -1, 0.05, 'exact=20')) = distinct_updates(n, 2, 0.1, 'exact=20') FROM numbers;
--> 1
SELECT distinct_union(distinct_updates(n, 3, 0.05, 'method=sample'), distinct_updates(n, -1, 0.2, 'method=sample'))
  = distinct_updates(n, 2, 0.2, 'method=sample') FROM numbers;
--> 1

-- No rows give NULL. Rows that cancel out give the empty sketch, which takes more.
SELECT distinct_updates(n, 1) FROM numbers WHERE n < 0;
--> NULL
SELECT distinct_updates(NULL, 1), distinct_updates(1, NULL);
--> NULL | NULL
CREATE TABLE cancelled AS SELECT distinct_updates(item, delta) AS s FROM changes WHERE item % 50 <> 0;
SELECT distinct_count(s), s = (SELECT distinct_updates(0, 0)), s FROM cancelled;
--> 0 | 1 | <blob>
SELECT distinct_count(distinct_add(s, 'a', 2)), distinct_add(distinct_add(s, 'a', 2), 'a', -2) = s, distinct_add(s, NULL, 1) = s FROM cancelled;
--> 1 | 1 | 1

-- An item and a delta may be spelled in any way.
SELECT distinct_updates(42, 2) = distinct_updates('42', 2.0), distinct_updates(42, 2) = distinct_updates(42.0, '2');
--> 1 | 1

SELECT distinct_count(s) FROM parts WHERE name = 'counters' AND side = -1;
--! distinct_count: the sketch shows more deletions than insertions
SELECT distinct_lower(s) FROM parts WHERE name = 'sample' AND side = -1;
--! more deletions than insertions
SELECT distinct_count(distinct_add(s, 'never inserted', -1)) FROM whole WHERE name = 'singletons';
--! more deletions than insertions
SELECT distinct_updates(n, 0.5) FROM numbers;
--! distinct_updates: delta
--! 0.5
--! is not a whole number
SELECT distinct_updates(n, 'insert') FROM numbers;
--! delta "insert" is not a whole number
SELECT distinct_updates(n, 9223372036854775807) FROM numbers;
--! distinct_updates: overflow
SELECT distinct_union(s, s) FROM (SELECT distinct_updates('a', 9223372036854775807) AS s) huge;
--! distinct_union: overflow
SELECT distinct_count(s, '2026-03-01') FROM whole;
--! a sketch of kind updates has no times
SELECT distinct_trim(s, '2026-03-01') FROM whole;
--! has no times
SELECT distinct_updates(n, 1, NULL, 'horizon=1d') FROM numbers;
--! unknown option "horizon"
SELECT distinct_updates(n, 1, NULL, 'method=pcsa') FROM numbers;
--! unknown method "pcsa": use counters, sample, singletons
SELECT distinct_updates(n, 1, 0.002, 'method=sample, confidence=0.999999') FROM numbers;
--! over 256 MiB
SELECT distinct_merge(s) FROM whole WHERE name <> 'singletons';
--! method counters
--! method sample
SELECT distinct_union(distinct_updates(1, 1), distinct_window(1, 1));
--! kind updates
--! kind window

-- A log that starts in mid-life deletes items that it never added.
CREATE TABLE midlife AS SELECT n, CASE WHEN n % 4 = 0 THEN -1 ELSE 1 END AS delta FROM numbers;
SELECT distinct_count(distinct_updates(n, delta)) FROM midlife;
--! a log starts after the item was added
--! distinct_count(s, 'positive')
SELECT distinct_lower(s, 'positive') <= 7500, distinct_upper(s, 'positive') >= 7500, distinct_upper(s, 'positive') - distinct_lower(s, 'positive') < 1500
  FROM (SELECT distinct_updates(n, delta) AS s FROM midlife) whole;
--> 1 | 1 | 1
SELECT distinct_lower(distinct_updates(n, delta), 'positive'), distinct_upper(distinct_updates(n, delta), 'POSITIVE'), distinct_count(NULL, 'positive')
  FROM midlife WHERE n < 100;
--> 75 | 75 | 0
SELECT distinct_count(distinct_window(n, n), 'positive') FROM numbers;
--! 'positive' is for a sketch from distinct_updates

-- The empty start of a live count takes on the settings of what is merged into it, unless it has its own.
CREATE TABLE starts AS SELECT distinct_updates(0, 0) AS blank, distinct_updates(0, 0, 0.1) AS coarse, distinct_updates(0, 0, NULL, 'method=sample') AS sampled;
CREATE TABLE finer AS SELECT distinct_updates(n, 1, 0.01, 'exact=300') AS s, distinct_updates(n, 1, 0.01, 'method=sample') AS fine FROM numbers;
SELECT distinct_union(blank, s) = s, distinct_union(s, blank) = s, distinct_union(sampled, fine) = fine, distinct_union(fine, sampled) = fine,
  distinct_union(coarse, s) = (SELECT distinct_updates(n, 1, 0.1) FROM numbers) FROM starts, finer;
--> 1 | 1 | 1 | 1 | 1
