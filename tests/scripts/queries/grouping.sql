-- Source: the documentation of GROUP BY and GROUPING, recordings of SQL Server in mirek/bitsql (fidelity-traps), and the
-- published probes of RyanLamansky/sql-server-simulator.
CREATE TABLE t (a int NOT NULL, b char(1) NOT NULL, v int NOT NULL)
INSERT t VALUES (1, 'x', 10), (1, 'y', 20), (2, 'x', 30), (2, 'x', 30)
GO

SELECT a, COUNT(*) AS n, COUNT(DISTINCT v) AS d, SUM(v) AS s FROM t GROUP BY a HAVING SUM(v) > 1 ORDER BY SUM(v) DESC
SELECT (a + 1) * 2 AS doubled FROM t AS x GROUP BY x.a + 1 ORDER BY 1
SELECT a, STRING_AGG(b, '') WITHIN GROUP (ORDER BY v DESC) AS bs FROM t GROUP BY a ORDER BY a
SELECT a, (SELECT COUNT(*) FROM t x WHERE x.a <= t.a) AS so_far FROM t GROUP BY a ORDER BY a
----
a | n | d | s
2 | 2 | 1 | 60
1 | 2 | 2 | 30
doubled
4
6
a | bs
1 | yx
2 | xx
a | so_far
1 | 2
2 | 4

-- With no GROUP BY there is one group even of no rows; the empty grouping set gives none.
SELECT COUNT(*) AS n FROM t WHERE 1 = 0
SELECT COUNT(*) AS n FROM t WHERE 1 = 0 GROUP BY ()
SELECT 1 AS one FROM t HAVING 1 = 1
SELECT COUNT(*) AS n
----
n
0
n
one
1
n
1

-- Subtotals follow their details.
-- @nullable
SELECT a, b, SUM(v) AS s, GROUPING(b) AS g, GROUPING_ID(a, b) AS id FROM t GROUP BY ROLLUP (a, b)
----
a int null | b char(1) null | s int null | g tinyint not null | id int not null
1 | x | 10 | 0 | 0
1 | y | 20 | 0 | 0
1 | NULL | 30 | 1 | 1
2 | x | 60 | 0 | 0
2 | NULL | 60 | 1 | 1
NULL | NULL | 90 | 1 | 3

SELECT a, b, SUM(v) AS s FROM t GROUP BY a, b WITH CUBE HAVING GROUPING(a) = 1 ORDER BY b
SELECT a, b, COUNT(*) AS n FROM t GROUP BY GROUPING SETS ((a), (a), (b, a)) HAVING a = 2 ORDER BY b
----
a | b | s
NULL | NULL | 90
NULL | x | 70
NULL | y | 20
a | b | n
2 | NULL | 2
2 | NULL | 2
2 | x | 2

-- An aggregate of outer columns belongs to the outer query.
SELECT (SELECT MAX(t.v)) AS most FROM t
SELECT a, (SELECT MAX(x) FROM (VALUES (MIN(v)), (AVG(v))) g (x)) AS greater FROM t GROUP BY a ORDER BY a
SELECT a FROM t GROUP BY a HAVING EXISTS (SELECT 1 FROM t x WHERE x.v = SUM(t.v))
----
most
30
a | greater
1 | 15
2 | 30
a
1

SELECT (SELECT SUM(x.v + t.v) FROM t x) FROM t
----
Msg 8124, Level 16, State 1: Multiple columns are specified in an aggregated expression containing an outer reference. If an expression being aggregated contains an outer reference, then that outer reference must be the only column referenced in the expression.

SELECT a, b FROM dbo.t AS x GROUP BY a
----
Msg 8120, Level 16, State 1: Column 'dbo.t.b' is invalid in the select list because it is not contained in either an aggregate function or the GROUP BY clause.

SELECT 1 + a FROM t GROUP BY a + 1
----
Msg 8120, Level 16, State 1: Column 't.a' is invalid in the select list because it is not contained in either an aggregate function or the GROUP BY clause.

SELECT a FROM t GROUP BY a HAVING v > 1
----
Msg 8121, Level 16, State 1: Column 't.v' is invalid in the HAVING clause because it is not contained in either an aggregate function or the GROUP BY clause.

SELECT a FROM t GROUP BY a ORDER BY v
----
Msg 8127, Level 16, State 1: Column "t.v" is invalid in the ORDER BY clause because it is not contained in either an aggregate function or the GROUP BY clause.

SELECT (SELECT t.v) FROM t GROUP BY a
----
Msg 8120, Level 16, State 1: Column 't.v' is invalid in the select list because it is not contained in either an aggregate function or the GROUP BY clause.

SELECT a FROM t WHERE SUM(v) > 1
----
Msg 147, Level 15, State 1: An aggregate may not appear in the WHERE clause unless it is in a subquery contained in a HAVING clause or a select list, and the column being aggregated is an outer reference.

SELECT SUM(MAX(v)) FROM t
----
Msg 130, Level 15, State 1: Cannot perform an aggregate function on an expression containing an aggregate or a subquery.

SELECT SUM((SELECT 1)) FROM t
----
Msg 130, Level 15, State 1: Cannot perform an aggregate function on an expression containing an aggregate or a subquery.

SELECT 1 FROM t GROUP BY 1
----
Msg 164, Level 15, State 1: Each GROUP BY expression must contain at least one column that is not an outer reference.

SELECT 1 FROM t GROUP BY SUM(a)
----
Msg 144, Level 15, State 1: Cannot use an aggregate or a subquery in an expression used for the group by list of a GROUP BY clause.

SELECT GROUPING(b) FROM t GROUP BY ROLLUP (a)
----
Msg 8161, Level 16, State 1: Argument 1 of the GROUPING function does not match any of the expressions in the GROUP BY clause.

SELECT STRING_AGG(b, b) FROM t
----
Msg 8733, Level 16, State 1: Separator parameter for STRING_AGG must be a string literal or variable.

-- What constants put out of reach need not be grouped.
SELECT COALESCE(NULLIF(a, 1), 52, v) AS c, CASE WHEN a = 1 THEN 0 WHEN 1 = 0 THEN v WHEN 1 = 1 THEN 9 ELSE v END AS d
FROM t GROUP BY a ORDER BY a
----
c | d
52 | 0
2 | 9

SELECT STRING_AGG(b, '') WITHIN GROUP (ORDER BY v), STRING_AGG(b, '') WITHIN GROUP (ORDER BY a) FROM t
----
Msg 8711, Level 16, State 1: Multiple ordered aggregate functions in the same scope have mutually incompatible orderings.

SELECT APPROX_PERCENTILE_DISC(0.25) WITHIN GROUP (ORDER BY v) AS low FROM t
SELECT APPROX_PERCENTILE_DISC(0.25) WITHIN GROUP (ORDER BY v DESC) AS high FROM t
----
low
10
high
30
