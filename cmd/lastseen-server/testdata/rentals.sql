-- A tool library, with what ordinary schemas have. MariaDB and the server both run it.
SET NAMES utf8mb4;
SET @old_checks = @@foreign_key_checks, foreign_key_checks = 0;

CREATE TABLE branch (
  branch_id TINYINT UNSIGNED NOT NULL AUTO_INCREMENT,
  keeper_id SMALLINT UNSIGNED NOT NULL,
  place POINT NOT NULL,
  changed TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP,
  PRIMARY KEY (branch_id),
  UNIQUE KEY one_keeper (keeper_id),
  SPATIAL KEY by_place (place),
  CONSTRAINT branch_keeper FOREIGN KEY (keeper_id) REFERENCES member (member_id) ON DELETE RESTRICT ON UPDATE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;

CREATE TABLE member (
  member_id SMALLINT UNSIGNED NOT NULL AUTO_INCREMENT,
  branch_id TINYINT UNSIGNED,
  surname VARCHAR(45) NOT NULL COMMENT 'as on the ''card''',
  email VARCHAR(50) DEFAULT NULL,
  secret VARCHAR(40) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  active BOOLEAN NOT NULL DEFAULT TRUE,
  photo MEDIUMBLOB,
  PRIMARY KEY (member_id),
  UNIQUE KEY (email),
  KEY by_surname (surname),
  CONSTRAINT member_branch FOREIGN KEY (branch_id) REFERENCES branch (branch_id) ON DELETE SET NULL ON UPDATE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_ci COMMENT='who may borrow';

CREATE TABLE tool (
  tool_id INT UNSIGNED NOT NULL AUTO_INCREMENT PRIMARY KEY,
  title VARCHAR(128) NOT NULL DEFAULT 'a \\ b''s',
  manual TEXT,
  bought YEAR DEFAULT NULL,
  fee DECIMAL(4,2) NOT NULL DEFAULT 4.5,
  weight FLOAT,
  volts DOUBLE DEFAULT -1.5,
  wear ENUM('new', 'used', 'owner''s risk') DEFAULT 'used',
  extras SET('case', 'cable', 'spare blade') DEFAULT 'case,cable',
  flags BIT(5) DEFAULT b'101',
  serial BINARY(4),
  specs JSON,
  KEY by_manual (manual(20)),
  FULLTEXT KEY words (title, manual),
  CONSTRAINT fair CHECK (fee BETWEEN 0 AND 50 AND (wear <> 'new' OR bought IS NOT NULL) AND title NOT IN ('', 'it''s') AND char_length(title) > 1)
) ENGINE=InnoDB DEFAULT CHARSET=latin1;

CREATE TABLE tool_loan (
  tool_id INT UNSIGNED NOT NULL,
  member_id SMALLINT UNSIGNED NOT NULL,
  lent DATETIME(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3),
  due DATE,
  opens TIME,
  receipt BIGINT UNSIGNED,
  PRIMARY KEY (tool_id, member_id, lent),
  FOREIGN KEY (tool_id) REFERENCES tool (tool_id) ON DELETE CASCADE,
  FOREIGN KEY (member_id) REFERENCES member (member_id)
);

CREATE TABLE `order` (`key` INT PRIMARY KEY, `it's` VARCHAR(40), note LONGTEXT, raw LONGBLOB);

DELIMITER ;;
CREATE TRIGGER noted AFTER INSERT ON tool_loan FOR EACH ROW BEGIN
  -- one order for each tool /* and no more */
  IF NEW.tool_id > 0 THEN
    REPLACE INTO `order` (`key`, `it's`) VALUES (NEW.tool_id, concat('lent to ', NEW.member_id, '; */'));
  END IF;
END;;
DELIMITER ;
CREATE TRIGGER Tidied BEFORE INSERT ON member FOR EACH ROW SET NEW.surname = upper(NEW.surname);
CREATE TRIGGER marked BEFORE INSERT ON member FOR EACH ROW SET NEW.surname = concat(NEW.surname, 'x');
CREATE TRIGGER foremost BEFORE INSERT ON member FOR EACH ROW PRECEDES Tidied SET NEW.surname = concat('y', NEW.surname);

CREATE VIEW lent (who, tools) AS
  SELECT m.surname, count(*) /* of all time */ FROM member m JOIN tool_loan l ON l.member_id = m.member_id GROUP BY m.surname;
CREATE DEFINER=CURRENT_USER SQL SECURITY INVOKER VIEW busy AS SELECT concat(who, _utf8mb4'!') AS `who is` FROM lent WHERE tools > 1;

INSERT INTO branch VALUES (1, 1, point(4.5, 52), '2026-03-01 10:00:00');
INSERT INTO member VALUES (1, 1, 'Zoë', 'zoe@example.org', 'Aa', TRUE, x'00ff275c0a0d1a22c3'), (2, NULL, '李', NULL, '🙂', FALSE, '');
INSERT INTO tool VALUES
  (1, 'Säge', 'two\nlines\t"quoted" \\ \0', 2024, 0.25, 0.1, 1e-7, 'owner''s risk', 'cable,spare blade', b'11111', x'00010a27', '{"a": [1, "é"]}'),
  (2, 'Drill', NULL, NULL, 50, NULL, NULL, NULL, '', b'0', NULL, NULL);
INSERT INTO tool () VALUES ();
INSERT INTO tool (tool_id) VALUES (40);
DELETE FROM tool WHERE tool_id = 40;
INSERT INTO tool_loan VALUES (1, 1, '2026-03-01 10:00:00.250', '2026-03-08', '-01:02:03', 18446744073709551615), (2, 1, '2026-03-02', NULL, NULL, 0);
INSERT INTO `order` VALUES (0, 'NULL', repeat('é', 40000), unhex(repeat('00ff27', 40000)));
SET foreign_key_checks = @old_checks;
