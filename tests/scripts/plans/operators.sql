-- Source: the documentation of TOP, OFFSET, the window functions and recursive CTEs; our reading of SQL Server for the order of a recursive CTE's rows.
CREATE TABLE t (id int PRIMARY KEY, parent int, x int)
INSERT t VALUES (1, NULL, 10), (2, 1, NULL), (3, 1, 30), (4, 2, 30), (5, 3, 50)
GO

SELECT TOP (41) PERCENT id FROM t ORDER BY id
----

-- @unordered
SELECT TOP (2) WITH TIES id FROM t ORDER BY x DESC
----

SELECT id FROM t ORDER BY id OFFSET 4 ROWS
----

DECLARE @n int = -1; SELECT TOP (@n) id FROM t
----

DECLARE @n int; SELECT TOP (@n) id FROM t
----

DECLARE @n int = 101; SELECT TOP (@n) PERCENT id FROM t
----

DECLARE @n int = -1; SELECT id FROM t ORDER BY id OFFSET @n ROWS
----

SELECT id, RANK() OVER (ORDER BY x) AS r, NTILE(2) OVER (ORDER BY id) AS tile, CUME_DIST() OVER (ORDER BY x) AS dist,
    LAG(x, 1, 0) OVER (ORDER BY id) AS before, LAST_VALUE(x) IGNORE NULLS OVER (ORDER BY id) AS known,
    PERCENTILE_CONT(0.25) WITHIN GROUP (ORDER BY x) OVER () AS quartile
FROM t ORDER BY id
----

SELECT id, SUM(x) OVER (ORDER BY x) AS peers, SUM(x) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) AS sliding,
    SUM(x) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) AS rest
FROM t ORDER BY id
----

WITH tree AS (SELECT id FROM t WHERE parent IS NULL UNION ALL SELECT t.id FROM t JOIN tree ON t.parent = tree.id) SELECT id FROM tree
----

WITH n AS (SELECT 1 AS i UNION ALL SELECT i + 1 FROM n) SELECT i FROM n OPTION (MAXRECURSION 2)
----

WITH n AS (SELECT 1 AS i UNION ALL SELECT i + 1 FROM n) SELECT TOP (2) i FROM n
----

-- RAND has one value in a query, and NEWID one for each row.
SELECT COUNT(DISTINCT r) AS rands, COUNT(DISTINCT g) AS ids FROM (SELECT RAND() AS r, NEWID() AS g FROM t) d
----

SET ANSI_WARNINGS OFF; SET ARITHABORT OFF; SELECT 10 / (id - 1) AS q FROM t WHERE id <= 2
----
