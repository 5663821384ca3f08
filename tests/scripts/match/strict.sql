-- Source: our own choice of what strict mode refuses; the numbers are those that SQL Server gives for the same text.
-- @server --strict
CREATE TABLE N (k int) AS NODE
CREATE TABLE M (k int) AS NODE
CREATE TABLE E (w int) AS EDGE
GO

SELECT COUNT(b.k) WITHIN GROUP (GRAPH PATH) AS n FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2}))
----
n

-- @numbers
SELECT 1 FROM N a, E e, N b WHERE MATCH(a-(e)-b)
----
Msg 102

-- @numbers
SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)<1,2>))
----
Msg 102

-- @numbers
SELECT 1 FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,1}))
----
Msg 13943

-- @numbers
SELECT COUNT(b.*) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 102

-- @numbers
SELECT PRODUCT(b.k) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 13951

-- @numbers
SELECT (SELECT COUNT(*) FROM (SELECT a.k FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))) paths)
----
Msg 13957

-- @numbers
SELECT 1 FROM N a, E FOR PATH e, (SELECT k FROM N UNION ALL SELECT k FROM M) FOR PATH AS b, E f, N c
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+) AND LAST_NODE(b)-(f)->c)
----
Msg 13963

-- @numbers
SELECT PRODUCT(k) FROM N
----
Msg 195

-- @numbers
SET GRAPH_INTERNAL_COLUMNS ON
----
Msg 195
