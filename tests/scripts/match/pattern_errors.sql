-- Source: Microsoft's list of errors 13900 to 13971; states and the order of messages are from server output in public
-- posts and the published probes of RyanLamansky/sql-server-simulator.
CREATE TABLE N (k int) AS NODE
CREATE TABLE M (k int) AS NODE
CREATE TABLE E (w int) AS EDGE
CREATE TABLE plain (k int)
GO

SELECT 1 FROM N a, E e WHERE MATCH(a-(e)->missing)
----
Msg 13900, Level 16, State 1: Identifier 'missing' in a MATCH clause could not be bound.

-- An aliased table is known only by its alias.
SELECT 1 FROM N a, E x, N b WHERE MATCH(a-(E)->b)
----
Msg 13900, Level 16, State 1: Identifier 'E' in a MATCH clause could not be bound.

-- Every fault of the first bad hop is reported, the edge's first; later hops are not reached.
SELECT 1 FROM plain a, N e, E b WHERE MATCH(a-(e)->b-(missing)->a)
----
Msg 13902, Level 16, State 1: Identifier 'e' in a MATCH clause is not an edge table or an alias for an edge table.
Msg 13901, Level 16, State 1: Identifier 'a' in a MATCH clause is not a node table or an alias for a node table.
Msg 13901, Level 16, State 1: Identifier 'b' in a MATCH clause is not a node table or an alias for a node table.

SELECT 1 FROM N a, E e, N b WHERE MATCH(a-(e)->b) AND MATCH(b-(e)->a)
----
Msg 13903, Level 16, State 1: Edge table 'e' used in more than one MATCH pattern.

SELECT 1 FROM N a, E e, N b WHERE MATCH(a-(e)->b) OR a.k = 1
----
Msg 13905, Level 16, State 1: A MATCH clause may not be directly combined with other expressions using OR or NOT.

SELECT 1 FROM N a, E e, N b WHERE NOT MATCH(a-(e)->b)
----
Msg 13905, Level 16, State 1: A MATCH clause may not be directly combined with other expressions using OR or NOT.

SELECT 1 FROM N a CROSS JOIN E e CROSS JOIN N b WHERE MATCH(a-(e)->b)
----
Msg 13920, Level 16, State 1: Identifier 'e' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.
Msg 13920, Level 16, State 1: Identifier 'a' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.
Msg 13920, Level 16, State 1: Identifier 'b' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.

SELECT 1 FROM N a, E e, N b JOIN plain p ON p.k = b.k WHERE MATCH(a-(e)->b)
----
Msg 13920, Level 16, State 1: Identifier 'b' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.

SELECT 1 FROM N a JOIN E e ON MATCH(a-(e)->a)
----
Msg 13920, Level 16, State 1: Identifier 'e' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.
Msg 13920, Level 16, State 1: Identifier 'a' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.
Msg 13920, Level 16, State 1: Identifier 'a' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.

SELECT 1 FROM N a CROSS APPLY (SELECT 1 AS one FROM E e, N b WHERE MATCH(a-(e)->b)) x
----
Msg 13920, Level 16, State 1: Identifier 'a' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.

SELECT 1 FROM N a, E e, plain p CROSS APPLY (SELECT * FROM N) b WHERE MATCH(a-(e)->b)
----
Msg 13920, Level 16, State 3: Identifier 'b' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.

-- Syntax errors.
-- @numbers
SELECT 1 FROM N a, E e, N b HAVING MATCH(a-(e)->b)
----
Msg 102

-- @numbers
SELECT MATCH(a-(e)->b) FROM N a, E e, N b
----
Msg 102

-- @numbers
SELECT 1 FROM dbo.N, E e, N b WHERE MATCH(dbo.N-(e)->b)
----
Msg 102

-- @numbers
SELECT 1 FROM N a, E e, N b WHERE MATCH(a<-(e)->b)
----
Msg 102

-- @numbers
SELECT 1 FROM N a, N b WHERE MATCH(a->b)
----
Msg 102

-- @numbers
SELECT 1 FROM N a, E e, E f, N b WHERE MATCH(a-(e)->b OR b-(f)->a)
----
Msg 156

-- They are compile errors, so nothing in the batch runs.
PRINT 'not reached'
SELECT 1 FROM N a WHERE MATCH(a-(e)->a)
----
Msg 13900, Level 16, State 1: Identifier 'e' in a MATCH clause could not be bound.

-- FOR PATH.
SELECT 1 FROM N a, E e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 13948, Level 16, State 1: The table name or alias 'e' must be marked as FOR PATH to be used in the recursive section of a SHORTEST_PATH clause.

SELECT 1 FROM N a, E FOR PATH e, N b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 13948, Level 16, State 1: The table name or alias 'b' must be marked as FOR PATH to be used in the recursive section of a SHORTEST_PATH clause.

SELECT 1 FROM N a, E e, N b, M FOR PATH, N FOR PATH unused WHERE MATCH(a-(e)->b)
----
Msg 13949, Level 16, State 1: The table name or alias 'M' was marked as FOR PATH but was not used in the recursive section of a SHORTEST_PATH clause.
Msg 13949, Level 16, State 2: The table name or alias 'unused' was marked as FOR PATH but was not used in the recursive section of a SHORTEST_PATH clause.

SELECT 1 FROM N a, E FOR PATH e, E FOR PATH f, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b-(f)->b)+))
----
Msg 13950, Level 16, State 1: Node table name or alias 'b' was used more than once in a SHORTEST_PATH recursive section.

SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b, E f, N c WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+) AND b-(f)->c)
----
Msg 13906, Level 16, State 1: Node table name or alias 'b' marked as FOR PATH cannot be used outside the recursive section of a SHORTEST_PATH clause except in a LAST_NODE function.

SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b, E FOR PATH f, N FOR PATH c
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+) AND SHORTEST_PATH(b(-(f)->c)+))
----
Msg 13965, Level 16, State 1: The table name or alias 'b' must use the LAST_NODE function to reference the last node in a shortest_path expression.

-- One error for each use: ORDER BY, then WHERE, then the select list.
SELECT b.k FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND e.w = 1 ORDER BY b.$node_id
----
Msg 13961, Level 16, State 1: The alias or identifier 'b.$node_id' cannot be used in the select list, order by, group by, or having context.
Msg 13961, Level 16, State 1: The alias or identifier 'e.w' cannot be used in the select list, order by, group by, or having context.
Msg 13961, Level 16, State 1: The alias or identifier 'b.k' cannot be used in the select list, order by, group by, or having context.

-- Bounds.
SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b){2,3}))
----
Msg 13942, Level 15, State 2: The initial recursive quantifier must be 1: {1, ... }.

SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,0}))
----
Msg 13943, Level 15, State 1: The final recursive quantifier must be greater than the initial recursive quantifier.

-- @numbers
SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,3000000000}))
----
Msg 102

-- @numbers
SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)*))
----
Msg 102

-- LAST_NODE of what ends no path, in each position.
SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(LAST_NODE(a)(-(e)->b)+))
----
Msg 13962, Level 16, State 2: The alias or identifier 'a' is not the last node in a shortest path pattern. Only the last node in the path can be used with LAST_NODE().

SELECT 1 FROM N a, E e, N b WHERE MATCH(LAST_NODE(a)-(e)->b)
----
Msg 13962, Level 16, State 4: The alias or identifier 'a' is not the last node in a shortest path pattern. Only the last node in the path can be used with LAST_NODE().

SELECT 1 FROM N a, E e, N b WHERE MATCH(a-(e)->LAST_NODE(b))
----
Msg 13962, Level 16, State 5: The alias or identifier 'b' is not the last node in a shortest path pattern. Only the last node in the path can be used with LAST_NODE().

SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+) AND LAST_NODE(a) = LAST_NODE(b))
----
Msg 13962, Level 16, State 6: The alias or identifier 'a' is not the last node in a shortest path pattern. Only the last node in the path can be used with LAST_NODE().

SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+) AND LAST_NODE(b) = LAST_NODE(a))
----
Msg 13965, Level 16, State 7: The table name or alias 'a' must use the LAST_NODE function to reference the last node in a shortest_path expression.

SELECT 1 FROM E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(LAST_NODE(b)(-(e)->b)+))
----
Msg 13962, Level 16, State 2: The alias or identifier 'b' is not the last node in a shortest path pattern. Only the last node in the path can be used with LAST_NODE().

SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b, E FOR PATH f, M FOR PATH c
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+) AND SHORTEST_PATH(a(-(f)->c)+) AND LAST_NODE(b) = LAST_NODE(c))
----
Msg 13964, Level 16, State 2: The two aliases 'b' and 'c' refer to different underlying objects in a LAST_NODE equality expression.

-- Path aggregates.
SELECT STDEV(b.k) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 13951, Level 16, State 1: Aggregate function 'STDEV' is not supported with WITHIN GROUP (GRAPH PATH).

SELECT SUM(a.k) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 13952, Level 16, State 2: No columns in the aggregate 'SUM' WITHIN GROUP(GRAPH PATH) reference a recursive path.

SELECT SUM(k) WITHIN GROUP (GRAPH PATH) FROM N
----
Msg 13952, Level 16, State 2: No columns in the aggregate 'SUM' WITHIN GROUP(GRAPH PATH) reference a recursive path.

SELECT SUM(b.k + a.k) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 13954, Level 16, State 1: Identifier 'a.k' in aggregate 'SUM' WITHIN GROUP(GRAPH PATH) is not referencing a recursive path and cannot be used.

SELECT SUM(b.k + c.k) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b, E FOR PATH f, N FOR PATH c
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+) AND SHORTEST_PATH(a(-(f)->c)+))
----
Msg 13953, Level 16, State 1: Columns in the aggregate 'SUM' WITHIN GROUP(GRAPH PATH) reference more than one recursive path.

-- The documentation calls this an error and gives no number.
SELECT LAST_VALUE(e.w) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 13962, Level 16, State 1: The alias or identifier 'e' is not the last node in a shortest path pattern. Only the last node in the path can be used with LAST_NODE().

-- @numbers
SELECT COUNT(*) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 102

-- @numbers
SELECT COUNT(DISTINCT b.k) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 102

-- @numbers
SELECT a.k, SUM(b.k) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) GROUP BY a.k
----
Msg 8120

-- A step's condition and cost, which are our extensions, read only that step.
SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b WHERE b.k > a.k)+))
----
Msg 13954, Level 16, State 1: Identifier 'a.k' in the WHERE of a recursive path is not referencing that path and cannot be used.

SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+ COST CONCAT(e.w, 'x')))
----
Msg 8117, Level 16, State 1: Operand data type varchar is invalid for COST operator.

-- Where a path may not stand.
SELECT (SELECT COUNT(*) FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)))
----
Msg 13957, Level 16, State 2: Recursive MATCH queries cannot be used in subqueries.

SELECT 1 FROM plain CROSS APPLY (SELECT a.k FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))) x
----
Msg 13956, Level 16, State 1: Recursive MATCH queries cannot be used on the right side of APPLY.

CREATE FUNCTION f () RETURNS TABLE AS RETURN
SELECT a.k FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 13955, Level 16, State 1: Recursive MATCH queries cannot be used in a table-valued function.

-- SQL Server drops a path under NOT and gives a cross product; we refuse it.
SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE NOT MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 13905, Level 16, State 1: A MATCH clause may not be directly combined with other expressions using OR or NOT.

-- MERGE.
MERGE E USING (N a LEFT JOIN N b ON a.k = b.k) ON MATCH(a-(E)->b) WHEN MATCHED THEN DELETE;
----
Msg 13920, Level 16, State 1: Identifier 'b' in a MATCH clause is used with a JOIN clause or APPLY operator. JOIN and APPLY are not supported with MATCH clauses.

MERGE E USING (N a CROSS JOIN (SELECT * FROM N) b) ON MATCH(a-(E)->b) WHEN MATCHED THEN DELETE;
----
Msg 13947, Level 16, State 1: Merge statements containing a MATCH clause do not support derived tables or views in the MATCH clause.

-- A FOR PATH edge is no use in a fixed hop.
SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND EXISTS (SELECT 1 FROM N c WHERE MATCH(a-(e)->c))
----
Msg 13949, Level 16, State 2: The table name or alias 'e' was marked as FOR PATH but was not used in the recursive section of a SHORTEST_PATH clause.
