-- Source: the documentation of TOP, OFFSET, the window functions and recursive CTEs; our reading of SQL Server for the order of a recursive CTE's rows.
CREATE TABLE t (id int PRIMARY KEY, parent int, x int)
INSERT t VALUES (1, NULL, 10), (2, 1, NULL), (3, 1, 30), (4, 2, 30), (5, 3, 50)
GO

SELECT TOP (41) PERCENT id FROM t ORDER BY id
----
id
1
2
3

-- @unordered
SELECT TOP (2) WITH TIES id FROM t ORDER BY x DESC
----
id
3
4
5

SELECT id FROM t ORDER BY id OFFSET 4 ROWS
----
id
5

DECLARE @n int = -1; SELECT TOP (@n) id FROM t
----
id
Msg 127, Level 15, State 1: A TOP N or FETCH rowcount value may not be negative.

DECLARE @n int; SELECT TOP (@n) id FROM t
----
id
Msg 1014, Level 15, State 1: A TOP or FETCH clause contains an invalid value.

DECLARE @n int = 101; SELECT TOP (@n) PERCENT id FROM t
----
id
Msg 1031, Level 15, State 1: Percent values must be between 0 and 100.

DECLARE @n int = -1; SELECT id FROM t ORDER BY id OFFSET @n ROWS
----
id
Msg 10742, Level 15, State 1: The offset specified in a OFFSET clause may not be negative.

SELECT id, RANK() OVER (ORDER BY x) AS r, NTILE(2) OVER (ORDER BY id) AS tile, CUME_DIST() OVER (ORDER BY x) AS dist,
    LAG(x, 1, 0) OVER (ORDER BY id) AS before, LAST_VALUE(x) IGNORE NULLS OVER (ORDER BY id) AS known,
    PERCENTILE_CONT(0.25) WITHIN GROUP (ORDER BY x) OVER () AS quartile
FROM t ORDER BY id
----
id | r | tile | dist | before | known | quartile
1 | 2 | 1 | 0.4 | 0 | 10 | 25.0
2 | 1 | 1 | 0.2 | 10 | 10 | 25.0
3 | 3 | 1 | 0.8 | NULL | 30 | 25.0
4 | 3 | 2 | 0.8 | 30 | 30 | 25.0
5 | 5 | 2 | 1.0 | 30 | 50 | 25.0

SELECT id, SUM(x) OVER (ORDER BY x) AS peers, SUM(x) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) AS sliding,
    SUM(x) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) AS rest
FROM t ORDER BY id
----
id | peers | sliding | rest
1 | 10 | 10 | 110
2 | NULL | 40 | 110
3 | 70 | 60 | 80
4 | 70 | 110 | 50
5 | 120 | 80 | NULL
Msg 8153, Level 0, State 1: Warning: Null value is eliminated by an aggregate or other SET operation.

WITH tree AS (SELECT id FROM t WHERE parent IS NULL UNION ALL SELECT t.id FROM t JOIN tree ON t.parent = tree.id) SELECT id FROM tree
----
id
1
2
3
5
4

WITH n AS (SELECT 1 AS i UNION ALL SELECT i + 1 FROM n) SELECT i FROM n OPTION (MAXRECURSION 2)
----
i
1
2
3
Msg 530, Level 16, State 1: The statement terminated. The maximum recursion 2 has been exhausted before statement completion.

WITH n AS (SELECT 1 AS i UNION ALL SELECT i + 1 FROM n) SELECT TOP (2) i FROM n
----
i
1
2

-- RAND has one value in a query, and NEWID one for each row.
SELECT COUNT(DISTINCT r) AS rands, COUNT(DISTINCT g) AS ids FROM (SELECT RAND() AS r, NEWID() AS g FROM t) d
----
rands | ids
1 | 5

SET ANSI_WARNINGS OFF; SET ARITHABORT OFF; SELECT 10 / (id - 1) AS q FROM t WHERE id <= 2
----
q
NULL
10
Msg 3607, Level 0, State 1: Division by zero occurred.
