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
StmtText
SELECT name FROM customer WHERE id = 7
StmtText
  |--Clustered Index Seek(OBJECT:([test].[dbo].[customer].[pk_customer]), SEEK:([customer].[id]=(7)) ORDERED FORWARD)

-- A parameter, and a condition that the index cannot answer.
DECLARE @c int; SELECT amount FROM sale WHERE customer = @c AND amount > 1
----
StmtText
SELECT amount FROM sale WHERE customer = @c AND amount > 1
StmtText
  |--Index Seek(OBJECT:([test].[dbo].[sale].[by_customer]), SEEK:([sale].[customer]=[@c]) ORDERED FORWARD, WHERE:([sale].[amount]>(1.0000)), LOOKUP)

SELECT id FROM sale WHERE id IN (3, 1, 2) OR id BETWEEN 10 AND 20
----
StmtText
SELECT id FROM sale WHERE id IN (3, 1, 2) OR id BETWEEN 10 AND 20
StmtText
  |--Clustered Index Seek(OBJECT:([test].[dbo].[sale].[pk_sale]), SEEK:(ANY OF (ANY OF ([sale].[id]=(3), [sale].[id]=(1), [sale].[id]=(2)), [sale].[id]>=(10) AND [sale].[id]<=(20))) ORDERED FORWARD)

SELECT id FROM sale WHERE NOT (id < 5 OR id >= 9)
----
StmtText
SELECT id FROM sale WHERE NOT (id < 5 OR id >= 9)
StmtText
  |--Clustered Index Seek(OBJECT:([test].[dbo].[sale].[pk_sale]), SEEK:([sale].[id]>=(5) AND [sale].[id]<(9)) ORDERED FORWARD)

SELECT id FROM customer WHERE name LIKE 'c11%'
----
StmtText
SELECT id FROM customer WHERE name LIKE 'c11%'
StmtText
  |--Index Seek(OBJECT:([test].[dbo].[customer].[by_name]), SEEK:([customer].[name] IN RANGE OF 'c11%') ORDERED FORWARD, WHERE:([customer].[name] like 'c11%'))

-- The column is widened, so the bound is narrowed and the condition checked again.
SELECT id FROM sale WHERE id > 3998.5
----
StmtText
SELECT id FROM sale WHERE id > 3998.5
StmtText
  |--Clustered Index Seek(OBJECT:([test].[dbo].[sale].[pk_sale]), SEEK:([sale].[id]>=(3998)) ORDERED FORWARD, WHERE:(CONVERT_IMPLICIT(numeric(10,0),[sale].[id])>(3998.5)))

-- A function of the column hides it from the index.
SELECT id FROM sale WHERE id + 1 = 3
----
StmtText
SELECT id FROM sale WHERE id + 1 = 3
StmtText
  |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale]), WHERE:([sale].[id]+(1)=(3)))

-- A condition on variables alone is tested before anything is read.
DECLARE @all bit; SELECT amount FROM sale WHERE @all = 1
----
StmtText
SELECT amount FROM sale WHERE @all = 1
StmtText
  |--Filter(STARTUP EXPR:([@all]=(1)))
       |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale]))

-- An OR across columns seeks for each arm.
SELECT amount FROM sale WHERE id = 4 OR customer = 5
----
StmtText
SELECT amount FROM sale WHERE id = 4 OR customer = 5
StmtText
  |--Concatenation
       |--Clustered Index Seek(OBJECT:([test].[dbo].[sale].[pk_sale]), SEEK:([sale].[id]=(4)) ORDERED FORWARD)
       |--Index Seek(OBJECT:([test].[dbo].[sale].[by_customer]), SEEK:([sale].[customer]=(5)) ORDERED FORWARD, WHERE:(CASE WHEN [sale].[id]=(4) THEN (1) ELSE NULL END IS NULL), LOOKUP)

SET SHOWPLAN_TEXT OFF
GO

SELECT id FROM sale WHERE id IN (3, 1, 3, NULL) OR id BETWEEN 2 AND 4 ORDER BY id DESC
----
id
4
3
2
1

SELECT id FROM sale WHERE id > 3998.5
----
id
3999
4000

-- Row 4 meets both arms.
SELECT id FROM sale WHERE id IN (4, 9) OR customer = 5 ORDER BY id
----
id
4
9
1004
2004
3004

-- The bound does not fit the column.
SELECT COUNT(*) AS n FROM sale WHERE id < 1e30
----
n
4000

SELECT COUNT(*) AS n FROM sale WHERE day > '20200101' AND day <= '20200103'
----
n
28

DECLARE @id varchar(5) = 'x'; SELECT id FROM sale WHERE id = @id
----
id
Msg 245, Level 16, State 1: Conversion failed when converting the varchar value 'x' to data type int.
