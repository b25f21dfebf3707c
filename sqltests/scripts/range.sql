-- 700 objects wander over a square from -2 to 2. east and north are in tenths.
CREATE TABLE pings (object BIGINT, east BIGINT, north BIGINT, x DECIMAL(6, 2), y DOUBLE, seen BIGINT);
INSERT INTO pings SELECT n % 700, n % 41 - 20, n % 37 - 18, (n % 41 - 20) / 10.0, (n % 37 - 18) / 10.0, 1772366400 + n FROM numbers;
CREATE TABLE atlas AS SELECT distinct_range(object, x, y, seen, 0.1) AS s FROM pings;

-- Every point lies on a border, and belongs to the cell that starts there.
SELECT distinct_within(s, 0.3, -0.7, 0.6, -0.3) =
  (SELECT distinct_window(object, seen) FROM pings WHERE east BETWEEN 3 AND 6 AND north BETWEEN -7 AND -3), s FROM atlas;
--> 1 | <blob>
SELECT distinct_count(distinct_within(s, 0.3, -0.7, 0.6, -0.3), 1772370000) =
  (SELECT count(DISTINCT object) FROM pings WHERE east BETWEEN 3 AND 6 AND north BETWEEN -7 AND -3 AND seen >= 1772370000) FROM atlas;
--> 1
-- A rectangle takes the whole of each cell that it touches.
SELECT distinct_within(s, -1.65, -1.01, 1.79, 1.25) =
  (SELECT distinct_window(object, seen) FROM pings WHERE east BETWEEN -17 AND 17 AND north BETWEEN -11 AND 12) FROM atlas;
--> 1
SELECT distinct_within(s, -1e300, -1e300, 1e300, 1e300) = (SELECT distinct_window(object, seen) FROM pings),
  distinct_count(s) = (SELECT distinct_count(distinct_window(object, seen)) FROM pings), distinct_count(s, 1772376300) FROM atlas;
--> 1 | 1 | 100
SELECT distinct_within(s, 5, 5, 6, 6), distinct_count(distinct_within(s, 5, 5, 6, 6)), distinct_within(s, NULL, 0, 1, 1), distinct_within(NULL, 0, 0, 1, 1) FROM atlas;
--> NULL | 0 | NULL | NULL

-- Numbers may be spelled in any way, and a row that lacks one is skipped.
SELECT distinct_range(1, 0.3, -3, 1, 0.1) = distinct_range(1, '0.3', '-3.0', 1, '0.10');
--> 1
SELECT distinct_range(NULL, 0, 0, 1, 1), distinct_range(1, NULL, 0, 1, 1), distinct_range(1, 0, '', 1, 1), distinct_range(1, 0, 0, NULL, 1);
--> NULL | NULL | NULL | NULL
SELECT distinct_info(distinct_range(1, 0, 0, '2026-03-01', 0.25));
--> {"format":1,"kind":"range","method":"pcsa","eps":0.02,"confidence":0.95,"newest":"2026-03-01T00:00:00Z","bytes":51,"exact":256,"cell":0.25}

-- Parts merge to the bytes of the whole, and fold to the coarser settings.
SELECT distinct_merge(s) = (SELECT s FROM atlas) FROM (SELECT distinct_range(object, x, y, seen, 0.1) AS s FROM pings GROUP BY seen % 7) parts;
--> 1
CREATE TABLE coarse AS SELECT distinct_range(object, x, y, seen, 0.1, 0.2, 'exact=4, resolution=1m, horizon=1h') AS s FROM pings;
SELECT distinct_union(atlas.s, coarse.s) = coarse.s, distinct_union(coarse.s, atlas.s) = coarse.s FROM atlas, coarse;
--> 1 | 1
SELECT distinct_within(s, 0, 0, 0.95, 0.95) = (SELECT distinct_window(object, seen, 0.2, 'exact=4, resolution=1m, horizon=1h')
  FROM pings WHERE east BETWEEN 0 AND 9 AND north BETWEEN 0 AND 9) FROM coarse;
--> 1

-- A trim holds in every rectangle, even one that it has emptied.
CREATE TABLE trimmed AS SELECT distinct_trim(s, 1772376000) AS s FROM atlas;
SELECT distinct_within(trimmed.s, 0, 0, 1, 1) = distinct_trim(distinct_within(atlas.s, 0, 0, 1, 1), 1772376000), length(trimmed.s) < length(atlas.s) FROM trimmed, atlas;
--> 1 | 1
SELECT distinct_count(distinct_within(s, 5, 5, 6, 6), 1772370000) FROM trimmed;
--! since 1772370000 is before

SELECT distinct_within(s, 1, 0, -1, 1) FROM atlas;
--! distinct_within: the rectangle from (1, 0) to (-1, 1) is reversed
SELECT distinct_within(NULL, 0, 1, 1, 0);
--! is reversed
SELECT distinct_within(s, 0, 0, 'NaN', 1) FROM atlas;
--! has a corner that is not a number
SELECT distinct_within(s, 0, 'south', 1, 1) FROM atlas;
--! y1 "south" is not a number
SELECT distinct_within(distinct_window(1, 1), 0, 0, 1, 1);
--! a sketch of kind window has no places: use one from distinct_range
-- only: sqlite, mysql
SELECT distinct_within('here', 0, 0, 1, 1);
--! "here" is not a sketch
SELECT distinct_range(object, 'NaN', y, seen, 0.1) FROM pings;
--! distinct_range: point (NaN,
--! is not a pair of finite numbers
SELECT distinct_range(object, x, y, seen, 0) FROM pings;
--! cell 0 is out of range
SELECT distinct_range(object, x, y, seen, NULL) FROM pings;
--! cell NULL is not a number
SELECT distinct_range(object, x, y, seen, 1e-12) FROM pings;
--! the grid is too fine: raise cell from 1e-12
SELECT distinct_range(object, x, y, seen, 1 + object % 2) FROM pings;
--! cell must be the same on every row of a group
SELECT distinct_union(distinct_range(1, 0, 0, 1, 0.1), distinct_range(1, 0, 0, 1, 0.2));
--! one has cell 0.1 and the other cell 0.2
SELECT distinct_add(s, 1, 1) FROM atlas;
--! distinct_union
