-- Everyday reports. Each must give MariaDB's rows, digit for digit and in its order.
SELECT count(*), count(at), count(DISTINCT plane), sum(fare), avg(fare), min(day), max(at) FROM flights;
SELECT carrier, count(*) AS flights, sum(fare) AS fare FROM flights GROUP BY carrier HAVING fare > 50000 ORDER BY fare DESC;
SELECT origin, count(*) FROM flights GROUP BY origin;
SELECT date_format(day, '%Y-%m') AS month, count(DISTINCT plane) AS planes, round(avg(fare), 2) FROM flights GROUP BY month ORDER BY month;
SELECT left(at, 7) AS month, sum(fare) FROM flights GROUP BY 1 ORDER BY 1;
SELECT concat(year(day), '-Q', quarter(day)) AS q, format(sum(fare), 2) FROM flights GROUP BY q;
SELECT yearweek(day, 3) AS week, count(*) FROM flights GROUP BY week ORDER BY week;
SELECT day - INTERVAL weekday(day) DAY AS monday, sum(fare) / count(*) FROM flights GROUP BY monday ORDER BY monday LIMIT 10;
SELECT dayname(day), count(*) FROM flights GROUP BY weekday(day), dayname(day) ORDER BY weekday(day);
SELECT hour(at) AS h, count(*), round(100 * count(*) / (SELECT count(*) FROM flights), 1) AS percent FROM flights GROUP BY h ORDER BY h;
SELECT origin, dest, count(*) AS n FROM flights GROUP BY origin, dest ORDER BY n DESC, origin, dest LIMIT 15;
SELECT carrier, sum(origin = 'JFK') AS jfk, sum(origin = 'LGA') AS lga, sum(CASE WHEN origin = 'EWR' THEN fare ELSE 0 END) AS ewr FROM flights GROUP BY carrier;
SELECT carrier, round(100 * avg(at IS NULL), 2) AS cancelled FROM flights GROUP BY carrier ORDER BY cancelled DESC, carrier;
SELECT CASE WHEN fare < 100 THEN 'cheap' WHEN fare < 400 THEN 'usual' WHEN fare IS NULL THEN 'unknown' ELSE 'dear' END AS band, count(*) FROM flights GROUP BY band;
SELECT floor(fare / 100) * 100 AS bin, count(*) FROM flights WHERE fare IS NOT NULL GROUP BY bin ORDER BY bin;
SELECT count(*) FROM flights WHERE day BETWEEN '2013-02-01' AND '2013-02-31';
SELECT count(*), sum(fare) FROM flights WHERE day >= '2013-06-30 12:00:00' AND day < '2013-07-08 12:00:00';
SELECT count(DISTINCT plane) FROM flights WHERE day > (SELECT max(day) FROM flights) - INTERVAL 30 DAY;
SELECT id, at, fare FROM flights WHERE dest IN ('SFO', 'LAX') AND plane LIKE 'N3%' ORDER BY fare DESC, id LIMIT 10 OFFSET 5;
SELECT a.name, count(f.id), coalesce(sum(f.fare * a.fee), 0) AS fees FROM airlines a LEFT JOIN flights f ON f.carrier = a.code GROUP BY a.name ORDER BY a.name;
SELECT coalesce(a.name, 'Other') AS airline, round(sum(fare), 0) FROM flights f LEFT JOIN airlines a ON a.code = f.carrier GROUP BY airline ORDER BY 2 DESC;
SELECT name FROM airlines a WHERE NOT EXISTS (SELECT 1 FROM flights WHERE carrier = a.code AND dest = 'SFO' AND origin = 'EWR') ORDER BY name;
SELECT count(*) FROM flights WHERE carrier IN (SELECT code FROM airlines WHERE name IN ('UNITED', 'delta'));
SELECT origin, carrier, sum(fare) FROM flights GROUP BY origin, carrier WITH ROLLUP;
SELECT carrier, sum(fare), rank() OVER (ORDER BY sum(fare) DESC) AS rank FROM flights GROUP BY carrier ORDER BY rank, carrier;
SELECT origin, round(100 * sum(fare) / sum(sum(fare)) OVER (), 2) AS share FROM flights GROUP BY origin ORDER BY share DESC;
SELECT month(day) AS m, sum(fare), sum(sum(fare)) OVER (ORDER BY month(day)) AS running FROM flights GROUP BY m ORDER BY m;
WITH monthly AS (SELECT month(day) AS m, sum(fare) AS fare FROM flights GROUP BY m)
SELECT m, fare - lag(fare) OVER (ORDER BY m), round(100 * (fare / lag(fare) OVER (ORDER BY m) - 1), 1) FROM monthly ORDER BY m;
SELECT day, n, avg(n) OVER (ORDER BY day ROWS 6 PRECEDING) FROM (SELECT day, count(*) AS n FROM flights GROUP BY day) daily ORDER BY day;
SELECT * FROM (SELECT origin, dest, count(*) AS n, row_number() OVER (PARTITION BY origin ORDER BY count(*) DESC, dest) AS place
  FROM flights GROUP BY origin, dest) ranked WHERE place <= 3 ORDER BY origin, place;
SELECT quartile, min(total), max(total), count(*) FROM (SELECT sum(fare) AS total, ntile(4) OVER (ORDER BY sum(fare), plane) AS quartile
  FROM flights GROUP BY plane) planes GROUP BY quartile;
SELECT DISTINCT origin, round(median(fare) OVER (PARTITION BY origin), 3) FROM flights WHERE day < '2013-01-20' ORDER BY origin;
SELECT carrier, round(stddev(fare), 2), max(fare) - min(fare) FROM flights GROUP BY carrier;
SELECT dest, group_concat(DISTINCT carrier ORDER BY carrier SEPARATOR ', ') FROM flights GROUP BY dest HAVING count(DISTINCT carrier) > 4;
SELECT date_format(first, '%Y-%m') AS cohort, count(*) FROM (SELECT plane, min(day) AS first FROM flights GROUP BY plane) planes GROUP BY cohort;
WITH first AS (SELECT plane, min(day) AS day FROM flights GROUP BY plane)
SELECT month(first.day) AS cohort, timestampdiff(MONTH, first.day, f.day) AS age, count(DISTINCT f.plane)
FROM flights f JOIN first USING (plane) GROUP BY cohort, age ORDER BY cohort, age;
SELECT plane, datediff('2014-01-01', max(day)) AS recency, count(*) AS frequency, sum(fare) AS money FROM flights
WHERE plane IS NOT NULL GROUP BY plane ORDER BY money DESC, plane LIMIT 20;
SELECT avg(gap) FROM (SELECT timestampdiff(HOUR, lag(at) OVER (PARTITION BY plane ORDER BY at, id), at) AS gap FROM flights WHERE at IS NOT NULL) gaps;
SELECT d.day, (SELECT count(DISTINCT plane) FROM flights f WHERE f.day BETWEEN d.day - INTERVAL 6 DAY AND d.day)
FROM (SELECT DISTINCT day FROM flights WHERE day < '2013-01-15') d ORDER BY d.day;
WITH RECURSIVE days AS (SELECT DATE '2013-02-05' AS d UNION ALL SELECT d + INTERVAL 1 DAY FROM days WHERE d < '2013-02-14')
SELECT d, count(f.id) FROM days LEFT JOIN flights f ON f.day = d AND f.dest = 'ATL' GROUP BY d ORDER BY d;
SELECT origin AS airport, sum(fare) FROM flights GROUP BY origin UNION ALL SELECT 'Total', sum(fare) FROM flights ORDER BY 2;
SELECT count(*) FROM (SELECT plane FROM flights WHERE month(day) = 1 EXCEPT SELECT plane FROM flights WHERE month(day) > 6) gone;
SELECT f.carrier, count(*) FROM flights f JOIN (SELECT dest, avg(fare) AS usual FROM flights GROUP BY dest) d ON d.dest = f.dest
WHERE f.fare > 1.5 * d.usual GROUP BY f.carrier;
SELECT date(convert_tz(at, '-05:00', '+00:00')) AS utc_day, count(*) FROM flights WHERE at >= '2013-12-25' GROUP BY utc_day;
SELECT origin, sec_to_time(round(avg(time_to_sec(time(at))))), last_day(min(day)) FROM flights GROUP BY origin;
