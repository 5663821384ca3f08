-- Source: the documentation of ORDER BY and TOP, and the published probes of RyanLamansky/sql-server-simulator.
CREATE TABLE t (a int, b int)
INSERT t VALUES (1, 30), (2, 20), (3, 20), (NULL, 0)
GO

-- A bare name is first an alias; inside an expression or with a prefix it is a column.
SELECT b AS a FROM t WHERE a < 3 ORDER BY a
SELECT b AS a FROM t WHERE a < 3 ORDER BY a + 0
SELECT b AS a FROM t WHERE a < 3 ORDER BY t.a
SELECT a FROM t ORDER BY b DESC, 1 DESC
SELECT DISTINCT b AS x FROM t ORDER BY t.b
----
a
20
30
a
30
20
a
30
20
a
1
3
2
NULL
x
0
20
30

SELECT TOP (2) WITH TIES b FROM t ORDER BY b DESC
SELECT TOP 30 PERCENT a FROM t ORDER BY a
DECLARE @skip int = 1, @take bigint = 2
SELECT a FROM t ORDER BY a OFFSET @skip ROWS FETCH NEXT @take ROWS ONLY
SELECT TOP (SELECT MIN(a) FROM t) a FROM t ORDER BY a DESC
----
b
30
20
20
a
NULL
1
a
1
2
a
3
Msg 8153, Level 0, State 1: Warning: Null value is eliminated by an aggregate or other SET operation.

-- The select list is evaluated only for the rows that are kept.
SELECT TOP (1) 60 / b AS q FROM t ORDER BY b DESC
----
q
2

SELECT a FROM t ORDER BY 2
----
Msg 108, Level 16, State 1: The ORDER BY position number 2 is out of range of the number of items in the select list.

SELECT a FROM t ORDER BY 1 + 0
----
Msg 408, Level 16, State 1: A constant expression was encountered in the ORDER BY list, position 1.

DECLARE @v int SELECT a FROM t ORDER BY @v
----
Msg 1008, Level 15, State 1: The SELECT item identified by the ORDER BY number 1 contains a variable as part of the expression identifying a column position. Variables are only allowed when ordering by an expression referencing a column name.

SELECT a FROM t ORDER BY a, t.a
----
Msg 169, Level 15, State 1: A column has been specified more than once in the order by list. Columns in the order by list must be unique.

SELECT a, b AS a FROM t ORDER BY a
----
Msg 209, Level 16, State 1: Ambiguous column name 'a'.

SELECT a AS x FROM t ORDER BY x + 1
----
Msg 207, Level 16, State 1: Invalid column name 'x'.

SELECT DISTINCT a FROM t ORDER BY b
----
Msg 145, Level 15, State 1: ORDER BY items must appear in the select list if SELECT DISTINCT is specified.

SELECT TOP (1) WITH TIES a FROM t
----
Msg 1062, Level 15, State 1: The TOP N WITH TIES clause is not allowed without a corresponding ORDER BY clause.

SELECT TOP (-1) a FROM t
----
Msg 127, Level 15, State 1: A TOP N or FETCH rowcount value may not be negative.

SELECT TOP (1.5) a FROM t
----
Msg 1060, Level 15, State 1: The number of rows provided for a TOP or FETCH clauses row count parameter must be an integer.

SELECT TOP (a) a FROM t
----
Msg 4115, Level 15, State 1: The reference to column "a" is not allowed in an argument to a TOP, OFFSET, or FETCH clause. Only references to columns at an outer scope or standalone expressions and subqueries are allowed here.

-- @numbers
SELECT TOP (1) a FROM t ORDER BY a OFFSET 1 ROWS
----
Msg 10741
