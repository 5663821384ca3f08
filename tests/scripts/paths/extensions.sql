-- Source: our own choice. SQL Server has none of these forms.
CREATE TABLE N (name varchar(10), size int) AS NODE
CREATE TABLE E (w int, d decimal(5,2), f float) AS EDGE
INSERT N VALUES ('a', 1), ('b', NULL), ('c', 3), ('d', 4), ('e', 5), ('f', 6)
INSERT E SELECT p.$node_id, q.$node_id, w, w / 4.0, w / 4.0
FROM (VALUES ('a', 'b', 1), ('b', 'c', 2), ('c', 'd', 4), ('a', 'c', 7), ('d', 'a', 2), ('e', 'f', 1)) v (x, y, w)
JOIN N p ON p.name = x JOIN N q ON q.name = y
GO

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+ COST e.f)) AND a.name = 'a' ORDER BY 1
----
path
b
b,c
b,c,d
b,c,d,a

-- The cheapest way to d within two steps is not by the cheapest way to c.
DECLARE @n int = 2
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,@n} COST e.d)) AND a.name = 'a' ORDER BY 1
----
path
b
b,c
c,d

DECLARE @k int = 2
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(TOP (@k) a(-(e)->b){1,2})) AND a.name = 'a' ORDER BY 1
----
path
b
b,c
c
c,d

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(TOP (0) a(-(e)->b)+)) AND a.name = 'a' ORDER BY 1
----
path

-- Decimal costs tie exactly: 0.1 + 0.2 is 0.3.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(ALL_SHORTEST_PATHS(a(-(e)->b){1,2} COST IIF(e.w = 7, 0.3, e.w * 0.1))) AND a.name = 'a' ORDER BY 1
----
path
b
b,c
c
c,d

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(ALL_PATHS(a(-(e)->b){3,4})) AND a.name = 'a' ORDER BY 1
----
path
b,c,d
b,c,d,a
c,d,a

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)-b)+)) AND a.name = 'f' ORDER BY 1
----
path
e
e,f

-- An unknown condition blocks a step as a false one does.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(ALL_PATHS(a(-(e)->b WHERE b.size > 1)+)) AND a.name = 'a' ORDER BY 1
----
path
c
c,d

-- A bad cost is an error if the anchor can reach it, even beyond the target.
UPDATE E SET w = -1, d = NULL WHERE w = 4
GO

SELECT COUNT(*) FROM (SELECT LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS last FROM N a, E FOR PATH e, N FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+ COST e.w)) AND a.name = 'a') q WHERE last = 'b'
----
?
Msg 13990, Level 16, State 1: The COST of a step is -1. It must not be negative or NULL; exclude such steps with a WHERE in the pattern.

-- @numbers
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+ COST e.d)) AND a.name = 'a' ORDER BY 1
----
path
Msg 13990

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+ COST e.w)) AND a.name = 'e' ORDER BY 1
----
path
f

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b WHERE e.w >= 0)+ COST e.w)) AND a.name = 'a' ORDER BY 1
----
path
b
b,c

-- @numbers
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+ COST IIF(e.w = 1, 1E-30, 1E30))) AND a.name = 'a' ORDER BY 1
----
path
Msg 13991

-- @numbers
DECLARE @n int = 0
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,@n})) AND a.name = 'a' ORDER BY 1
----
path
Msg 13943

-- @numbers
DECLARE @n int
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,@n})) AND a.name = 'a' ORDER BY 1
----
path
Msg 13943

-- @numbers
DECLARE @m int = 2
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){@m,3})) AND a.name = 'a' ORDER BY 1
----
path
Msg 13942

-- @numbers
DECLARE @k int = -1
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(TOP (@k) a(-(e)->b)+)) AND a.name = 'a' ORDER BY 1
----
path
Msg 127
