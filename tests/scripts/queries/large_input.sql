-- Source: our own limits. Long flat input works; input that expands without bound is refused.
CREATE TABLE t (a int PRIMARY KEY)
INSERT t VALUES (1), (9999), (20000)
GO

DECLARE @sql nvarchar(max) = (SELECT STRING_AGG(CAST(value AS nvarchar(max)), ',') FROM GENERATE_SERIES(1, 10000))
EXEC ('SELECT COUNT(*) AS listed FROM t WHERE a IN (' + @sql + ')')
SET @sql = (SELECT STRING_AGG(CONCAT(CAST('a = ' AS nvarchar(max)), value), ' OR ') FROM GENERATE_SERIES(1, 3000))
EXEC ('SELECT COUNT(*) AS ored FROM t WHERE ' + @sql)
SET @sql = (SELECT STRING_AGG(CONCAT(CAST('SELECT ' AS nvarchar(max)), value), ' UNION ALL ') FROM GENERATE_SERIES(1, 1000))
EXEC ('SELECT SUM(n) AS united FROM (' + @sql + ') u (n)')
SET @sql = (SELECT STRING_AGG(CONCAT(CAST('JOIN t t' AS nvarchar(max)), value, ' ON t', value, '.a = t', value - 1, '.a'), ' ')
    WITHIN GROUP (ORDER BY value) FROM GENERATE_SERIES(2, 64))
EXEC ('SELECT COUNT(*) AS joined FROM t t1 ' + @sql)
----
listed
2
ored
1
united
500500
joined
3

-- Each of these CTEs is twice the one before.
-- @numbers
DECLARE @sql nvarchar(max) = (
    SELECT STRING_AGG(CONCAT(CAST(', c' AS nvarchar(max)), value, ' AS (SELECT x.a FROM c', value - 1, ' x, c', value - 1, ' y)'), '')
    WITHIN GROUP (ORDER BY value) FROM GENERATE_SERIES(1, 40))
EXEC ('WITH c0 AS (SELECT a FROM t)' + @sql + ' SELECT * FROM c40')
----
Msg 8623

-- And each of these is one level deeper.
-- @numbers
DECLARE @sql nvarchar(max) = (
    SELECT STRING_AGG(CONCAT(CAST(', c' AS nvarchar(max)), value, ' AS (SELECT a + 1 AS a FROM c', value - 1, ')'), '')
    WITHIN GROUP (ORDER BY value) FROM GENERATE_SERIES(1, 2000))
EXEC ('WITH c0 AS (SELECT a FROM t)' + @sql + ' SELECT * FROM c2000')
----
Msg 191
