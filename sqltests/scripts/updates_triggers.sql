-- A live count that starts from an empty table, and passes through one.
CREATE TABLE orders (id BIGINT PRIMARY KEY, customer BIGINT);
CREATE TABLE customers (id INTEGER PRIMARY KEY, s LONGBLOB NOT NULL);
INSERT INTO customers SELECT 1, distinct_updates(0, 0);
CREATE TRIGGER order_added AFTER INSERT ON orders FOR EACH ROW BEGIN
  UPDATE customers SET s = distinct_add(s, new.customer, 1);
END;
CREATE TRIGGER order_moved AFTER UPDATE ON orders FOR EACH ROW BEGIN
  UPDATE customers SET s = distinct_add(distinct_add(s, old.customer, -1), new.customer, 1);
END;
CREATE TRIGGER order_removed AFTER DELETE ON orders FOR EACH ROW BEGIN
  UPDATE customers SET s = distinct_add(s, old.customer, -1);
END;

INSERT INTO orders SELECT n, n % 40 FROM numbers WHERE n < 100;
UPDATE orders SET customer = NULL WHERE customer < 5;
UPDATE orders SET customer = 1000 WHERE customer >= 30;
DELETE FROM orders WHERE id < 20 OR customer = 7;
SELECT distinct_count(s), (SELECT count(DISTINCT customer) FROM orders), s = (SELECT distinct_updates(customer, 1) FROM orders) FROM customers;
--> 25 | 25 | 1
DELETE FROM orders;
SELECT distinct_count(s), s FROM customers;
--> 0 | <blob>
INSERT INTO orders VALUES (1, 1);
SELECT distinct_count(s) FROM customers;
--> 1
