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
StmtText
SELECT c.country, SUM(s.amount) FROM sale s JOIN customer c ON c.id = s.customer GROUP BY c.country
StmtText
  |--Hash Match(GROUP BY:([c].[country]), DEFINE:([Expr1009]=SUM([s].[amount])))
       |--Hash Match(Inner Join, HASH:([c].[id])=([s].[customer]))
            |--Clustered Index Scan(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]))
            |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]))

-- A few rows seek, whichever table is written first.
SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7'
----
StmtText
SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7'
StmtText
  |--Nested Loops(Inner Join, OUTER REFERENCES:([c].[id]))
       |--Index Seek(OBJECT:([test].[dbo].[customer].[by_name] AS [c]), SEEK:([c].[name]='c7') ORDERED FORWARD)
       |--Index Seek(OBJECT:([test].[dbo].[sale].[by_customer] AS [s]), SEEK:([s].[customer]=[c].[id]) ORDERED FORWARD, LOOKUP)

SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7' OPTION (HASH JOIN)
----
StmtText
SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7' OPTION (HASH JOIN)
StmtText
  |--Hash Match(Inner Join, HASH:([c].[id])=([s].[customer]))
       |--Index Seek(OBJECT:([test].[dbo].[customer].[by_name] AS [c]), SEEK:([c].[name]='c7') ORDERED FORWARD)
       |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]))

-- Where hashing is forbidden, the order is the one that can seek.
SELECT t.amount FROM sale s JOIN sale t ON t.id = s.id % 7 WHERE s.id < 3000 OPTION (LOOP JOIN)
----
StmtText
SELECT t.amount FROM sale s JOIN sale t ON t.id = s.id % 7 WHERE s.id < 3000 OPTION (LOOP JOIN)
StmtText
  |--Filter(WHERE:([t].[id]=[s].[id]%(7)))
       |--Nested Loops(Inner Join, OUTER REFERENCES:([s].[id]))
            |--Clustered Index Seek(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]), SEEK:([s].[id]<(3000)) ORDERED FORWARD)
            |--Clustered Index Seek(OBJECT:([test].[dbo].[sale].[pk_sale] AS [t]), SEEK:([t].[id]=[s].[id]%(7)) ORDERED FORWARD, WHERE:(TENTATIVE([t].[id]=[s].[id]%(7))))

SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7' OPTION (FORCE ORDER)
----
StmtText
SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7' OPTION (FORCE ORDER)
StmtText
  |--Hash Match(Inner Join, HASH:([c].[id])=([s].[customer]))
       |--Index Seek(OBJECT:([test].[dbo].[customer].[by_name] AS [c]), SEEK:([c].[name]='c7') ORDERED FORWARD)
       |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]))

SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7' OPTION (USE HINT('HOPSQL_DISABLE_OPTIMIZER'))
----
StmtText
SELECT s.amount FROM sale s, customer c WHERE c.id = s.customer AND c.name = 'c7' OPTION (USE HINT('HOPSQL_DISABLE_OPTIMIZER'))
StmtText
  |--Filter(WHERE:([c].[id]=[s].[customer] AND [c].[name]='c7'))
       |--Nested Loops(Inner Join)
            |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]))
            |--Clustered Index Scan(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]))

-- The filter makes the outer join an inner one.
SELECT s.amount FROM sale s LEFT JOIN customer c ON c.id = s.customer WHERE c.name = 'c7'
----
StmtText
SELECT s.amount FROM sale s LEFT JOIN customer c ON c.id = s.customer WHERE c.name = 'c7'
StmtText
  |--Nested Loops(Inner Join, OUTER REFERENCES:([c].[id]))
       |--Index Seek(OBJECT:([test].[dbo].[customer].[by_name] AS [c]), SEEK:([c].[name]='c7') ORDERED FORWARD)
       |--Index Seek(OBJECT:([test].[dbo].[sale].[by_customer] AS [s]), SEEK:([s].[customer]=[c].[id]) ORDERED FORWARD, LOOKUP)

-- An outer join on a key adds nothing if nothing is read from it.
SELECT s.amount FROM sale s LEFT JOIN customer c ON c.id = s.customer
----
StmtText
SELECT s.amount FROM sale s LEFT JOIN customer c ON c.id = s.customer
StmtText
  |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]))

SELECT s.amount FROM sale s, customer c WHERE (c.id = s.customer AND c.country = 'NL') OR (c.id = s.customer AND s.amount = 1)
----
StmtText
SELECT s.amount FROM sale s, customer c WHERE (c.id = s.customer AND c.country = 'NL') OR (c.id = s.customer AND s.amount = 1)
StmtText
  |--Hash Match(Inner Join, HASH:([c].[id])=([s].[customer]), RESIDUAL:([c].[country]='NL' OR [s].[amount]=(1.0000)))
       |--Clustered Index Scan(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]))
       |--Clustered Index Scan(OBJECT:([test].[dbo].[sale].[pk_sale] AS [s]))

-- And into groups and partitions.
SELECT g.n FROM customer c JOIN (SELECT customer, COUNT(*) AS n FROM sale GROUP BY customer) g ON g.customer = c.id WHERE c.id = 3
----
StmtText
SELECT g.n FROM customer c JOIN (SELECT customer, COUNT(*) AS n FROM sale GROUP BY customer) g ON g.customer = c.id WHERE c.id = 3
StmtText
  |--Nested Loops(Inner Join, OUTER REFERENCES:([c].[id]))
       |--Clustered Index Seek(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]), SEEK:([c].[id]=(3)) ORDERED FORWARD)
       |--Stream Aggregate(GROUP BY:([sale].[customer]), DEFINE:([Expr1009]=COUNT(*)))
            |--Index Seek(OBJECT:([test].[dbo].[sale].[by_customer]), SEEK:([sale].[customer]=[c].[id]) ORDERED FORWARD)

-- A join condition reaches into each branch of a union.
SELECT u.id FROM customer c JOIN (SELECT id FROM sale UNION ALL SELECT id FROM customer) u ON u.id = c.id WHERE c.id = 3
----
StmtText
SELECT u.id FROM customer c JOIN (SELECT id FROM sale UNION ALL SELECT id FROM customer) u ON u.id = c.id WHERE c.id = 3
StmtText
  |--Nested Loops(Inner Join, OUTER REFERENCES:([c].[id]))
       |--Clustered Index Seek(OBJECT:([test].[dbo].[customer].[pk_customer] AS [c]), SEEK:([c].[id]=(3)) ORDERED FORWARD)
       |--Concatenation
            |--Clustered Index Seek(OBJECT:([test].[dbo].[sale].[pk_sale]), SEEK:([sale].[id]=[c].[id]) ORDERED FORWARD)
            |--Clustered Index Seek(OBJECT:([test].[dbo].[customer].[pk_customer]), SEEK:([customer].[id]=[c].[id]) ORDERED FORWARD)
