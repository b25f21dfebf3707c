-- 1 March 2026 is a Sunday. Paris is an hour ahead of UTC until 29 March.
SELECT distinct_bucket('2026-03-01 23:30:10', 'minute'), distinct_bucket('2026-03-01 23:30:10', 'hour'), distinct_bucket('2026-03-01 23:30:10', 'day');
--> 2026-03-01 23:30:00 | 2026-03-01 23:00:00 | 2026-03-01
SELECT distinct_bucket(1772407800, 'week'), distinct_bucket(1772407800000, 'month'), distinct_bucket(1772407800, 'Quarter'), distinct_bucket(1772407800, 'YEAR');
--> 2026-02-23 | 2026-03-01 | 2026-01-01 | 2026-01-01
SELECT distinct_bucket('2026-03-01 23:30', 'day', 'Europe/Paris'), distinct_bucket('2026-03-01 23:30', 'week', 'europe/paris'), distinct_bucket('2026-03-01 23:30', 'day', NULL);
--> 2026-03-02 | 2026-03-02 | 2026-03-01
SELECT distinct_bucket('2026-03-01 17:45', 'hour', 'Asia/Kolkata'), distinct_bucket('2026-03-01 18:30', 'day', '+05:30'), distinct_bucket('2026-03-01 03:00', 'month', '-08:00');
--> 2026-03-01 17:30:00 | 2026-03-02 | 2026-02-01

-- The hour that Paris repeats stays two.
SELECT distinct_bucket('2026-10-25T02:30+02:00', 'hour', 'Europe/Paris'), distinct_bucket('2026-10-25T02:30+01:00', 'hour', 'Europe/Paris');
--> 2026-10-25 00:00:00 | 2026-10-25 01:00:00

-- A plain date is that day in every zone; its midnight is an instant.
SELECT distinct_bucket('2026-03-01', 'day', 'America/Los_Angeles'), distinct_bucket('2026-03-01', 'month', 'America/Los_Angeles'), distinct_bucket('2026-03-01 00:00', 'day', 'America/Los_Angeles');
--> 2026-03-01 | 2026-03-01 | 2026-02-28

SELECT distinct_bucket(NULL, 'day'), distinct_bucket('', 'day'), distinct_bucket('2026-03-01', NULL);
--> NULL | NULL | NULL
SELECT distinct_bucket('2026-03-01', 'fortnight');
--! unit "fortnight" is not a unit of the calendar: use minute, hour, day, week, month, quarter or year
SELECT distinct_bucket(NULL, 'day', 'Mars/Olympus');
--! zone "Mars/Olympus" is unknown: use a zone such as America/New_York
SELECT distinct_bucket('2026-03-01', 'day', 'Local');
--! differs between machines
SELECT distinct_bucket(20260301, 'day');
--! is a plain counter
SELECT distinct_bucket('9999-12-31 23:00', 'day', '+05:00');
--! outside the years 0000 to 9999

-- A row every ten minutes from 28 March: the day on which the clocks go forward has 23 hours.
SELECT distinct_bucket(1774652400 + n * 600, 'day', 'Europe/Paris') AS d, count(*) FROM numbers WHERE n < 426 GROUP BY d ORDER BY d;
--> 2026-03-28 | 144
--> 2026-03-29 | 138
--> 2026-03-30 | 144
