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
StmtText
SELECT name FROM customer c WHERE EXISTS (SELECT * FROM sale s WHERE s.amount = c.id)
StmtText
  |--Hash Match(Left Semi Join, HASH:(CONVERT_IMPLICIT(money,[c].[id]))=([s].[amount]), RESIDUAL:([s].[amount]=CONVERT_IMPLICIT(money,[c].[id])))
       |--Clustered Index Scan(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]))
       |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]))

SELECT name FROM customer c WHERE id < 5 AND NOT EXISTS (SELECT * FROM sale s WHERE s.customer = c.id)
----
StmtText
SELECT name FROM customer c WHERE id < 5 AND NOT EXISTS (SELECT * FROM sale s WHERE s.customer = c.id)
StmtText
  |--Nested Loops(Left Anti Semi Join, OUTER REFERENCES:([c].[id]))
       |--Clustered Index Seek(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]), SEEK:([c].[id]<(5)) ORDERED FORWARD)
       |--Index Seek(OBJECT:([test].[dbo].[sale].[by_customer] AS [s]), SEEK:([s].[customer]=[c].[id]) ORDERED FORWARD)

-- A short list drives seeks.
DECLARE @ids nvarchar(max); SELECT amount FROM sale WHERE id IN (SELECT id FROM OPENJSON(@ids) WITH (id int '$'))
----
StmtText
SELECT amount FROM sale WHERE id IN (SELECT id FROM OPENJSON(@ids) WITH (id int '$'))
StmtText
  |--Nested Loops(Inner Join, OUTER REFERENCES:([Expr1006]))
       |--Hash Match(GROUP BY:([Expr1006]))
       |    |--Table-valued function(OBJECT:([openjson]), ARGUMENTS:([@ids]))
       |--Clustered Index Seek(OBJECT:([test].[dbo].[sale].[pk_sale]), SEEK:([sale].[id]=[Expr1006]) ORDERED FORWARD)

DECLARE @ids varchar(100); SELECT amount FROM sale WHERE id IN (SELECT value FROM STRING_SPLIT(@ids, ','))
----
StmtText
SELECT amount FROM sale WHERE id IN (SELECT value FROM STRING_SPLIT(@ids, ','))
StmtText
  |--Nested Loops(Inner Join, OUTER REFERENCES:([Expr1007]))
       |--Hash Match(GROUP BY:([Expr1007]))
       |    |--Compute Scalar(DEFINE:([Expr1007]=CONVERT_IMPLICIT(int,[value])))
       |         |--Table-valued function(OBJECT:([string_split]), ARGUMENTS:([@ids], ','))
       |--Clustered Index Seek(OBJECT:([test].[dbo].[sale].[pk_sale]), SEEK:([sale].[id]=[Expr1007]) ORDERED FORWARD)

SELECT (SELECT SUM(amount) FROM sale s WHERE s.customer = c.id) FROM customer c
----
StmtText
SELECT (SELECT SUM(amount) FROM sale s WHERE s.customer = c.id) FROM customer c
StmtText
  |--Nested Loops(Left Outer Join)
       |--Compute Scalar(DEFINE:([Expr1010]=SUBQUERY([Expr1009])))
       |    |--Clustered Index Scan(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]))
       |--Stream Aggregate(DEFINE:([Expr1009]=SUM([s].[amount])))
            |--Index Seek(OBJECT:([test].[dbo].[sale].[by_customer] AS [s]), SEEK:([s].[customer]=[c].[id]) ORDERED FORWARD, LOOKUP)

-- Without an index, a hash table is built once and serves as one.
SELECT (SELECT COUNT(*) FROM sale s WHERE s.amount = c.id) FROM customer c
----
StmtText
SELECT (SELECT COUNT(*) FROM sale s WHERE s.amount = c.id) FROM customer c
StmtText
  |--Nested Loops(Left Outer Join)
       |--Compute Scalar(DEFINE:([Expr1010]=SUBQUERY([Expr1009])))
       |    |--Clustered Index Scan(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]))
       |--Stream Aggregate(DEFINE:([Expr1009]=COUNT(*)))
            |--Hash Match(Inner Join, HASH:([s].[amount])=(CONVERT_IMPLICIT(money,[c].[id])), RESIDUAL:([s].[amount]=CONVERT_IMPLICIT(money,[c].[id])))
                 |--Table Spool(Lazy Spool)
                 |    |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]))
                 |--Constant Scan

SELECT c.name, s.amount FROM customer c CROSS APPLY (SELECT amount FROM sale WHERE customer = c.id) s
----
StmtText
SELECT c.name, s.amount FROM customer c CROSS APPLY (SELECT amount FROM sale WHERE customer = c.id) s
StmtText
  |--Hash Match(Inner Join, HASH:([c].[id])=([sale].[customer]))
       |--Clustered Index Scan(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]))
       |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale]))

SET SHOWPLAN_TEXT OFF
GO

SELECT id, (SELECT COUNT(*) FROM sale s WHERE s.amount = c.id) AS n FROM customer c WHERE id IN (6, 7) ORDER BY id
----
id | n
6 | 571
7 | 0

SELECT COUNT(*) AS n FROM customer WHERE id NOT IN (SELECT customer FROM sale)
----
n
200

SELECT COUNT(*) AS n FROM customer WHERE id NOT IN (SELECT NULLIF(customer, 1) FROM sale)
----
n
0

SELECT COUNT(*) AS n FROM customer WHERE id > ALL (SELECT customer FROM sale)
----
n
200

SELECT (SELECT id FROM sale WHERE customer = 1) AS id
----
id
Msg 512, Level 16, State 1: Subquery returned more than 1 value. This is not permitted when the subquery follows =, !=, <, <= , >, >= or when the subquery is used as an expression.
