-- Source: our own choice of plans.
CREATE TABLE customer (id int CONSTRAINT pk_customer PRIMARY KEY, name varchar(20), country char(2), INDEX by_name (name))
CREATE TABLE sale (id int CONSTRAINT pk_sale PRIMARY KEY, customer int, day date NOT NULL, amount money, INDEX by_customer (customer), INDEX by_day (day DESC))
INSERT customer SELECT value, CONCAT('c', value), IIF(value % 2 = 0, 'NL', 'FR') FROM GENERATE_SERIES(1, 1200)
INSERT sale SELECT value, value % 1000 + 1, DATEADD(day, value % 300, '20200101'), value % 7 FROM GENERATE_SERIES(1, 4000)
GO

SET SHOWPLAN_TEXT ON
GO

SELECT name FROM customer c WHERE EXISTS (SELECT * FROM sale s WHERE s.amount = c.id)
----

SELECT name FROM customer c WHERE id < 5 AND NOT EXISTS (SELECT * FROM sale s WHERE s.customer = c.id)
----

-- A short list drives seeks.
DECLARE @ids nvarchar(max); SELECT amount FROM sale WHERE id IN (SELECT id FROM OPENJSON(@ids) WITH (id int '$'))
----

SELECT (SELECT SUM(amount) FROM sale s WHERE s.customer = c.id) FROM customer c
----

-- Without an index, a hash table is built once and serves as one.
SELECT (SELECT COUNT(*) FROM sale s WHERE s.amount = c.id) FROM customer c
----

SELECT c.name, s.amount FROM customer c CROSS APPLY (SELECT amount FROM sale WHERE customer = c.id) s
----

SET SHOWPLAN_TEXT OFF
GO

SELECT id, (SELECT COUNT(*) FROM sale s WHERE s.amount = c.id) AS n FROM customer c WHERE id IN (6, 7) ORDER BY id
----

SELECT COUNT(*) AS n FROM customer WHERE id NOT IN (SELECT customer FROM sale)
----

SELECT COUNT(*) AS n FROM customer WHERE id NOT IN (SELECT NULLIF(customer, 1) FROM sale)
----

SELECT COUNT(*) AS n FROM customer WHERE id > ALL (SELECT customer FROM sale)
----

SELECT (SELECT id FROM sale WHERE customer = 1) AS id
----
