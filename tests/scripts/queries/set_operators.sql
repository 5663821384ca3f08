-- Source: the documentation of UNION, EXCEPT, INTERSECT and WITH, recordings of SQL Server in mirek/bitsql (fidelity-traps),
-- and the published probes of RyanLamansky/sql-server-simulator.
CREATE TABLE t (a int, s varchar(3))
INSERT t VALUES (1, 'x'), (1, 'x'), (2, 'y'), (NULL, NULL)
GO

-- NULLs are equal here, and the result is distinct.
SELECT a FROM t UNION SELECT 3 ORDER BY a
SELECT a, s FROM t INTERSECT SELECT * FROM (VALUES (NULL, NULL), (1, 'X'), (2, 'z')) v (a, s) ORDER BY 1
SELECT a FROM t EXCEPT SELECT 2 EXCEPT SELECT NULL
----
a
NULL
1
2
3
a | s
NULL | NULL
1 | x
a
1

-- INTERSECT binds tightest.
SELECT 1 AS n UNION SELECT 2 INTERSECT SELECT 3
----
n
1

-- @nullable
SELECT 1 AS n, 'a' AS s UNION ALL SELECT 2.5, N'bcd' ORDER BY n DESC
----
n numeric(2,1) not null | s nvarchar(3) not null
2.5 | bcd
1.0 | a

-- ORDER BY names the first query's columns, in any of their spellings.
SELECT x.a AS k, a + 1 FROM t x UNION SELECT 7, 0 ORDER BY a + 1 DESC, x.a OFFSET 0 ROWS FETCH NEXT 2 ROWS ONLY
----
k | ?
2 | 3
1 | 2

SELECT a FROM t UNION SELECT 1 ORDER BY s
----
Msg 104, Level 16, State 1: ORDER BY items must appear in the select list if the statement contains a UNION, INTERSECT or EXCEPT operator.

SELECT a FROM t UNION SELECT 1, 2
----
Msg 205, Level 16, State 1: All queries combined using a UNION, INTERSECT or EXCEPT operator must have an equal number of expressions in their target lists.

SELECT CAST('<a/>' AS xml) UNION SELECT '<b/>'
----
Msg 5335, Level 16, State 1: The data type xml cannot be used as an operand to the UNION, INTERSECT or EXCEPT operators because it is not comparable.

-- A CTE hides a table, sees the CTEs before it, and can be named twice.
WITH t (n) AS (SELECT 1 UNION ALL SELECT 2), u AS (SELECT n * 10 AS n FROM t) SELECT x.n + y.n AS total FROM u x, u y ORDER BY 1
----
total
20
30
30
40

WITH c AS (SELECT 1 AS n), c AS (SELECT 2 AS n) SELECT * FROM c
----
Msg 239, Level 16, State 1: Duplicate common table expression name 'c' was specified.

-- @nullable
WITH r (n, path) AS (
    SELECT 1, CAST('1' AS varchar(20)) UNION ALL SELECT 10, '10'
    UNION ALL SELECT n + 1, CAST(CONCAT(path, '/', n + 1) AS varchar(20)) FROM r WHERE n < 3
)
SELECT * FROM r ORDER BY n
----
n int null | path varchar(20) null
1 | 1
2 | 1/2
3 | 1/2/3
10 | 10

WITH r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r OPTION (MAXRECURSION 3)
----
n
1
2
3
4
Msg 530, Level 16, State 1: The statement terminated. The maximum recursion 3 has been exhausted before statement completion.

WITH r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 500) SELECT COUNT(*) AS n FROM r OPTION (MAXRECURSION 0)
----
n
500

WITH r (s) AS (SELECT 'a' UNION ALL SELECT s + 'a' FROM r) SELECT * FROM r
----
Msg 240, Level 16, State 1: Types don't match between the anchor and the recursive part in column "s" of recursive query "r".

WITH r (n) AS (SELECT n FROM r) SELECT * FROM r
----
Msg 252, Level 16, State 1: Recursive common table expression 'r' does not contain a top-level UNION ALL operator.

WITH r (n) AS (SELECT 1 UNION SELECT n FROM r) SELECT * FROM r
----
Msg 252, Level 16, State 1: Recursive common table expression 'r' does not contain a top-level UNION ALL operator.

WITH r (n) AS (SELECT n FROM r UNION ALL SELECT n FROM r) SELECT * FROM r
----
Msg 246, Level 16, State 1: No anchor member was specified for recursive query "r".

WITH r (n) AS (SELECT 1 UNION ALL SELECT n FROM r UNION ALL SELECT 2) SELECT * FROM r
----
Msg 247, Level 16, State 1: An anchor member was found in the recursive part of recursive query "r".

WITH r (n) AS (SELECT 1 UNION ALL SELECT x.n FROM r x, r y) SELECT * FROM r
----
Msg 253, Level 16, State 1: Recursive member of a common table expression 'r' has multiple recursive references.

WITH r (n) AS (SELECT 1 UNION ALL SELECT DISTINCT n FROM r) SELECT * FROM r
----
Msg 460, Level 16, State 1: DISTINCT operator is not allowed in the recursive part of a recursive common table expression 'r'.

WITH r (n) AS (SELECT 1 UNION ALL SELECT TOP (1) n FROM r) SELECT * FROM r
----
Msg 461, Level 16, State 1: The TOP or OFFSET operator is not allowed in the recursive part of a recursive common table expression 'r'.

WITH r (n) AS (SELECT 1 UNION ALL SELECT n FROM r LEFT JOIN t ON a = n) SELECT * FROM r
----
Msg 462, Level 16, State 1: Outer join is not allowed in the recursive part of a recursive common table expression 'r'.

WITH r (n) AS (SELECT 1 UNION ALL SELECT MAX(n) FROM r) SELECT * FROM r
----
Msg 467, Level 16, State 1: GROUP BY, HAVING, or aggregate functions are not allowed in the recursive part of a recursive common table expression 'r'.

WITH r (n) AS (SELECT 1 UNION ALL SELECT a FROM t WHERE a IN (SELECT n FROM r)) SELECT * FROM r
----
Msg 465, Level 16, State 1: Recursive references are not allowed in subqueries.

-- A window function in the recursive member sees the children of one row at a time.
WITH tree AS (SELECT * FROM (VALUES (1, NULL), (2, NULL), (3, 1), (4, 1), (5, 2)) v (id, parent)),
r AS (
    SELECT id, ROW_NUMBER() OVER (ORDER BY id) AS n FROM tree WHERE parent IS NULL
    UNION ALL SELECT tree.id, ROW_NUMBER() OVER (ORDER BY tree.id) FROM tree JOIN r ON tree.parent = r.id
)
SELECT * FROM r ORDER BY id
----
id | n
1 | 1
2 | 2
3 | 1
4 | 2
5 | 1
