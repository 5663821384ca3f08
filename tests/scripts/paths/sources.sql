-- Source: a published emulator's notes on what SQL Server does with groups, filtered sources and missing nodes.
CREATE TABLE N (name varchar(10), size int) AS NODE
CREATE TABLE E (w int, d decimal(5,2), f float) AS EDGE
INSERT N VALUES ('a', 1), ('b', NULL), ('c', 3), ('d', 4), ('e', 5), ('f', 6)
INSERT E SELECT p.$node_id, q.$node_id, w, w / 4.0, w / 4.0
FROM (VALUES ('a', 'b', 1), ('b', 'c', 2), ('c', 'd', 4), ('a', 'c', 7), ('d', 'a', 2), ('e', 'f', 1)) v (x, y, w)
JOIN N p ON p.name = x JOIN N q ON q.name = y
GO

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = 'a'
----
path
b
c
c,d
c,d,a

SELECT COUNT(*) AS paths FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
paths
17

-- Only a group's last node is visited once.
SELECT STRING_AGG(b.name + '/' + c.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM N a, E FOR PATH e, N FOR PATH b, E FOR PATH e2, N FOR PATH c
WHERE MATCH(SHORTEST_PATH(a(-(e)->b-(e2)->c)+)) AND a.name = 'a'
----
path
b/c
c/d
b/c,d/a
c/d,a/b

-- Filtered edges are gone before the search.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, (SELECT * FROM E WHERE w < 7) FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = 'a'
----
path
b
b,c
b,c,d
b,c,d,a

-- The same through a filter that needs the hash join.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM N a, (SELECT * FROM E WHERE w NOT IN (SELECT MAX(w) FROM E)) FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a'
----
path
b
b,c

-- A filtered node is passed through, reads as NULL and ends no path.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, (SELECT * FROM N WHERE name <> 'c') FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = 'a'
----
path
b
d
d,a

DELETE N WHERE name IN ('c', 'e')
GO

-- A deleted node also ends paths.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path, COUNT(b.name) WITHIN GROUP (GRAPH PATH) AS names FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = 'a'
----
path | names
b | 1
NULL | 0
d | 1
d,a | 2

SELECT w FROM (SELECT LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS last, SUM(e.w) WITHIN GROUP (GRAPH PATH) AS w FROM N a, E FOR PATH e, N FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = 'a') q
WHERE ISNULL(last, 'gone') = 'gone'
----
w
7

-- And starts them.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name IS NULL ORDER BY 1
----
path
d
d,a
f
