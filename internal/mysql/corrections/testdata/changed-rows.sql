-- UPDATE and DELETE pick their rows, and work out their values, with the same faults.
CREATE TABLE t (g VARCHAR(9), v INT, at DATETIME, day DATE, price DECIMAL(8,2));
INSERT INTO t VALUES ('x', 1, '2024-02-27 09:30:00', '2024-02-27', 1.25), ('x', 2, '2024-02-28 23:59:59', '2024-02-28', 0.10),
  ('X', 4, '2024-02-29 00:00:00', '2024-02-29', 0.20), ('y', NULL, '2024-03-02 12:00:00', '2024-03-02', 7.77);
CREATE INDEX by_day ON t (day);
DELETE FROM t WHERE day < '2024-02-27 06:00:00';
UPDATE t SET g = left(at, 7), price = (SELECT avg(n) FROM (SELECT 1 AS n UNION SELECT 2) two WHERE n <= t.v) WHERE day >= '2024-02-28 06:00:00';
SELECT g, v, price FROM t ORDER BY at;
--> x | 2 | 0.10
--> 2024-02 | 4 | 1.50
--> 2024-03 | NULL | NULL
