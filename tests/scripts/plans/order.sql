-- Source: our own choice of plans.
CREATE TABLE customer (id int CONSTRAINT pk_customer PRIMARY KEY, name varchar(20), country char(2), INDEX by_name (name))
CREATE TABLE sale (id int CONSTRAINT pk_sale PRIMARY KEY, customer int, day date NOT NULL, amount money, INDEX by_customer (customer), INDEX by_day (day DESC))
INSERT customer SELECT value, CONCAT('c', value), IIF(value % 2 = 0, 'NL', 'FR') FROM GENERATE_SERIES(1, 1200)
INSERT sale SELECT value, value % 1000 + 1, DATEADD(day, value % 300, '20200101'), value % 7 FROM GENERATE_SERIES(1, 4000)
GO

SET SHOWPLAN_TEXT ON
GO

SELECT TOP (3) id FROM sale ORDER BY id DESC
----

SELECT TOP (3) amount FROM sale ORDER BY day
----

-- An index ends with the clustered key.
SELECT id FROM sale WHERE customer = 5 ORDER BY id
----

-- Only the rows that are kept are computed.
SELECT TOP (3) amount * 2 FROM sale ORDER BY amount
----

SELECT customer, COUNT(*) FROM sale GROUP BY customer ORDER BY customer
----

SELECT MAX(id) FROM sale
----

-- A page of a join starts from the table that gives the order.
SELECT s.id, c.name FROM customer c JOIN sale s ON s.customer = c.id ORDER BY s.id OFFSET 10 ROWS FETCH NEXT 5 ROWS ONLY
----

SELECT id FROM (SELECT id, ROW_NUMBER() OVER (ORDER BY id) AS n FROM sale) numbered WHERE n BETWEEN 11 AND 20
----

SET SHOWPLAN_TEXT OFF
GO

SELECT TOP (3) id, amount FROM sale ORDER BY amount DESC, id DESC
----

SELECT MAX(id) AS last FROM sale WHERE id < 100
----

-- 4,294,967,296 rows, of which five are read.
WITH a AS (SELECT 1 AS one FROM GENERATE_SERIES(1, 256)), b AS (SELECT 1 AS one FROM a, a AS other), c AS (SELECT 1 AS one FROM b, b AS other),
numbers AS (SELECT ROW_NUMBER() OVER (ORDER BY (SELECT NULL)) AS n FROM c)
SELECT SUM(n) AS total FROM numbers WHERE n <= 5
----
