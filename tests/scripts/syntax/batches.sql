-- Source: our reading of SQL Server; the first case is from the documentation of operator precedence.
SELECT 100 / -10 * 2 AS sign_binds_loosely, 2 + 3 & 4 AS same_level, 1x, $1.5 AS money, 0XF AS [binary]
----
sign_binds_loosely | same_level | x | money | binary
-5 | 4 | 1 | 1.5000 | 0x0F

SELECT {d '2020-01-02'} AS day, {fn CONCAT({fn UCASE('a')}, 'b')} AS text, {fn DAYOFMONTH({ts '2020-01-02 03:04:05'})} AS d
----
day | text | d
2020-01-02 00:00:00.000 | Ab | 2

-- A syntax error stops the whole batch, the statements before it too.
-- @lines
PRINT 'never'
SELECT FROM t
----
Msg 156, Level 15, State 1, Line 2: Incorrect syntax near the keyword 'FROM'.

SET QUOTED_IDENTIFIER OFF
SELECT "it's" AS text
SET QUOTED_IDENTIFIER ON
SELECT "text" FROM (SELECT 1) t ("text")
----
text
it's
text
1

CREATE FULLTEXT CATALOG c
----
Msg 40517, Level 16, State 1: CREATE FULLTEXT CATALOG is not supported in this version of HopSQL.
