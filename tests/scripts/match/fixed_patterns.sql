-- Source: Microsoft's MATCH page, server output in public posts, and the published probes of
-- RyanLamansky/sql-server-simulator. Hops with no direction are our extension.
CREATE TABLE N (name varchar(10) NOT NULL) AS NODE
CREATE TABLE E (w int) AS EDGE
INSERT N VALUES ('a'), ('b'), ('c'), ('d'), ('e'), ('f')
INSERT E SELECT x.$node_id, y.$node_id, v.w
FROM (VALUES ('a', 'b', 1), ('b', 'c', 2), ('c', 'd', 3), ('a', 'c', 4), ('d', 'a', 5), ('e', 'f', 6)) v (x, y, w)
JOIN N x ON x.name = v.x JOIN N y ON y.name = v.y ORDER BY v.w
GO

-- Either direction, with any spacing and brackets.
SELECT b.name FROM N a, E e, N b WHERE MATCH([a] - ( e ) - > b) AND a.name = 'a' ORDER BY 1
SELECT b.name FROM N a, E e, N b WHERE MATCH(a<-(e)-b) AND a.name = 'c' ORDER BY 1
----
name
b
c
name
a
b

-- A repeated node is the same row; two aliases may be too.
SELECT a.name, b.name, c.name FROM N a, E e1, N b, E e2, N c, E e3
WHERE MATCH(a-(e1)->b-(e2)->c) AND MATCH(c-(e3)->a) ORDER BY 1
SELECT a.name, c.name FROM N a, E e1, N b, E e2, N c WHERE MATCH(a-(e1)->b<-(e2)-c) AND b.name = 'c' ORDER BY 1, 2
----
name | name | name
a | c | d
c | d | a
d | a | c
name | name
a | a
a | b
b | a
b | b

-- * gives the sources that MATCH does not name, then its edges, then its nodes, each hop's from-node first.
SELECT * FROM (SELECT name AS a FROM N) a, (SELECT name AS b FROM N) b, (SELECT w FROM E) e, (SELECT 7 AS other) o
WHERE MATCH(a<-(e)-b) AND w = 1
----
other | w | b | a
7 | 1 | a | b

-- EXISTS may name the outer query's nodes, which gives OR and NOT.
SELECT a.name FROM N a WHERE NOT EXISTS (SELECT 1 FROM E e, N b WHERE MATCH(a-(e)->b))
SELECT a.name FROM N a, N b WHERE b.name = 'b'
AND (EXISTS (SELECT 1 FROM E e WHERE MATCH(a-(e)->b)) OR EXISTS (SELECT 1 FROM E e WHERE MATCH(a<-(e)-b))) ORDER BY 1
SELECT a.name, (SELECT COUNT(*) FROM E e, N b WHERE MATCH(a<-(e)-b)) AS incoming FROM N a WHERE a.name < 'd' ORDER BY 1
----
name
f
name
a
c
name | incoming
a | 1
b | 1
c | 2

-- Inside a CASE in WHERE it is a predicate.
SELECT COUNT(*) AS n FROM N a, E e, N b WHERE CASE WHEN MATCH(a-(e)->b) THEN 1 ELSE 0 END = 1
----
n
6

-- A pattern wrapped in a CTE can be joined, and other sources are free.
WITH hops AS (SELECT a.name AS x, b.name AS y FROM N a, E e, N b WHERE MATCH(a-(e)->b))
SELECT n.name, h.y FROM N n LEFT JOIN hops h ON h.x = n.name WHERE n.name > 'd' ORDER BY 1
SELECT b.name, q.k FROM N a, E e, N b, (VALUES ('e')) p (name) JOIN (VALUES ('e', 1)) q (name, k) ON q.name = p.name
WHERE MATCH(a-(e)->b) AND a.name = p.name
----
name | y
e | f
f | NULL
name | k
f | 1

-- With no direction an edge matches both ways, and a self-loop once.
INSERT E SELECT $node_id, $node_id, 7 FROM N WHERE name = 'c'
SELECT b.name, e.w FROM N a, E e, N b WHERE MATCH(a-(e)-b) AND a.name = 'c' ORDER BY e.w
SELECT a.name FROM N a, E e WHERE MATCH(a-(e)->a)
SELECT c.name, f.w FROM N a, (SELECT w FROM E WHERE w < 4) e, N b, E f, N c
WHERE MATCH(a-(e)-b-(f)->c) AND a.name = 'd' ORDER BY 2
----
name | w
b | 2
d | 3
a | 4
c | 7
name
c
name | w
d | 3
c | 7

-- Writes take patterns too.
UPDATE b SET name = UPPER(b.name) FROM N a, E e, N b WHERE MATCH(a-(e)->b) AND a.name = 'e'
DELETE e FROM N a, E e, N b WHERE MATCH(a-(e)-b) AND a.name = 'c' AND b.name IN ('a', 'c')
INSERT E SELECT b.$node_id, a.$node_id, 10 * e.w FROM N a, E e, N b WHERE MATCH(a-(e)->b) AND b.name = 'f'
SELECT a.name, b.name, e.w FROM N a, E e, N b WHERE MATCH(a-(e)->b) ORDER BY e.w
----
name | name | w
a | b | 1
b | c | 2
c | d | 3
d | a | 5
e | F | 6
F | e | 60

-- A dangling edge is kept, with NULLs for its missing node, and a chain runs on through that node.
-- @nullable
DELETE N WHERE name = 'b'
SELECT a.name, b.name, b.$node_id AS id, c.name FROM N a, E e1, N b, E e2, N c WHERE MATCH(a-(e1)->b-(e2)->c) AND a.name = 'a'
----
name varchar(10) null | name varchar(10) null | id nvarchar(1000) null | name varchar(10) null
a | NULL | NULL | c

-- A derived table is inner-joined instead.
SELECT COUNT(*) AS n FROM N a, E e, (SELECT * FROM N) b WHERE MATCH(a-(e)->b) AND a.name = 'a'
----
n
0

-- The end must still belong to the alias's table.
CREATE TABLE M (k int) AS NODE
INSERT M VALUES (1)
INSERT E SELECT n.$node_id, m.$node_id, 99 FROM N n, M m WHERE n.name = 'a'
SELECT e.w FROM N a, E e, N b WHERE MATCH(a-(e)->b) AND a.name = 'a'
SELECT e.w, b.k FROM N a, E e, M b WHERE MATCH(a-(e)->b)
----
w
1
w | k
99 | 1
