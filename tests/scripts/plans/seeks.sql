-- Source: our own choice of plans.
CREATE TABLE customer (id int CONSTRAINT pk_customer PRIMARY KEY, name varchar(20), country char(2), INDEX by_name (name))
CREATE TABLE sale (id int CONSTRAINT pk_sale PRIMARY KEY, customer int, day date NOT NULL, amount money, INDEX by_customer (customer), INDEX by_day (day DESC))
INSERT customer SELECT value, CONCAT('c', value), IIF(value % 2 = 0, 'NL', 'FR') FROM GENERATE_SERIES(1, 1200)
INSERT sale SELECT value, value % 1000 + 1, DATEADD(day, value % 300, '20200101'), value % 7 FROM GENERATE_SERIES(1, 4000)
GO

SET SHOWPLAN_TEXT ON
GO

-- A whole key is one lookup.
SELECT name FROM customer WHERE id = 7
----

-- A parameter, and a condition that the index cannot answer.
DECLARE @c int; SELECT amount FROM sale WHERE customer = @c AND amount > 1
----

SELECT id FROM sale WHERE id IN (3, 1, 2) OR id BETWEEN 10 AND 20
----

SELECT id FROM sale WHERE NOT (id < 5 OR id >= 9)
----

SELECT id FROM customer WHERE name LIKE 'c11%'
----

-- The column is widened, so the bound is narrowed and the condition checked again.
SELECT id FROM sale WHERE id > 3998.5
----

-- A function of the column hides it from the index.
SELECT id FROM sale WHERE id + 1 = 3
----

-- A condition on variables alone is tested before anything is read.
DECLARE @all bit; SELECT amount FROM sale WHERE @all = 1
----

SET SHOWPLAN_TEXT OFF
GO

SELECT id FROM sale WHERE id IN (3, 1, 3, NULL) OR id BETWEEN 2 AND 4 ORDER BY id DESC
----

SELECT id FROM sale WHERE id > 3998.5
----

-- The bound does not fit the column.
SELECT COUNT(*) AS n FROM sale WHERE id < 1e30
----

SELECT COUNT(*) AS n FROM sale WHERE day > '20200101' AND day <= '20200103'
----

DECLARE @id varchar(5) = 'x'; SELECT id FROM sale WHERE id = @id
----
