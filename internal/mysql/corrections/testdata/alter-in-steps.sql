-- A clause of ALTER TABLE does not see the one before it.
CREATE TABLE t (a INT);
ALTER TABLE t CHANGE a b INT, ADD INDEX (b);
SELECT count(b) FROM t;
--> 0
