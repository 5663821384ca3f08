-- Source: the documentation of CREATE VIEW, CREATE FUNCTION, OPENJSON and NEXT VALUE FOR.
CREATE TABLE t (a int, b int, total AS a + b)
INSERT t VALUES (1, 10), (2, 20), (3, 30)
GO

CREATE VIEW v (x, y) AS SELECT a, total FROM t WHERE a > 1
GO

CREATE FUNCTION above (@least int = 2, @n int) RETURNS TABLE AS RETURN
SELECT TOP (@n) a, @least AS least, SUM(b * @least) AS weighted FROM t WHERE a > @least GROUP BY a ORDER BY a
GO

CREATE FUNCTION twice (@x int) RETURNS int AS BEGIN RETURN @x * 2 END
GO

CREATE FUNCTION upto (@n int) RETURNS @r TABLE (i int) AS BEGIN INSERT @r SELECT value FROM GENERATE_SERIES(1, @n) RETURN END
GO

SELECT * FROM v ORDER BY x
SELECT * FROM above(DEFAULT, 5)
SELECT t.a, f.a, f.least, f.weighted FROM t OUTER APPLY above(t.a, (SELECT MIN(a) FROM t)) f ORDER BY t.a
SELECT a, dbo.twice(a) AS twice, (SELECT SUM(i) FROM upto(a)) AS triangle FROM t ORDER BY a
----
x | y
2 | 22
3 | 33
a | least | weighted
3 | 2 | 60
a | a | least | weighted
1 | 2 | 1 | 20
2 | 3 | 2 | 60
3 | NULL | NULL | NULL
a | twice | triangle
1 | 2 | 1
2 | 4 | 3
3 | 6 | 6

-- @types
SELECT * FROM OPENJSON('[{"k": 1, "o": {"s": "x"}}]') WITH (k int, s varchar(3) '$.o.s', o nvarchar(max) AS JSON)
----
k int | s varchar(3) | o nvarchar(max)
1 | x | {"s": "x"}

SELECT twice(1)
----
Msg 195, Level 15, State 10: 'twice' is not a recognized built-in function name.

SELECT dbo.twice()
----
Msg 313, Level 16, State 3: An insufficient number of arguments were supplied for the procedure or function dbo.twice.

SELECT * FROM above(1, 2, 3)
----
Msg 8144, Level 16, State 3: Procedure or function above has too many arguments specified.

SELECT * FROM above
----
Msg 216, Level 16, State 1: Parameters were not supplied for the function 'above'.

SELECT * FROM v(1)
----
Msg 215, Level 16, State 1: Parameters supplied for object 'v' which is not a function. If the parameters are intended as a table hint, a WITH keyword is required.

-- A view sees neither the variables nor the CTEs of the query that uses it.
WITH t AS (SELECT 0 AS a) SELECT COUNT(*) AS n FROM v
----
n
2

-- A view keeps the columns that it was created with, and fails once its table is gone.
CREATE TABLE s (a int)
GO

CREATE VIEW star AS SELECT * FROM s
GO

ALTER TABLE s ADD b int
GO

SELECT * FROM star
----
a

DROP TABLE s
GO

SELECT * FROM star
----
Msg 208, Level 16, State 1: Invalid object name 's'.
Msg 4413, Level 16, State 1: Could not use view or function 'star' because of binding errors.

-- Views nest 32 deep.
DECLARE @i int = 1, @sql nvarchar(100)
EXEC ('CREATE VIEW v1 AS SELECT 1 AS one')
WHILE @i < 33 BEGIN
    SET @sql = CONCAT('CREATE VIEW v', @i + 1, ' AS SELECT one FROM v', @i)
    EXEC (@sql)
    SET @i += 1
END
GO

SELECT one FROM v32
----
one
1

SELECT one FROM v33
----
Msg 217, Level 16, State 1: Maximum stored procedure, function, trigger, or view nesting level exceeded (limit 32).

-- A sequence gives one value for each row, however often it is named.
CREATE SEQUENCE q AS int START WITH 1
GO

SELECT a, NEXT VALUE FOR q OVER (ORDER BY a DESC) AS n, NEXT VALUE FOR q OVER (ORDER BY a DESC) AS again FROM t ORDER BY a
----
a | n | again
1 | 3 | 3
2 | 2 | 2
3 | 1 | 1

-- @numbers
SELECT NEXT VALUE FOR q FROM t ORDER BY a
----
Msg 11723

-- @numbers
SELECT TOP (1) NEXT VALUE FOR q
----
Msg 11739

-- @numbers
SELECT (SELECT NEXT VALUE FOR q)
----
Msg 11719

-- @numbers
SELECT 1 WHERE NEXT VALUE FOR q = 1
----
Msg 11720

-- @numbers
SELECT NEXT VALUE FOR q UNION SELECT 1
----
Msg 11721

-- @numbers
SELECT ISNULL(NULL, NEXT VALUE FOR q)
----
Msg 11741

-- Each sequence has its own order, but only one.
CREATE SEQUENCE r AS int START WITH 1
GO

SELECT a, NEXT VALUE FOR q OVER (ORDER BY a) AS up, NEXT VALUE FOR r OVER (ORDER BY a DESC) AS down FROM t ORDER BY a
----
a | up | down
1 | 4 | 3
2 | 5 | 2
3 | 6 | 1

-- @numbers
SELECT NEXT VALUE FOR q OVER (ORDER BY a), NEXT VALUE FOR q FROM t
----
Msg 11727
