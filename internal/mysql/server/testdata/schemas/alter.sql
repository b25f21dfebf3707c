-- ALTER TABLE keeps every row, or fails and changes nothing.
CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(9), price DECIMAL(6,2), seen DATETIME, size ENUM('s', 'm'), note TEXT,
  UNIQUE KEY by_name (name), KEY by_time (seen, price));
INSERT INTO t VALUES (1, 'ann', 1.5, '2026-03-01 10:00:00', 'm', '12'), (2, 'robert', -2.25, NULL, 's', 'x'), (9, NULL, NULL, NULL, NULL, NULL);
DELETE FROM t WHERE id = 9;
ALTER TABLE t MODIFY name VARCHAR(3);
--! Error 1265
ALTER TABLE t MODIFY seen DATETIME NOT NULL;
--! Error 1265
ALTER TABLE t MODIFY note INT;
--! Error 1292
ALTER TABLE t MODIFY price DECIMAL(2,2);
--! Error 1264
ALTER TABLE t MODIFY size ENUM('m', 'l');
--! Error 1265
ALTER TABLE t MODIFY name VARCHAR(40) NOT NULL DEFAULT 'new' AFTER price, MODIFY id BIGINT AUTO_INCREMENT;
ALTER TABLE t CHANGE seen day DATE FIRST;
ALTER TABLE t MODIFY size ENUM('xs', 'm', 's'), MODIFY price DECIMAL(4,1);
ALTER TABLE t RENAME COLUMN note TO remark;
INSERT INTO t (price) VALUES (3);
INSERT INTO t (price) VALUES (4);
--! Error 1062
SELECT * FROM t ORDER BY id;
--> 2026-03-01 | 1 | 1.5 | ann | m | 12
--> NULL | 2 | -2.3 | robert | s | x
--> NULL | 10 | 3.0 | new | NULL | NULL
SELECT id FROM t WHERE day = '2026-03-01';
--> 1
ALTER TABLE t MODIFY price VARCHAR(9);
ALTER TABLE t ADD COLUMN n INT NOT NULL AFTER id, ADD COLUMN label VARCHAR(5) NOT NULL, ADD COLUMN kind ENUM('a', 'b') NOT NULL FIRST;
ALTER TABLE t ADD COLUMN made TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP;
SELECT count(*) FROM t WHERE made > '2020-01-01';
--> 3
ALTER TABLE t DROP COLUMN made, DROP COLUMN day, DROP COLUMN name;
ALTER TABLE t ALTER COLUMN n SET DEFAULT 7, ALTER COLUMN label SET DEFAULT 'x';
INSERT INTO t (id, kind) VALUES (20, 'b');
ALTER TABLE t ALTER COLUMN n DROP DEFAULT;
INSERT INTO t (id, kind) VALUES (21, 'b');
--! Error 1364
SELECT * FROM t ORDER BY id;
--> a | 1 | 0 | 1.5 | m | 12 | 
--> a | 2 | 0 | -2.3 | s | x | 
--> a | 10 | 0 | 3.0 | NULL | NULL | 
--> b | 20 | 7 | NULL | NULL | NULL | x
ALTER TABLE t RENAME INDEX by_time TO by_price;
SELECT index_name, column_name FROM information_schema.statistics WHERE table_schema = database() AND table_name = 't' ORDER BY 2;
--> PRIMARY | id
--> by_price | price

-- Keys and counters come after the rows, as in phpMyAdmin's dumps.
CREATE TABLE u (id INT NOT NULL, v INT);
INSERT INTO u VALUES (3, 1), (5, 1);
ALTER TABLE u ADD PRIMARY KEY (v);
--! Error 1062
ALTER TABLE u ADD PRIMARY KEY (id), ADD KEY by_v (v);
ALTER TABLE u MODIFY id INT NOT NULL AUTO_INCREMENT, AUTO_INCREMENT = 8;
INSERT INTO u (v) VALUES (2);
ALTER TABLE u MODIFY id INT NOT NULL;
ALTER TABLE u DROP PRIMARY KEY, ADD PRIMARY KEY (v, id);
INSERT INTO u VALUES (3, 2);
INSERT INTO u VALUES (3, 2);
--! Error 1062
ALTER TABLE u DROP PRIMARY KEY;
SELECT * FROM u ORDER BY id, v;
--> 3 | 1
--> 3 | 2
--> 5 | 1
--> 8 | 2
CREATE TABLE events (id INT AUTO_INCREMENT, day DATE, at TIME(3), PRIMARY KEY (id, day));
INSERT INTO events (day) VALUES ('2026-03-01'), ('2026-03-02');
DELETE FROM events WHERE id = 2;
RENAME TABLE events TO happenings;
ALTER TABLE happenings DROP COLUMN at, MODIFY day DATETIME;
INSERT INTO happenings (day) VALUES ('2026-03-03');
SELECT * FROM happenings ORDER BY id;
--> 1 | 2026-03-01 00:00:00
--> 3 | 2026-03-03 00:00:00
TRUNCATE happenings;
INSERT INTO happenings (day) VALUES ('2026-03-04');
SELECT * FROM happenings;
--> 1 | 2026-03-04 00:00:00
CREATE TABLE codes (code CHAR(1) PRIMARY KEY, n SERIAL);
INSERT INTO codes (code) VALUES ('b'), ('a');
SELECT * FROM codes ORDER BY n;
--> b | 1
--> a | 2
CREATE TABLE w (v CHAR(1));
INSERT INTO w VALUES ('a'), ('b');
ALTER TABLE w ADD COLUMN id INT AUTO_INCREMENT PRIMARY KEY FIRST;
ALTER TABLE w COMMENT = 'it''s small';
SELECT * FROM w ORDER BY id;
--> 1 | a
--> 2 | b
SELECT table_comment FROM information_schema.tables WHERE table_schema = database() AND table_name = 'w';
--> it's small
ALTER TABLE w DROP COLUMN id;
ALTER TABLE w ADD COLUMN x INT, ADD INDEX (x), ADD COLUMN y INT AFTER x;
ALTER TABLE w CHANGE x z INT, ADD INDEX (z, y);
ALTER TABLE w ADD COLUMN id INT AUTO_INCREMENT, ADD PRIMARY KEY (id), RENAME TO renamed;
ALTER TABLE renamed ADD COLUMN age INT DEFAULT 1 CHECK (age > 0), ADD COLUMN friend INT REFERENCES renamed (id);
UPDATE renamed SET age = 0;
--! Error 4025
UPDATE renamed SET friend = 9;
--! Error 1452
ALTER TABLE renamed DROP COLUMN y, MODIFY v INT;
--! Error 1292
SELECT * FROM renamed ORDER BY v;
--> a | NULL | NULL | 1 | 1 | NULL
--> b | NULL | NULL | 2 | 1 | NULL

-- Spellings that ORMs and old scripts use.
CREATE TABLE spelled (id INT NOT NULL, small BLOB(300), large BLOB(1073741824), PRIMARY KEY USING BTREE (id), KEY again USING BTREE (id));
ALTER TABLE spelled ADD (price DECIMAL(5, 2) DEFAULT 1.5, kind ENUM('a,b', 'c') DEFAULT 'a,b', n INT);
DROP INDEX IF EXISTS again ON spelled;
DROP INDEX IF EXISTS again ON spelled;
DROP INDEX again ON spelled;
--! Error 1091
INSERT LOW_PRIORITY INTO spelled (id, large) VALUES (1, repeat('x', 70000));
UPDATE LOW_PRIORITY spelled SET n = 2;
CREATE VIEW spelled_view AS SELECT id FROM spelled;
ALTER VIEW spelled_view AS SELECT length(large) AS size, price, kind, n FROM spelled;
SELECT * FROM spelled_view;
--> 70000 | 1.50 | a,b | 2
