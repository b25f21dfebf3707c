-- Foreign keys and checks.
CREATE TABLE towns (id INT PRIMARY KEY, code VARCHAR(3) COLLATE utf8mb4_general_ci UNIQUE);
CREATE TABLE people (id INT PRIMARY KEY, town INT, boss INT, born_in VARCHAR(3) COLLATE utf8mb4_general_ci,
  CONSTRAINT lives FOREIGN KEY (town) REFERENCES towns (id) ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT serves FOREIGN KEY (boss) REFERENCES people (id) ON DELETE SET NULL,
  CONSTRAINT born FOREIGN KEY (born_in) REFERENCES towns (code) ON DELETE SET NULL ON UPDATE CASCADE);
CREATE TABLE visits (person INT(11) NOT NULL REFERENCES people (id) ON DELETE CASCADE, minutes INT, page VARCHAR(9),
  CONSTRAINT brief CHECK (minutes BETWEEN 1 AND 60 AND page <> 'it''s' AND page NOT LIKE 'a\\_%'));
CREATE TABLE debts (person INT, FOREIGN KEY owes (person) REFERENCES people (id));
INSERT INTO towns VALUES (1, 'AMS'), (2, 'BER'), (3, 'CPH');
INSERT INTO people VALUES (1, 1, 1, 'ams'), (2, 1, 1, 'Ber'), (3, 2, 2, NULL), (4, 3, 3, 'BER');
INSERT INTO visits VALUES (1, 5, '/'), (2, 5, '/'), (2, 5, '/'), (3, NULL, '/');
INSERT INTO people VALUES (5, 9, NULL, NULL);
--! Error 1452
INSERT INTO people VALUES (5, NULL, 6, NULL), (6, NULL, NULL, NULL);
--! Error 1452
INSERT INTO visits VALUES (1, 5, '/'), (9, 5, '/');
--! Error 1452
INSERT IGNORE INTO visits VALUES (9, 5, '/'), (4, 6, '/'), (4, 61, '/');
UPDATE visits SET person = 9 WHERE person = 3;
--! Error 1452
INSERT INTO people VALUES (4, 9, NULL, NULL) ON DUPLICATE KEY UPDATE boss = 2;
INSERT INTO people VALUES (4, 1, NULL, NULL) ON DUPLICATE KEY UPDATE boss = 9;
--! Error 1452
UPDATE people SET id = 9 WHERE id = 3;
--! Error 1451
INSERT INTO visits VALUES (1, 0, '/');
--! Error 4025
INSERT INTO visits VALUES (1, 1, 'it''s');
--! Error 4025
INSERT INTO visits VALUES (1, 1, 'a_b');
--! Error 4025
INSERT INTO visits VALUES (1, 1, 'axb');
UPDATE visits SET minutes = minutes * 20;
--! Error 4025

UPDATE towns SET id = id + 10, code = concat(left(code, 2), 'X');
SELECT * FROM people ORDER BY id;
--> 1 | 11 | 1 | AMX
--> 2 | 11 | 1 | BEX
--> 3 | 12 | 2 | NULL
--> 4 | 13 | 2 | BEX
INSERT INTO debts VALUES (2);
DELETE FROM towns WHERE id = 11;
--! Error 1451
DELETE FROM towns;
--! Error 1451
REPLACE INTO people VALUES (2, NULL, NULL, NULL);
--! Error 1451
TRUNCATE people;
--! Error 1701
DROP TABLE people;
--! Error 1451
SELECT count(*) FROM visits;
--> 6
DELETE FROM debts;
DELETE FROM towns WHERE id = 11;
SELECT * FROM people ORDER BY id;
--> 3 | 12 | NULL | NULL
--> 4 | 13 | NULL | BEX
SELECT * FROM visits ORDER BY person;
--> 3 | NULL | /
--> 4 | 6 | /

-- A trigger's statements are checked too.
CREATE TABLE requests (person INT);
CREATE TRIGGER granted AFTER INSERT ON requests FOR EACH ROW BEGIN INSERT INTO visits VALUES (NEW.person, 1, '/'); END;
INSERT INTO requests VALUES (9);
--! Error 1452
INSERT INTO requests VALUES (3);

SET foreign_key_checks = 0;
INSERT INTO debts VALUES (9);
CREATE TABLE early (late INT, CONSTRAINT waits FOREIGN KEY (late) REFERENCES late (id));
SET foreign_key_checks = 1;
INSERT INTO early VALUES (1);
--! Error 1452
CREATE TABLE late (id INT PRIMARY KEY);
INSERT INTO late VALUES (1);
INSERT INTO early VALUES (1);
ALTER TABLE debts DROP FOREIGN KEY owes;
ALTER TABLE debts ADD CONSTRAINT owes FOREIGN KEY (person) REFERENCES people (id);
--! Error 1452
ALTER TABLE debts ADD CONSTRAINT small CHECK (person < 9);
--! Error 4025
DELETE FROM debts;
ALTER TABLE debts ADD CONSTRAINT owes FOREIGN KEY (person) REFERENCES people (id), ADD CONSTRAINT small CHECK (person < 4);

-- Constraints follow new names.
RENAME TABLE people TO folk;
ALTER TABLE folk CHANGE id folk_id INT;
ALTER TABLE debts CHANGE person debtor INT;
ALTER TABLE visits RENAME COLUMN minutes TO length;
INSERT INTO debts VALUES (1);
--! Error 1452
INSERT INTO debts VALUES (4);
--! Error 4025
INSERT INTO visits VALUES (3, 0, '/');
--! Error 4025
ALTER TABLE debts DROP CONSTRAINT small;
INSERT INTO debts VALUES (4);
SELECT table_name, column_name, referenced_table_name, referenced_column_name FROM information_schema.key_column_usage
  WHERE table_schema = database() AND referenced_table_name = 'folk' ORDER BY 1;
--> debts | debtor | folk | folk_id
--> folk | boss | folk | folk_id
--> visits | person | folk | folk_id
DELETE FROM debts;
DELETE FROM towns;
SELECT (SELECT count(*) FROM folk), count(*) FROM visits;
--> 0 | 0
