-- Keys follow their columns' collations.
CREATE TABLE people (id INT PRIMARY KEY, email VARCHAR(100) NOT NULL, hits INT DEFAULT 0, UNIQUE KEY (email))
  DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO people (id, email) VALUES (1, 'Ann@example.org'), (2, 'zoë@example.org'), (3, 'ann@example.or');
INSERT INTO people (id, email) VALUES (4, 'ann@example.org');
--! Error 1062
INSERT INTO people (id, email) VALUES (4, 'ZOE@example.org');
--! Error 1062
INSERT INTO people (id, email) VALUES (4, 'ann@example.org  ');
--! Error 1062
UPDATE people SET email = 'ÄNN@example.org' WHERE id = 3;
--! Error 1062
UPDATE people SET email = 'ANN@example.org' WHERE id = 1;
INSERT INTO people (id, email) VALUES (5, 'Zoe@Example.org') ON DUPLICATE KEY UPDATE hits = hits + 1;
INSERT IGNORE INTO people (id, email) VALUES (6, 'ann@EXAMPLE.org'), (7, 'bo@example.org');
UPDATE people JOIN (SELECT 3 AS id) chosen ON chosen.id = people.id SET email = upper(email);
REPLACE INTO people (id, email) VALUES (8, 'BO@example.org');
SELECT * FROM people ORDER BY email;
--> 3 | ANN@EXAMPLE.OR | 0
--> 1 | ANN@example.org | 0
--> 8 | BO@example.org | 0
--> 2 | zoë@example.org | 1
SELECT id FROM people WHERE email = 'ann@example.org';
--> 1
SELECT id FROM people WHERE email IN ('zoe@example.org', 'ZOË@example.org', 'bo@example.org') ORDER BY id;
--> 2
--> 8
SELECT id FROM people WHERE email > 'B' ORDER BY id;
--> 2
--> 8

-- A later column takes the table's collation.
ALTER TABLE people ADD COLUMN nick VARCHAR(9);
UPDATE people SET nick = if(id = 1, 'x', 'X');
CREATE UNIQUE INDEX by_nick ON people (nick, hits);
--! Error 1062
CREATE UNIQUE INDEX by_nick ON people (nick, id);

CREATE TABLE tags (site INT, tag VARCHAR(9), kind CHAR(2), n INT, PRIMARY KEY (site, tag, kind)) DEFAULT CHARSET=utf8mb4;
INSERT INTO tags VALUES (1, 'go', 'a', 1), (2, 'Go', 'a', 2), (1, 'GO', 'b', 3);
INSERT INTO tags VALUES (1, 'gO', 'B', 4);
--! Error 1062
SELECT n FROM tags WHERE site = 1 AND tag = 'Go' ORDER BY n;
--> 1
--> 3
UPDATE tags SET n = n + 10 WHERE tag = 'go' ORDER BY n DESC LIMIT 2;
DELETE FROM tags WHERE site = 1 AND tag = 'GO' AND kind = 'A';
SELECT * FROM tags ORDER BY n;
--> 2 | Go | a | 12
--> 1 | GO | b | 13

CREATE TABLE names (name VARCHAR(9) COLLATE utf8mb4_bin PRIMARY KEY);
INSERT INTO names VALUES ('a'), ('A');
INSERT INTO names VALUES ('a ');
--! Error 1062
ALTER TABLE names CONVERT TO CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci;
--! Error 1062
DELETE FROM names WHERE name = 'a';
ALTER TABLE names CONVERT TO CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci;
INSERT INTO names VALUES ('a');
--! Error 1062
SELECT name FROM names WHERE name = 'á';
--> A

-- CHAR keeps no trailing spaces.
CREATE TABLE codes (code CHAR(5) PRIMARY KEY);
INSERT INTO codes VALUES ('east ');
INSERT INTO codes VALUES ('east');
--! Error 1062
SELECT concat(code, '!') FROM codes;
--> east!

-- ORMs restate a column with its UNIQUE, and read the key and the columns from an error's words.
CREATE TABLE members (id INT PRIMARY KEY, email VARCHAR(50) UNIQUE);
ALTER TABLE members CHANGE email email VARCHAR(60) UNIQUE;
ALTER TABLE members MODIFY email VARCHAR(70) UNIQUE KEY, ADD badge INT UNIQUE;
SELECT index_name FROM information_schema.statistics WHERE table_schema = database() AND table_name = 'members' AND index_name <> 'PRIMARY' ORDER BY 1;
--> badge
--> email
--> email_2
--> email_3
INSERT INTO members VALUES (1, 'ann', 7);
INSERT INTO members VALUES (2, 'bo', 7);
--! Error 1062 (23000): Duplicate entry '7' for key 'badge'
CREATE TABLE cards (holder INT, CONSTRAINT held FOREIGN KEY (holder) REFERENCES members (id));
INSERT INTO cards VALUES (2);
--! (23000): Cannot add or update a child row: a foreign key constraint fails (
INSERT INTO cards VALUES (2);
--! `cards`, CONSTRAINT `held` FOREIGN KEY (`holder`) REFERENCES `members` (`id`))
INSERT IGNORE INTO cards VALUES (2), (1);
DELETE FROM members;
--! `cards`, CONSTRAINT `held` FOREIGN KEY (`holder`) REFERENCES `members` (`id`))
