-- Source: arithmetic. From 50,000 rows a table is scanned in slices on other threads, which must not show.
CREATE TABLE t (id int PRIMARY KEY, x int)
INSERT t SELECT IIF(value <= 50000, value, value * 1000), value % 10 FROM GENERATE_SERIES(-1999, 50010)
GO

SELECT COUNT(*) AS n, SUM(x) AS total FROM t WHERE x >= 0
----
n | total
50210 | 225045

-- The slices come in order, either way.
SELECT COUNT(*) AS descents FROM (SELECT id, LAG(id) OVER (ORDER BY id) AS before FROM t) pairs WHERE id <= before
----
descents
0

SELECT id FROM t ORDER BY id DESC OFFSET 52008 ROWS
----
id
-1998
-1999

-- A transaction's own changes are read too.
BEGIN TRAN; DELETE t WHERE id < 0; INSERT t VALUES (-5000, 7); SELECT SUM(x) AS total, COUNT(x) AS n FROM t; ROLLBACK
----
total | n
225052 | 50012

SELECT MAX(1 / (id - 40000)) AS m FROM t
----
m
Msg 8134, Level 16, State 1: Divide by zero error encountered.

-- Our own choice: the rows of a SELECT that assigns a variable see its value from before.
DECLARE @limit int = 5000, @n int = 0; SELECT @limit = 0, @n += 1 FROM t WHERE id + 0 <= @limit; SELECT @n AS n
----
n
7000
