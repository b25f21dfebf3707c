CREATE TABLE sefm AS SELECT distinct_window(n % 7000, n, 0.1, 'method=sefm') AS s FROM numbers;
SELECT s, distinct_count(s, 9900), distinct_count(s, 9000) BETWEEN 850 AND 1150, distinct_lower(s) < 7000 AND 7000 < distinct_upper(s),
  distinct_count(distinct_trim(s, 9000)) = distinct_count(s, 9000), distinct_count(distinct_add(s, 'new', 10000), 9900) FROM sefm;
--> <blob> | 100 | 1 | 1 | 1 | 101
SELECT distinct_merge(s) = (SELECT s FROM sefm) FROM (
  SELECT distinct_window(n % 7000, n, CASE WHEN n % 3 = 0 THEN 0.1 ELSE 0.05 END, 'method=sefm') AS s FROM numbers GROUP BY n % 3) parts;
--> 1
SELECT distinct_curve(s, 2) LIKE '%"count":%1%', distinct_info(s) LIKE '%"sefm"%' FROM sefm;
--> 1 | 1

CREATE TABLE sepcsa AS SELECT distinct_window(n % 7000, n, 0.1, 'method=sepcsa') AS s FROM numbers;
SELECT s, distinct_count(s, 9900), distinct_count(s, 9000) BETWEEN 850 AND 1150, distinct_lower(s) < 7000 AND 7000 < distinct_upper(s),
  distinct_count(distinct_trim(s, 9000)) = distinct_count(s, 9000), distinct_count(distinct_add(s, 'new', 10000), 9900) FROM sepcsa;
--> <blob> | 100 | 1 | 1 | 1 | 101
SELECT distinct_merge(s) = (SELECT s FROM sepcsa) FROM (
  SELECT distinct_window(n % 7000, n, CASE WHEN n % 3 = 0 THEN 0.1 ELSE 0.05 END, 'method=sepcsa') AS s FROM numbers GROUP BY n % 3) parts;
--> 1
SELECT distinct_curve(s, 2) LIKE '%"count":%1%', distinct_info(s) LIKE '%"sepcsa"%' FROM sepcsa;
--> 1 | 1

SELECT distinct_info(s) LIKE '%"zeta":%100%' FROM sepcsa;
--> 1
SELECT distinct_union(sefm.s, sepcsa.s) FROM sefm, sepcsa;
--! method sefm
--! method sepcsa
SELECT distinct_union(s, (SELECT distinct_window(d, d, 0.1, 'method=sepcsa, zeta=7') FROM digits)) FROM sepcsa;
--! zeta=100
--! zeta=7
SELECT distinct_window(n, n, NULL, 'method=sepcsa, zeta=5000') FROM numbers;
--! zeta 5000 is out of range: use 1 to 4096
SELECT distinct_window(n, n, NULL, 'method=sefm, zeta=5') FROM numbers;
--! unknown option "zeta" for method sefm
