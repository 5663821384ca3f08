-- Source: the documentation of UPDATE and DELETE.
CREATE TABLE t (k int CONSTRAINT pk PRIMARY KEY, a int, b int DEFAULT 99, total AS a + b PERSISTED, INDEX ix (a) INCLUDE (b))
CREATE TABLE u (k int, a int)
INSERT t (k, a, b) VALUES (1, 10, 100), (2, 20, 200), (3, 30, 300)
INSERT u VALUES (1, 5), (1, 5), (3, 7), (4, 8)
GO

-- Every value reads the row as it was, and keys need be unique only at the end.
UPDATE t SET a = b, b = a, k = k + 1
UPDATE t SET k = 5 - k
SELECT * FROM t
----
k | a | b | total
1 | 300 | 30 | 330
2 | 200 | 20 | 220
3 | 100 | 10 | 110

UPDATE t SET a /= 10, b = DEFAULT WHERE a > 100
SELECT k, a, b FROM t WHERE a > 0 ORDER BY a
----
k | a | b
2 | 20 | 99
1 | 30 | 99
3 | 100 | 10

-- A row that a join finds twice is changed, and counted, once.
-- @counts
UPDATE t SET a += u.a FROM u WHERE u.k = t.k
UPDATE x SET x.b = u.a FROM u LEFT JOIN t x ON x.k = u.k
UPDATE t SET b += 1 FROM t AS x JOIN u ON u.k = x.k
UPDATE TOP (2) t SET b += 1 FROM t JOIN u ON u.k = t.k
SELECT * FROM t
----
(2 affected)
(2 affected)
(2 affected)
(2 affected)
k | a | b | total
1 | 35 | 7 | 42
2 | 20 | 99 | 119
3 | 107 | 9 | 116
(3 affected)

UPDATE t SET a = 1 FROM t x, t y
----
Msg 8154, Level 16, State 1: The table 't' is ambiguous.

UPDATE t SET u.a = 1 FROM u
----
Msg 4104, Level 16, State 1: The multi-part identifier "u.a" could not be bound.

UPDATE t SET a = 1, a = 2
----
Msg 264, Level 16, State 1: The column name 'a' is specified more than once in the SET clause or column list of an INSERT. A column cannot be assigned more than one value in the same clause. Modify the clause to make sure that a column is updated only once. If this statement updates or inserts columns into a view, column aliasing can conceal the duplication in your code.

UPDATE t SET total = 1
----
Msg 271, Level 16, State 1: The column "total" cannot be modified because it is either a computed column or is the result of a UNION operator.

UPDATE t SET a = SUM(a)
----
Msg 157, Level 15, State 1: An aggregate may not appear in the set list of an UPDATE statement.

-- Subqueries see the table as it was.
UPDATE t SET a = (SELECT SUM(a) FROM t x WHERE x.k <= t.k), b = (SELECT MAX(a) FROM u WHERE u.k = t.k)
SELECT * FROM t
----
k | a | b | total
1 | 35 | 5 | 40
2 | 55 | NULL | NULL
3 | 162 | 7 | 169

-- Variables are set before columns, row by row.
DECLARE @count int = 0, @new int, @old int
UPDATE t SET b = @count, @count += 1, @new = a = a + 1, @old = a
SELECT k, a, b, @count AS count, @new AS new, @old AS old FROM t
----
k | a | b | count | new | old
1 | 36 | 1 | 3 | 163 | 162
2 | 56 | 2 | 3 | 163 | 162
3 | 163 | 3 | 3 | 163 | 162

-- A failure on the last row undoes the first.
UPDATE t SET a = 6 / (3 - k)
UPDATE t SET k = NULL WHERE k = 3
UPDATE t SET k = 1 WHERE k = 3
SELECT k, a FROM t
----
Msg 8134, Level 16, State 1: Divide by zero error encountered.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 515, Level 16, State 2: Cannot insert the value NULL into column 'k', table 'test.dbo.t'; column does not allow nulls. UPDATE fails.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 2627, Level 14, State 1: Violation of PRIMARY KEY constraint 'pk'. Cannot insert duplicate key in object 'dbo.t'. The duplicate key value is (1).
Msg 3621, Level 0, State 0: The statement has been terminated.
k | a
1 | 36
2 | 56
3 | 163

-- @counts
DELETE TOP (50) PERCENT FROM u WHERE k < 4
SET ROWCOUNT 1
UPDATE u SET a = 0
SET ROWCOUNT 0
DELETE x FROM t x JOIN u ON u.k = x.k
DELETE t WHERE NOT EXISTS (SELECT * FROM t x WHERE x.k < t.k)
SELECT k FROM t
----
(2 affected)
(1 affected)
(1 affected)
(1 affected)
k
2
(1 affected)

DECLARE @n int = -1; DELETE TOP (@n) t
----
Msg 127, Level 15, State 1: A TOP N or FETCH rowcount value may not be negative.
Msg 3621, Level 0, State 0: The statement has been terminated.

-- Through a CTE and a derived table, even one that numbers its rows.
INSERT u VALUES (4, 8), (4, 8);
WITH numbered AS (SELECT ROW_NUMBER() OVER (PARTITION BY k, a ORDER BY k) AS n FROM u) DELETE numbered WHERE n > 1;
UPDATE last SET a = n FROM (SELECT TOP (1) a, k * 100 AS n FROM u ORDER BY k DESC) last
SELECT * FROM u ORDER BY k
----
k | a
3 | 0
4 | 400

DECLARE @v TABLE (k int PRIMARY KEY, a int)
INSERT @v VALUES (3, 0), (4, 0), (5, 0)
UPDATE v SET a = u.a + 1 FROM @v v JOIN u ON u.k = v.k
UPDATE @v SET a += 1 FROM @v v WHERE v.k = 4
DELETE @v WHERE a = 0
SELECT * FROM @v
----
k | a
3 | 1
4 | 402

-- WHERE CURRENT OF follows a row whose key changes.
INSERT t (k, a) VALUES (5, 50), (6, 60)
DECLARE @k int
DECLARE c CURSOR FOR SELECT k FROM t WHERE k > 4 FOR UPDATE
OPEN c
FETCH c INTO @k
UPDATE t SET k = 0 WHERE CURRENT OF c
UPDATE t SET a = t.total + 1 WHERE CURRENT OF c
FETCH c INTO @k
DELETE t WHERE CURRENT OF c
DEALLOCATE c
SELECT k, a FROM t WHERE k <> 2
----
k | a
0 | 150
