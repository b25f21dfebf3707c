-- Keeps a live count of the customers who have an order, through every INSERT,
-- UPDATE and DELETE. Run it with: lastseen sql -f examples/triggers/triggers.sql

-- Without this, SQLite fires no delete trigger for a row that REPLACE removes.
PRAGMA recursive_triggers = ON;

CREATE TABLE orders (id INTEGER PRIMARY KEY, customer TEXT);

-- The extra row changes no count, and gives an empty table an empty sketch.
-- Without it the sketch would be NULL, on which distinct_add starts a window sketch.
CREATE TABLE customers (s BLOB NOT NULL);
INSERT INTO customers
  SELECT distinct_updates(customer, delta) FROM (SELECT customer, 1 AS delta FROM orders UNION ALL SELECT 0, 0);

CREATE TRIGGER order_added AFTER INSERT ON orders BEGIN
  UPDATE customers SET s = distinct_add(s, new.customer, 1);
END;
CREATE TRIGGER order_moved AFTER UPDATE OF customer ON orders BEGIN
  UPDATE customers SET s = distinct_add(distinct_add(s, old.customer, -1), new.customer, 1);
END;
CREATE TRIGGER order_removed AFTER DELETE ON orders BEGIN
  UPDATE customers SET s = distinct_add(s, old.customer, -1);
END;

INSERT INTO orders (customer) VALUES ('c1'), ('c1'), ('c2'), ('c3'), ('c4');
UPDATE orders SET customer = 'c1' WHERE customer = 'c2';
DELETE FROM orders WHERE id IN (1, 5);

SELECT distinct_count(s) AS customers FROM customers;
