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
StmtText
SELECT TOP (3) id FROM sale ORDER BY id DESC
StmtText
  |--Top(TOP EXPRESSION:((3)))
       |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale]), ORDERED BACKWARD)

SELECT TOP (3) amount FROM sale ORDER BY day
----
StmtText
SELECT TOP (3) amount FROM sale ORDER BY day
StmtText
  |--Top(TOP EXPRESSION:((3)))
       |--Index Scan(OBJECT:([test].[dbo].[sale].[by_day]), ORDERED BACKWARD, LOOKUP)

-- An index ends with the clustered key.
SELECT id FROM sale WHERE customer = 5 ORDER BY id
----
StmtText
SELECT id FROM sale WHERE customer = 5 ORDER BY id
StmtText
  |--Index Seek(OBJECT:([test].[dbo].[sale].[by_customer]), SEEK:([sale].[customer]=(5)) ORDERED FORWARD)

-- Only the rows that are kept are computed.
SELECT TOP (3) amount * 2 FROM sale ORDER BY amount
----
StmtText
SELECT TOP (3) amount * 2 FROM sale ORDER BY amount
StmtText
  |--Compute Scalar(DEFINE:([Expr1005]=[sale].[amount]*(2.0000)))
       |--Top(TOP EXPRESSION:((3)))
            |--Sort(TopN Sort, ORDER BY:([sale].[amount] ASC))
                 |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale]))

SELECT customer, COUNT(*) FROM sale GROUP BY customer ORDER BY customer
----
StmtText
SELECT customer, COUNT(*) FROM sale GROUP BY customer ORDER BY customer
StmtText
  |--Stream Aggregate(GROUP BY:([sale].[customer]), DEFINE:([Expr1005]=COUNT(*)))
       |--Index Scan(OBJECT:([test].[dbo].[sale].[by_customer]), ORDERED FORWARD)

SELECT MAX(id) FROM sale
----
StmtText
SELECT MAX(id) FROM sale
StmtText
  |--Stream Aggregate(DEFINE:([Expr1005]=MAX([sale].[id])))
       |--Top(TOP EXPRESSION:((1)))
            |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale]), ORDERED BACKWARD)

-- A page of a join starts from the table that gives the order.
SELECT s.id, c.name FROM customer c JOIN sale s ON s.customer = c.id ORDER BY s.id OFFSET 10 ROWS FETCH NEXT 5 ROWS ONLY
----
StmtText
SELECT s.id, c.name FROM customer c JOIN sale s ON s.customer = c.id ORDER BY s.id OFFSET 10 ROWS FETCH NEXT 5 ROWS ONLY
StmtText
  |--Top(OFFSET EXPRESSION:((10)), TOP EXPRESSION:((5)))
       |--Nested Loops(Inner Join, OUTER REFERENCES:([s].[customer]))
            |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]), ORDERED FORWARD)
            |--Clustered Index Seek(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]), SEEK:([c].[id]=[s].[customer]) ORDERED FORWARD)

SELECT id FROM (SELECT id, ROW_NUMBER() OVER (ORDER BY id) AS n FROM sale) numbered WHERE n BETWEEN 11 AND 20
----
StmtText
SELECT id FROM (SELECT id, ROW_NUMBER() OVER (ORDER BY id) AS n FROM sale) numbered WHERE n BETWEEN 11 AND 20
StmtText
  |--Filter(WHERE:([Expr1005]>=(11) AND [Expr1005]<=(20)))
       |--Top(TOP EXPRESSION:((20)))
            |--Sequence Project(Compute Scalar, DEFINE:([Expr1005]=row_number()))
                 |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale]), ORDERED FORWARD)

SET SHOWPLAN_TEXT OFF
GO

SELECT TOP (3) id, amount FROM sale ORDER BY amount DESC, id DESC
----
id | amount
3996 | 6.0000
3989 | 6.0000
3982 | 6.0000

SELECT MAX(id) AS last FROM sale WHERE id < 100
----
last
99

-- 4,294,967,296 rows, of which five are read.
WITH a AS (SELECT 1 AS one FROM GENERATE_SERIES(1, 256)), b AS (SELECT 1 AS one FROM a, a AS other), c AS (SELECT 1 AS one FROM b, b AS other),
numbers AS (SELECT ROW_NUMBER() OVER (ORDER BY (SELECT NULL)) AS n FROM c)
SELECT SUM(n) AS total FROM numbers WHERE n <= 5
----
total
15
