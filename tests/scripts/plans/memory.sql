-- Source: our own choice. Error 701 is SQL Server's for a lack of memory.
-- @server HOPSQL_QUERY_MEMORY=1MiB
SET NOCOUNT ON
GO

-- @numbers
SELECT COUNT(*) AS n FROM (SELECT DISTINCT value FROM GENERATE_SERIES(1, 200000)) d
----
n
Msg 701

-- @numbers
SELECT value FROM GENERATE_SERIES(1, 200000) ORDER BY -value
----
value
Msg 701

-- @numbers
SELECT COUNT(*) AS n FROM GENERATE_SERIES(1, 200000) a JOIN GENERATE_SERIES(1, 200000) b ON a.value = b.value
----
n
Msg 701

-- @numbers
SELECT TOP (1) SUM(1) OVER () AS n FROM GENERATE_SERIES(1, 200000)
----
n
Msg 701

-- @numbers
SELECT LEN(STRING_AGG(CAST(value AS varchar(max)), ',')) AS n FROM GENERATE_SERIES(1, 400000)
----
n
Msg 701

-- @numbers
SELECT CASE WHEN 0 NOT IN (SELECT value FROM GENERATE_SERIES(1, 200000)) THEN 1 END AS n
----
n
Msg 701

-- @numbers
SELECT LEN((SELECT value FROM GENERATE_SERIES(1, 200000) FOR JSON PATH)) AS n
----
n
Msg 701

-- @numbers
WITH doubled AS (SELECT CAST('x' AS varchar(max)) AS s UNION ALL SELECT s + s FROM doubled) SELECT MAX(LEN(s)) AS n FROM doubled
----
n
Msg 701

-- The connection carries on, and what streams needs no memory to speak of.
SELECT COUNT(*) AS n, MAX(value) AS last FROM GENERATE_SERIES(1, 200000) WHERE value % 2 = 0
----
n | last
100000 | 200000

SELECT TOP (2) value FROM GENERATE_SERIES(1, 200000) ORDER BY -value
----
value
200000
199999

-- A function's result counts, however it grows.
-- @numbers
DECLARE @text varchar(max) = REPLICATE(CAST('a' AS varchar(max)), 600000), @both varchar(max)
SET @both = CONCAT(@text, @text)
----
Msg 701
