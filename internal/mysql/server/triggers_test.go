package server

import "testing"

func TestTriggersKeepASketchUpToDate(t *testing.T) {
	s := start(t)
	c := s.dial()
	c.Run("CREATE TABLE visits (id INT AUTO_INCREMENT PRIMARY KEY, page CHAR(1), visitor INT)",
		"CREATE TABLE reach (page CHAR(1) PRIMARY KEY, s LONGBLOB)", "CREATE TABLE log (id INT AUTO_INCREMENT PRIMARY KEY, n INT)",
		`CREATE TRIGGER tidy BEFORE INSERT ON visits FOR EACH ROW BEGIN
			IF NEW.visitor < 0 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'no such visitor'; END IF;
			SET NEW.page = lower(NEW.page);
		END`,
		`CREATE TRIGGER added AFTER INSERT ON visits FOR EACH ROW
			INSERT INTO reach VALUES (NEW.page, distinct_add(NULL, NEW.visitor, NEW.id))
			ON DUPLICATE KEY UPDATE s = distinct_union(s, VALUES(s))`,
		`CREATE TRIGGER removed AFTER DELETE ON visits FOR EACH ROW BEGIN
			INSERT INTO log (n) VALUES (0);
			UPDATE log SET n = n + 1;
			UPDATE log SET n = n + 10 ORDER BY id DESC;
		END`)
	if err := s.stop(); err != nil {
		t.Fatal(err)
	}
	s = start(t, at(s.config.Path))
	c = s.dial()
	c.Run("BEGIN", "INSERT INTO visits (page, visitor) VALUES ('A', 1), ('a', 2), ('b', 1)")
	c.Refuses("INSERT INTO visits (page, visitor) VALUES ('a', 3), ('a', -1)", "no such visitor")
	c.Text("INSERT INTO visits (page, visitor) SELECT 'b', visitor + ? FROM visits", 10)
	c.Want("SELECT page, hex(s) FROM reach ORDER BY page", c.Text("SELECT page, hex(distinct_window(visitor, id)) FROM visits GROUP BY page ORDER BY page"))
	c.Want("SELECT distinct_count(s) FROM reach ORDER BY page", "2; 3")
	c.Run("DELETE FROM visits WHERE page = 'a'")
	c.Want("SELECT id, n FROM log ORDER BY id", "1 22; 2 11")
	c.Run("ROLLBACK")
	c.Want("SELECT (SELECT count(*) FROM reach), count(*) FROM log", "0 0")

	c.Refuses("CREATE TRIGGER added AFTER INSERT ON log FOR EACH ROW DELETE FROM reach", "already exists")
	c.Refuses("RENAME TABLE visits TO other", "while it has the trigger")
	c.Run("CREATE TRIGGER recount AFTER UPDATE ON visits FOR EACH ROW INSERT INTO log (n) SELECT count(*) FROM visits")
	c.Refuses("UPDATE visits SET visitor = 1", "reads its own table")
	c.Run("DROP TRIGGER recount", "UPDATE visits SET visitor = 1")
	s.file().Run("DROP TABLE visits")
	c.Run("INSERT INTO log (n) VALUES (1)")
	c.Want("SHOW TRIGGERS", "")
}
