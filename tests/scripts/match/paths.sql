-- Source: Microsoft's SHORTEST_PATH page, the printed results of Louis Davidson's Practical Graph Structures scripts, and
-- the published probes of RyanLamansky/sql-server-simulator, whose test graph this is.
CREATE TABLE N (name varchar(10) NOT NULL) AS NODE
CREATE TABLE E (w int) AS EDGE
INSERT N VALUES ('a'), ('b'), ('c'), ('d'), ('e'), ('f')
INSERT E SELECT x.$node_id, y.$node_id, v.w
FROM (VALUES ('a', 'b', 1), ('b', 'c', 2), ('c', 'd', 3), ('a', 'c', 4), ('d', 'a', 5), ('e', 'f', 6)) v (x, y, w)
JOIN N x ON x.name = v.x JOIN N y ON y.name = v.y ORDER BY v.w
GO

-- The anchor is not marked as visited, so a cycle brings it back.
SELECT STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+)) AND a.name = 'a' ORDER BY path
----
path
b
c
c,d
c,d,a

SELECT COUNT(*) AS paths FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+))
----
paths
17

-- The other three forms.
SELECT STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS forwards
FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH((n<-(e)-){1,2}a)) AND a.name = 'b' ORDER BY 1
SELECT STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS backwards
FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(<-(e)-n){1,2})) AND a.name = 'b' ORDER BY 1
SELECT STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS backwards
FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH((n-(e)->){1,2}a)) AND a.name = 'b' ORDER BY 1
----
forwards
c
c,d
backwards
a
a,d
backwards
a
a,d

-- Result types. Any expression over one path will do, and results mix with the anchor's columns.
-- @types
SELECT a.name + ':' + STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS path,
    STRING_AGG(e.w, '+') WITHIN GROUP (GRAPH PATH) AS weights,
    COUNT(NULLIF(e.w, 3)) WITHIN GROUP (GRAPH PATH) AS counted, COUNT(e.*) WITHIN GROUP (GRAPH PATH) AS steps,
    SUM(e.w * LEN(n.name)) WITHIN GROUP (GRAPH PATH) AS total, AVG(e.w) WITHIN GROUP (GRAPH PATH) AS mean,
    AVG(CAST(e.w AS decimal(5, 2))) WITHIN GROUP (GRAPH PATH) AS exact,
    MIN(n.name) WITHIN GROUP (GRAPH PATH) AS least, MAX(e.w) WITHIN GROUP (GRAPH PATH) AS most
FROM N a, E FOR PATH e, N FOR PATH n
WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+)) AND a.name = 'a' AND LAST_VALUE(n.name) WITHIN GROUP (GRAPH PATH) = 'd'
----
path varchar(8000) | weights nvarchar(4000) | counted int | steps int | total int | mean int | exact decimal(38,6) | least varchar(10) | most int
a:c,d | 4+3 | 1 | 2 | 7 | 3 | 3.500000 | c | 4

SELECT LAST_VALUE(n.$node_id) WITHIN GROUP (GRAPH PATH) AS node, LAST_VALUE(e.$from_id) WITHIN GROUP (GRAPH PATH) AS before
FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+)) AND a.name = 'e'
----
node | before
{"type":"node","schema":"dbo","table":"N","id":5} | {"type":"node","schema":"dbo","table":"N","id":4}

-- * leaves out the FOR PATH sources, and with no MATCH the marker is ignored.
SELECT * FROM (SELECT name FROM N) a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+)) AND a.name = 'e'
SELECT w FROM E FOR PATH WHERE w = 1
----
name
e
w
1

-- A group of two hops is one step.
SELECT STRING_AGG(b.name + '/' + c.name, ',') WITHIN GROUP (GRAPH PATH) AS path, COUNT(c.name) WITHIN GROUP (GRAPH PATH) AS steps
FROM N a, E FOR PATH e1, N FOR PATH b, E FOR PATH e2, N FOR PATH c
WHERE MATCH(SHORTEST_PATH(a(-(e1)->b-(e2)->c)+)) AND a.name = 'a' ORDER BY 2, 1
----
path | steps
b/c | 1
c/d | 1
b/c,d/a | 2
c/d,a/b | 2

-- A filter on the edges applies before the search; one on the nodes only keeps them from ending a row.
SELECT STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM N a, (SELECT * FROM E WHERE w <> 4) FOR PATH AS e, N FOR PATH n
WHERE MATCH(SHORTEST_PATH(a(-(e)->n){1,3})) AND a.name = 'a' ORDER BY 1
SELECT STRING_AGG(ISNULL(n.name, '?'), ',') WITHIN GROUP (GRAPH PATH) AS path
FROM N a, E FOR PATH e, (SELECT * FROM N WHERE name <> 'c') FOR PATH AS n
WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+)) AND a.name = 'a' ORDER BY 1
----
path
b
b,c
b,c,d
path
?,d
?,d,a
b

-- LAST_NODE goes on into a hop, at either end of it.
SELECT STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS path, x.name AS before
FROM N a, E FOR PATH e, N FOR PATH n, E f, N x
WHERE MATCH(x-(f)->LAST_NODE(n) AND SHORTEST_PATH(a(-(e)->n){1,2})) AND a.name = 'b' ORDER BY 1, 2
----
path | before
c | a
c | b
c,d | c

-- It starts a second path, which may be written first.
SELECT STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS first, STRING_AGG(m.name, ',') WITHIN GROUP (GRAPH PATH) AS second
FROM N a, E FOR PATH e, N FOR PATH n, E FOR PATH f, N FOR PATH m
WHERE MATCH(SHORTEST_PATH(LAST_NODE(n)(<-(f)-m)+) AND SHORTEST_PATH(a(-(e)->n)+)) AND a.name = 'e'
----
first | second
f | e

-- It joins two paths, and always equals itself.
SELECT STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS first, STRING_AGG(m.name, ',') WITHIN GROUP (GRAPH PATH) AS second
FROM N a, E FOR PATH e, N FOR PATH n, N b, E FOR PATH f, N FOR PATH m
WHERE MATCH(SHORTEST_PATH(a(-(e)->n){1,2}) AND SHORTEST_PATH(b(-(f)->m){1,2}) AND LAST_NODE(n) = LAST_NODE(m) AND LAST_NODE(n) = LAST_NODE(n))
AND a.name = 'a' AND b.name = 'b' ORDER BY 1
----
first | second
c | c
c,d | c,d

-- The anchor may come from a hop or be tied to another source.
SELECT x.name, STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM N x, E f, N a, E FOR PATH e, N FOR PATH n, (VALUES ('b')) wanted (name)
WHERE MATCH(x-(f)->a AND SHORTEST_PATH(a(-(e)->n){1,2})) AND a.name = wanted.name ORDER BY 2
----
name | path
a | c
a | c,d

-- Under OR a path still applies.
SELECT COUNT(*) AS paths FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+)) OR a.name = 'f'
----
paths
17

-- A path query may be a view, a UNION ALL branch, a SELECT INTO or part of a function's body.
CREATE VIEW reach AS
SELECT a.name AS source, LAST_VALUE(n.name) WITHIN GROUP (GRAPH PATH) AS target, COUNT(n.name) WITHIN GROUP (GRAPH PATH) AS hops
FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+))
GO

CREATE FUNCTION reached (@from varchar(10)) RETURNS @r TABLE (name varchar(10)) AS BEGIN
    INSERT @r SELECT LAST_VALUE(n.name) WITHIN GROUP (GRAPH PATH) FROM N a, E FOR PATH e, N FOR PATH n
    WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+)) AND a.name = @from
    RETURN
END
GO

SELECT 'start' AS target, 0 AS hops INTO #r UNION ALL SELECT target, hops FROM reach WHERE source = 'e'
SELECT * FROM #r ORDER BY hops
SELECT * FROM reached('e')
SELECT (SELECT hops FROM reach WHERE source = 'b' AND target = 'a') AS hops
----
target | hops
start | 0
f | 1
name
f
hops
3

-- Paths walk through, end at and start from missing nodes.
DELETE N WHERE name IN ('c', 'e')
SELECT a.name, STRING_AGG(ISNULL(n.name, '?'), ',') WITHIN GROUP (GRAPH PATH) AS path
FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n){1,2})) AND ISNULL(a.name, 'b') = 'b' ORDER BY 1, 2
----
name | path
NULL | d
NULL | d,a
NULL | f
b | ?
b | ?,d

-- Path aggregates are values of the row, so windows, grouping and writes can use them.
SELECT COUNT(n.$node_id) WITHIN GROUP (GRAPH PATH) AS present, COUNT(*) AS paths
FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+)) AND a.name = 'd'
GROUP BY COUNT(n.$node_id) WITHIN GROUP (GRAPH PATH) ORDER BY 1
UPDATE a SET name = a.name + LAST_VALUE(n.name) WITHIN GROUP (GRAPH PATH)
FROM N a, E FOR PATH e, N FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n){1,1})) AND a.name = 'd'
SELECT name FROM N WHERE name LIKE 'd%'
----
present | paths
1 | 2
2 | 2
name
da

-- In a derived table a path may depend on the outer row.
SELECT limit, (
    SELECT COUNT(*) FROM (
        SELECT a.name FROM N a, (SELECT * FROM E WHERE w < limit) FOR PATH e, N FOR PATH n
        WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+)) AND a.name = 'a'
    ) paths
) AS reached
FROM (VALUES (2), (3), (9)) v (limit) ORDER BY 1
----
limit | reached
2 | 1
3 | 2
9 | 4
