CREATE TABLE kept AS SELECT distinct_window(n, n) AS matrix, distinct_window(n, n, 0.1, 'method=kskb') AS s FROM numbers;

SELECT distinct_to_hll(matrix), distinct_to_hll(matrix, 9000), length(distinct_to_hll(matrix)), hex(distinct_to_hll(matrix, 10000)) FROM kept;
--> <blob> | <blob> | 4136 | 0201070C030C0008
SELECT distinct_to_theta(s), distinct_to_theta(s, 9000), hex(distinct_to_theta(s, 10000)) FROM kept;
--> <blob> | <blob> | 01030300001ECC93
SELECT distinct_from_theta(distinct_to_theta(s, 5000), 7), distinct_count(distinct_from_theta(distinct_to_theta(s, 5000), 7)) = distinct_count(s, 5000) FROM kept;
--> <blob> | 1
SELECT distinct_count(t, '2026-03-01'), distinct_count(t, '2026-03-02')
  FROM (SELECT distinct_from_theta(distinct_to_theta(s, 9900), '2026-03-01 12:00') AS t FROM kept) imported;
--> 100 | 0
SELECT distinct_count(distinct_from_theta(distinct_to_theta(distinct_except(distinct_trim(s, 9900), distinct_trim(s, 9970))), 1)) FROM kept;
--> 70
SELECT distinct_to_theta(distinct_updates(n, 1, NULL, 'method=sample')) = distinct_to_theta(distinct_window(n, n, NULL, 'method=exact')) FROM numbers WHERE n < 50;
--> 1
SELECT distinct_to_hll(NULL), distinct_to_theta(NULL), distinct_to_theta(s, NULL), distinct_from_theta(NULL, 1), distinct_from_theta(distinct_to_theta(s), NULL) FROM kept;
--> NULL | NULL | NULL | NULL | NULL

SELECT distinct_to_hll(s) FROM kept;
--! distinct_to_hll: kind window, method kskb
--! pcsa
SELECT distinct_to_theta(matrix) FROM kept;
--! distinct_to_theta: kind window, method pcsa
--! method=kskb
SELECT distinct_to_hll(distinct_trim(matrix, 50), 49) FROM kept;
--! distinct_to_hll: since 49 is before 50
SELECT distinct_to_theta(distinct_trim(s, 50), 49) FROM kept;
--! distinct_to_theta: since 49 is before 50
SELECT distinct_from_theta(s, 1) FROM kept;
--! distinct_from_theta:
--! is not a compact Theta sketch
SELECT distinct_from_theta(x'01030300001A34120100000000000000', 1);
--! another seed
--! 9001
SELECT distinct_from_theta(x'02030300001ACC930500000000000000', 1);
--! truncated

-- Base64 of the items 1, 2 and 3, as it is printed: padded or not, and in quotes by Druid.
SELECT distinct_count(distinct_from_theta('AgMDAAAazJMDAAAAAAAAABX5fcu9hqEFw5f8EoFwnR66QLPB2gZpXQ==', 1)),
  distinct_count(distinct_from_theta('"AgMDAAAazJMDAAAAAAAAABX5fcu9hqEFw5f8EoFwnR66QLPB2gZpXQ" ', 1));
--> 3 | 3
SELECT distinct_from_theta('AgMDAAAazJMDAAAAAAAAABX5fcu9hqEF', 1);
--! truncated
SELECT distinct_from_theta('visitors', 1);
--! "visitors" is not a compact Theta sketch
--! base64
