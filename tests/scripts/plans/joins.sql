-- Source: our own choice of plans.
CREATE TABLE customer (id int CONSTRAINT pk_customer PRIMARY KEY, name varchar(20), country char(2), INDEX by_name (name))
CREATE TABLE sale (id int CONSTRAINT pk_sale PRIMARY KEY, customer int, day date NOT NULL, amount money, INDEX by_customer (customer), INDEX by_day (day DESC))
INSERT customer SELECT value, CONCAT('c', value), IIF(value % 2 = 0, 'NL', 'FR') FROM GENERATE_SERIES(1, 1200)
INSERT sale SELECT value, value % 1000 + 1, DATEADD(day, value % 300, '20200101'), value % 7 FROM GENERATE_SERIES(1, 4000)
GO

SET SHOWPLAN_TEXT ON
GO

-- Whole tables are hashed, the smaller one held in memory.
SELECT c.country, SUM(s.amount) FROM sale s JOIN customer c ON c.id = s.customer GROUP BY c.country
----

-- A few rows seek, whichever table is written first.
SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7'
----

SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7' OPTION (HASH JOIN)
----

SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7' OPTION (FORCE ORDER)
----

SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7' OPTION (USE HINT('HOPSQL_DISABLE_OPTIMIZER'))
----

-- The filter makes the outer join an inner one.
SELECT s.amount FROM sale s LEFT JOIN customer c ON c.id = s.customer WHERE c.name = 'c7'
----

-- An outer join on a key adds nothing if nothing is read from it.
SELECT s.amount FROM sale s LEFT JOIN customer c ON c.id = s.customer
----

SELECT s.amount FROM sale s, customer c WHERE (c.id = s.customer AND c.country = 'NL') OR (c.id = s.customer AND s.amount = 1)
----

-- A join condition reaches into each branch of a union.
SELECT u.id FROM customer c JOIN (SELECT id FROM sale UNION ALL SELECT id FROM customer) u ON u.id = c.id WHERE c.id = 3
----
