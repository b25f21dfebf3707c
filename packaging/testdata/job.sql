SELECT page, distinct_count(s), distinct_count(s, (SELECT date(max(at), '-7 days') FROM visits)), hex(substr(s, -4))
FROM (SELECT page, distinct_window(visitor, at) AS s FROM visits GROUP BY page) ORDER BY page
