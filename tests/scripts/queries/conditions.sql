-- Source: the documentation of IN, ANY, ALL, BETWEEN, LIKE, SET ANSI_NULLS and collation precedence.
CREATE TABLE t (a int, s varchar(10))
INSERT t VALUES (1, '1'), (2, '02'), (NULL, NULL)
GO

-- NULL in a list or a subquery makes NOT IN unknown; an empty subquery settles ANY and ALL.
SELECT COUNT(*) AS n FROM t WHERE a NOT IN (1, NULL)
SELECT COUNT(*) AS n FROM t WHERE 5 NOT IN (SELECT a FROM t)
SELECT COUNT(*) AS n FROM t WHERE a > ALL (SELECT a FROM t WHERE 1 = 0)
SELECT a FROM t WHERE a >= ALL (SELECT a FROM t WHERE a IS NOT NULL)
SELECT a FROM t WHERE a < SOME (SELECT a FROM t)
----
n
0
n
0
n
3
a
2
a
1

-- Each item of a list is compared on its own terms.
SELECT a FROM t WHERE s IN ('2', 1) ORDER BY a
SELECT a FROM t WHERE s IN ('1', 2) ORDER BY a
----
a
1
a
1
2

SELECT a FROM t WHERE a IS DISTINCT FROM 1 ORDER BY a
SELECT a FROM t WHERE (SELECT MAX(x.a) FROM t x WHERE x.a <= t.a) BETWEEN 2 AND 3
SELECT a FROM t WHERE a LIKE '[2-9]'
SELECT CASE (SELECT MAX(a) FROM t) WHEN 1 THEN 'one' WHEN 2 THEN 'two' END AS most
----
a
NULL
2
a
2
a
2
most
two
Msg 8153, Level 0, State 1: Warning: Null value is eliminated by an aggregate or other SET operation.

-- A comparison with NULL does not evaluate its other side.
SELECT COUNT(*) AS n FROM t WHERE NULL > a / 0
----
n
0

SELECT (SELECT a FROM t) AS several
----
several
Msg 512, Level 16, State 1: Subquery returned more than 1 value. This is not permitted when the subquery follows =, !=, <, <= , >, >= or when the subquery is used as an expression.

SELECT (SELECT a, s FROM t)
----
Msg 116, Level 16, State 1: Only one expression can be specified in the select list when the subquery is not introduced with EXISTS.

SELECT IIF(EXISTS (SELECT *), 1, 0) AS a, IIF(EXISTS (SELECT 1 / 0 FROM t), 1, 0) AS b
----
a | b
1 | 1

-- With ANSI_NULLS OFF, NULL equals a NULL literal or variable, but not another column's.
SET ANSI_NULLS OFF
GO

DECLARE @none int
SELECT (SELECT COUNT(*) FROM t WHERE a = NULL) AS literal, (SELECT COUNT(*) FROM t WHERE a <> NULL) AS unequal,
    (SELECT COUNT(*) FROM t WHERE a = @none) AS variable, (SELECT COUNT(*) FROM t WHERE a IN (1, NULL)) AS list,
    (SELECT COUNT(*) FROM t x, t y WHERE x.a = y.a) AS columns
----
literal | unequal | variable | list | columns
1 | 2 | 1 | 2 | 2

CREATE VIEW nulls AS SELECT COUNT(*) AS n FROM t WHERE a = NULL
GO

-- A view keeps the setting that it was created under.
SET ANSI_NULLS ON
SELECT n FROM nulls
----
n
1

SET CONCAT_NULL_YIELDS_NULL OFF
GO

SELECT 'a' + s AS joined, s + s AS both_null FROM t WHERE a IS NULL
----
joined | both_null
a | NULL

DECLARE @none varchar(5), @bytes varbinary(2)
SELECT @none + (SELECT s FROM t WHERE a IS NULL) AS both_null, @none + (SELECT MAX('b') FROM t) AS joined,
    @bytes + 0x01 AS bytes, @none + N'é' + @none AS wide, LEN(REPLICATE('x', 8000) + @none + 'y') AS cut
----
both_null | joined | bytes | wide | cut
NULL | b | 0x01 | é | 8000

-- The NULLs of an outer join pass a filter on their concatenation.
SELECT COUNT(*) AS n FROM (VALUES (1)) AS one(k) LEFT JOIN t ON t.a = -99 WHERE t.s + 'z' = 'z'
----
n
1

-- Collation precedence: COLLATE, then a column, then a literal.
CREATE TABLE c (cs varchar(5) COLLATE Latin1_General_CS_AS, ci varchar(5) COLLATE Latin1_General_CI_AS)
INSERT c VALUES ('a', 'A')
GO

SELECT IIF(cs = 'A', 1, 0) AS a, IIF(ci = 'a', 1, 0) AS b, IIF(cs = ci COLLATE Latin1_General_CI_AS, 1, 0) AS c,
    IIF(UPPER(cs) = 'a', 1, 0) AS d, CHARINDEX('A', cs) AS e, (cs + ci) COLLATE DATABASE_DEFAULT AS f
FROM c
----
a | b | c | d | e | f
0 | 1 | 1 | 0 | 0 | aA

SELECT 1 FROM c WHERE cs = ci
----
Msg 468, Level 16, State 9: Cannot resolve the collation conflict between "Latin1_General_CI_AS" and "Latin1_General_CS_AS" in the equal to operation.

-- @numbers
SELECT cs + ci FROM c
----
Msg 451

SELECT cs FROM c UNION SELECT ci FROM c
----
Msg 468, Level 16, State 9: Cannot resolve the collation conflict between "Latin1_General_CI_AS" and "Latin1_General_CS_AS" in the UNION operation.

SELECT 1 WHERE 'a' COLLATE Latin1_General_CS_AS = 'a' COLLATE Latin1_General_CI_AS
----
Msg 468, Level 16, State 9: Cannot resolve the collation conflict between "Latin1_General_CI_AS" and "Latin1_General_CS_AS" in the equal to operation.

SELECT 1 COLLATE Latin1_General_CS_AS
----
Msg 447, Level 16, State 0: Expression type int is invalid for COLLATE clause.

-- A derived table passes on how firmly its column holds a collation.
SELECT IIF(cs = x, 1, 0) AS literal_gives_way FROM c, (SELECT 'A' AS x) d
----
literal_gives_way
0

SELECT 1 AS one, cs + ci FROM c
----
Msg 451, Level 16, State 1: Cannot resolve collation conflict between "Latin1_General_CI_AS" and "Latin1_General_CS_AS" in add operator occurring in SELECT statement column 2.

SELECT LEN(cs + ci) FROM c
----
Msg 4191, Level 16, State 9: Cannot resolve collation conflict for len operation.

-- With ANSI_NULLS OFF, IN a subquery is never unknown.
SET ANSI_NULLS OFF
GO

SELECT (SELECT COUNT(*) FROM t WHERE 5 NOT IN (SELECT a FROM t)) AS absent, (SELECT COUNT(*) FROM t WHERE a IN (SELECT a FROM t)) AS present,
    IIF(NULL IN (SELECT a FROM t), 1, 0) AS null_found
----
absent | present | null_found
3 | 3 | 1

-- A literal that takes a UTF-8 collation keeps all its characters.
DECLARE @u TABLE (v varchar(20) COLLATE Latin1_General_100_CI_AS_SC_UTF8)
INSERT @u VALUES ('ééé')
SELECT v + 'ééé' AS joined, COALESCE(NULLIF(v, 'ééé'), 'èèè') AS chosen FROM @u WHERE v = 'ééé' AND v LIKE 'ééé'
----
joined | chosen
éééééé | èèè
