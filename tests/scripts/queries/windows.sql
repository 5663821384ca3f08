-- Source: the documentation of OVER and WINDOW, and recordings of SQL Server in mirek/bitsql (analytic, batch-checks).
CREATE TABLE t (id int NOT NULL, g char(1), v int)
INSERT t VALUES (1, 'a', 10), (2, 'a', 10), (3, 'a', 40), (4, 'b', 5), (5, 'b', 7)
GO

-- @types
SELECT id, ROW_NUMBER() OVER (ORDER BY id DESC) AS n, RANK() OVER w AS r, DENSE_RANK() OVER w AS d, NTILE(2) OVER (ORDER BY id) AS half,
    PERCENT_RANK() OVER w AS p
FROM t WINDOW w AS (PARTITION BY g ORDER BY v) ORDER BY id
----
id int | n bigint | r bigint | d bigint | half bigint | p float
1 | 5 | 1 | 1 | 1 | 0.0
2 | 4 | 1 | 1 | 1 | 0.0
3 | 3 | 3 | 2 | 1 | 1.0
4 | 2 | 1 | 1 | 2 | 0.0
5 | 1 | 2 | 2 | 2 | 1.0

-- The default frame takes in the current row's peers.
SELECT id, SUM(v) OVER (p ORDER BY v) AS peers, SUM(v) OVER (p ORDER BY id ROWS UNBOUNDED PRECEDING) AS running,
    SUM(v) OVER p AS total, MAX(v) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 2 FOLLOWING) AS ahead
FROM t WINDOW p AS (PARTITION BY g) ORDER BY id
----
id | peers | running | total | ahead
1 | 20 | 10 | 60 | 40
2 | 20 | 20 | 60 | 40
3 | 60 | 60 | 60 | 7
4 | 5 | 5 | 12 | 7
5 | 12 | 12 | 12 | NULL

SELECT id, LAG(v) OVER (ORDER BY id) AS lag, LEAD(v, 2, '0') OVER (ORDER BY id) AS lead, FIRST_VALUE(v) OVER (PARTITION BY g ORDER BY id) AS first,
    LAST_VALUE(NULLIF(v, 5)) IGNORE NULLS OVER (ORDER BY id) AS last
FROM t ORDER BY id
----
id | lag | lead | first | last
1 | NULL | 40 | 10 | 10
2 | 10 | 5 | 10 | 10
3 | 10 | 7 | 10 | 40
4 | 40 | 0 | 5 | 40
5 | 5 | 0 | 5 | 7

-- @types
SELECT DISTINCT g, PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY v) OVER (PARTITION BY g) AS cont,
    PERCENTILE_DISC(0.5) WITHIN GROUP (ORDER BY v DESC) OVER (PARTITION BY g) AS disc
FROM t ORDER BY g
----
g char(1) | cont float | disc int
a | 10.0 | 10
b | 6.0 | 7

-- Windows run over groups.
SELECT g, SUM(SUM(v)) OVER () AS total, RANK() OVER (ORDER BY SUM(v)) AS r FROM t GROUP BY g ORDER BY g
SELECT COUNT(*) AS n FROM (SELECT ROW_NUMBER() OVER (ORDER BY (SELECT NULL)) AS r FROM t) x WHERE r <= 2
----
g | total | r
a | 72 | 2
b | 72 | 1
n
2

SELECT SUM(v) OVER () FROM t GROUP BY g
----
Msg 8120, Level 16, State 1: Column 't.v' is invalid in the select list because it is not contained in either an aggregate function or the GROUP BY clause.

SELECT id FROM t WHERE ROW_NUMBER() OVER (ORDER BY id) = 1
----
Msg 4108, Level 15, State 1: Windowed functions can only appear in the SELECT or ORDER BY clauses.

SELECT SUM(ROW_NUMBER() OVER (ORDER BY id)) OVER () FROM t
----
Msg 4109, Level 15, State 1: Windowed functions cannot be used in the context of another windowed function or aggregate.

SELECT ROW_NUMBER() OVER () FROM t
----
Msg 4112, Level 15, State 1: The function 'ROW_NUMBER' must have an OVER clause with ORDER BY.

SELECT LAG(v) FROM t
----
Msg 10753, Level 15, State 1: The function 'LAG' must have an OVER clause.

SELECT ROW_NUMBER(1) OVER (ORDER BY id) FROM t
----
Msg 4114, Level 15, State 1: The function 'ROW_NUMBER' takes exactly 0 argument(s).

SELECT ROW_NUMBER() OVER (ORDER BY 1) FROM t
----
Msg 5308, Level 16, State 1: Windowed functions, aggregates and NEXT VALUE FOR functions do not support integer indices as ORDER BY clause expressions.

SELECT ROW_NUMBER() OVER (ORDER BY 'x') FROM t
----
Msg 5309, Level 16, State 1: Windowed functions, aggregates and NEXT VALUE FOR functions do not support constants as ORDER BY clause expressions.

SELECT RANK() OVER (ORDER BY id ROWS UNBOUNDED PRECEDING) FROM t
----
Msg 10752, Level 15, State 3: The function 'RANK' may not have a window frame.

SELECT SUM(v) OVER (ORDER BY id RANGE 1 PRECEDING) FROM t
----
Msg 4194, Level 16, State 1: RANGE is only supported with UNBOUNDED and CURRENT ROW window frame delimiters.

-- @numbers
SELECT SUM(v) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND 1 PRECEDING) FROM t
----
Msg 4193

SELECT COUNT(DISTINCT v) OVER () FROM t
----
Msg 10759, Level 15, State 1: Use of DISTINCT is not allowed with the OVER clause.

SELECT SUM(v) OVER nope FROM t
----
Msg 5362, Level 15, State 3: Window 'nope' is undefined.

SELECT SUM(v) OVER (w ORDER BY id) FROM t WINDOW w AS (ORDER BY v)
----
Msg 4123, Level 15, State 2: Window element in OVER clause can not also be specified in WINDOW clause.

SELECT SUM(v) OVER x FROM t WINDOW x AS (y), y AS (x)
----
Msg 5365, Level 15, State 1: Cyclic window references are not permitted.

SELECT LAG(v) OVER w FROM t WINDOW w AS (PARTITION BY g)
----
Msg 5366, Level 15, State 2: The function 'lag' must have an OVER clause or a WINDOW with ORDER BY.

-- @numbers
SELECT SUM(v) OVER x FROM t WINDOW w AS (ORDER BY v), x AS (w ORDER BY id)
----
Msg 5367
