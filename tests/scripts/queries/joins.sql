-- Source: the documentation of FROM, PIVOT and UNPIVOT, and recordings of SQL Server in mirek/bitsql (analytic).
CREATE TABLE l (k int, x varchar(5))
CREATE TABLE r (k int, y varchar(5))
INSERT l VALUES (1, 'a'), (2, 'b'), (NULL, 'c')
INSERT r VALUES (2, 'p'), (2, 'q'), (3, 'r')
GO

SELECT x, y FROM l JOIN r ON l.k = r.k ORDER BY y
SELECT x, y FROM l LEFT JOIN r ON l.k = r.k AND y = 'p' ORDER BY x
SELECT * FROM l RIGHT HASH JOIN r ON l.k = r.k ORDER BY y
SELECT x, y FROM l FULL JOIN r ON l.k = r.k ORDER BY x, y
SELECT COUNT(*) AS n FROM l CROSS JOIN r
----
x | y
b | p
b | q
x | y
a | NULL
b | p
c | NULL
k | x | k | y
2 | b | 2 | p
2 | b | 2 | q
NULL | NULL | 3 | r
x | y
NULL | r
a | NULL
b | p
b | q
c | NULL
n
9

-- A constant from the padded side is NULL where there is no match.
SELECT x, one FROM l LEFT JOIN (SELECT DISTINCT k, 1 AS one FROM r) d ON d.k = l.k ORDER BY x
----
x | one
a | NULL
b | 1
c | NULL

-- Joins nest by where their ON stands.
SELECT a.x, y, b.x FROM l a LEFT JOIN r JOIN l b ON b.k = r.k AND y = 'q' ON a.k = r.k ORDER BY 1
----
x | y | x
a | NULL | NULL
b | q | b
c | NULL | NULL

SELECT x, y FROM l CROSS APPLY (SELECT TOP (1) y FROM r WHERE r.k >= l.k ORDER BY y DESC) top1 ORDER BY x
SELECT x, echo FROM l OUTER APPLY (SELECT l.x AS echo WHERE l.k = 1) e ORDER BY x
SELECT v FROM l CROSS APPLY (VALUES (k), (k * 10)) m (v) WHERE x = 'b' ORDER BY v
SELECT x, value FROM l CROSS APPLY STRING_SPLIT(x + ',z', ',') WHERE k = 1 ORDER BY value
----
x | y
a | r
b | r
x | echo
a | a
b | NULL
c | NULL
v
2
20
x | value
a | a
a | z

-- ON sees only its own join, and a derived table none of its siblings.
SELECT 1 FROM l a, l b JOIN r ON r.k = a.k
----
Msg 4104, Level 16, State 1: The multi-part identifier "a.k" could not be bound.

SELECT 1 FROM l, (SELECT l.k AS k) d
----
Msg 4104, Level 16, State 1: The multi-part identifier "l.k" could not be bound.

CREATE TABLE sales (region varchar(5) NOT NULL, quarter int, amount decimal(6, 2))
INSERT sales VALUES ('east', 1, 10), ('east', 1, 5), ('east', 2, 1), ('west', 2, 7)
GO

-- PIVOT groups by the other columns, and gives no warning for the NULLs that it makes.
-- @nullable
SELECT * FROM sales PIVOT (SUM(amount) FOR quarter IN ([1], [2], [3])) p
SELECT * FROM (SELECT region, quarter FROM sales) s PIVOT (COUNT(quarter) FOR region IN (EAST, north)) p
SELECT * FROM (SELECT region, quarter FROM sales WHERE 1 = 0) s PIVOT (COUNT(quarter) FOR region IN (east)) p
----
region varchar(5) not null | 1 decimal(38,2) null | 2 decimal(38,2) null | 3 decimal(38,2) null
east | 15.00 | 1.00 | NULL
west | NULL | 7.00 | NULL
EAST int null | north int null
3 | 0
east int null

SELECT * FROM sales PIVOT (SUM(amount) FOR quarter IN (abc)) p
----
Msg 8114, Level 16, State 1: Error converting data type nvarchar to int.
Msg 473, Level 16, State 1: The incorrect value "abc" is supplied in the PIVOT operator.

SELECT * FROM sales PIVOT (SUM(amount) FOR quarter IN ([1], [1])) p
----
Msg 8156, Level 16, State 1: The column '1' was specified multiple times for 'p'.

-- UNPIVOT drops NULLs, and spells names as the source does.
-- @types
SELECT * FROM (VALUES (1, 10, NULL), (2, 30, 40)) v (id, q1, q2) UNPIVOT (amount FOR quarter IN (Q1, Q2)) u
----
id int | amount int | quarter nvarchar(128)
1 | 10 | q1
2 | 30 | q1
2 | 40 | q2

SELECT * FROM (VALUES (1, 'a')) v (a, b) UNPIVOT (x FOR y IN (a, b)) u
----
Msg 8167, Level 16, State 1: The type of column "b" conflicts with the type of other columns specified in the UNPIVOT list.

SELECT * FROM (VALUES (1, 2)) v (a, b) UNPIVOT (x FOR y IN (a, a)) u
----
Msg 277, Level 16, State 1: The column "a" is specified multiple times in the column list of the UNPIVOT operator.
