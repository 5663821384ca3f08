-- Source: the documentation of CREATE TABLE, on temporary tables.
CREATE TABLE #t (a int)
INSERT #t VALUES (1)
CREATE TABLE ##shared (a int)
GO

-- A procedure sees its caller's table until it makes its own, which ends with it.
CREATE PROCEDURE shadows AS
SELECT a AS callers FROM #t
CREATE TABLE #t (a int)
INSERT #t VALUES (2)
SELECT a AS own FROM #t
SELECT 3 AS a INTO #inner
GO

EXEC shadows
EXEC shadows
SELECT a, OBJECT_ID('tempdb..#inner') AS gone FROM #t
----
callers
1
own
2
callers
1
own
2
a | gone
1 | NULL

-- @connection other
-- @numbers
SELECT COUNT(*) AS shared FROM ##shared
SELECT * FROM #t
----
shared
0
Msg 208

-- They take part in transactions.
BEGIN TRAN
DROP TABLE #t
CREATE TABLE #u (a int)
ROLLBACK
SELECT a, OBJECT_ID('tempdb..#u') AS gone FROM #t
----
a | gone
1 | NULL

-- @numbers
CREATE TABLE #t (b int)
----
Msg 2714

-- A temporary procedure outlives the scope that made it.
EXEC ('CREATE PROCEDURE #doubled AS SELECT a * 2 AS doubled FROM #t')
GO

EXEC #doubled
----
doubled
2
