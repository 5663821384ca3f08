-- Source: Microsoft's SQL Graph architecture page, server output in public posts, and the published probes of
-- RyanLamansky/sql-server-simulator.
CREATE TABLE N (name varchar(10) NOT NULL) AS NODE
CREATE TABLE E (w int) AS EDGE
INSERT N VALUES ('a'), ('b'), ('c'), ('d'), ('e'), ('f')
INSERT E SELECT x.$node_id, y.$node_id, v.w
FROM (VALUES ('a', 'b', 1), ('b', 'c', 2), ('c', 'd', 3), ('a', 'c', 4), ('d', 'a', 5), ('e', 'f', 6)) v (x, y, w)
JOIN N x ON x.name = v.x JOIN N y ON y.name = v.y ORDER BY v.w
GO

-- System columns come first, and the hidden ones stay out of *.
-- @nullable
SELECT * FROM N WHERE name = 'a'
SELECT * FROM E WHERE w = 1
----
$node_id_<hex> nvarchar(1000) not null | name varchar(10) not null
{"type":"node","schema":"dbo","table":"N","id":0} | a
$edge_id_<hex> nvarchar(1000) not null | $from_id_<hex> nvarchar(1000) null | $to_id_<hex> nvarchar(1000) null | w int null
{"type":"edge","schema":"dbo","table":"E","id":0} | {"type":"node","schema":"dbo","table":"N","id":0} | {"type":"node","schema":"dbo","table":"N","id":1} | 1

-- A pseudo-column is a bare word in any case, and gives the suffixed name.
SELECT $NODE_ID, n.$node_id AS id FROM N n WHERE name = 'b'
----
$node_id_<hex> | id
{"type":"node","schema":"dbo","table":"N","id":1} | {"type":"node","schema":"dbo","table":"N","id":1}

-- In brackets it is an ordinary name.
SELECT [$node_id] FROM N
----
Msg 207, Level 16, State 1: Invalid column name '$node_id'.

SELECT $edge_id FROM N
----
Msg 207, Level 16, State 1: Invalid column name '$edge_id'.

SELECT $node_id FROM N x, N y
----
Msg 209, Level 16, State 1: Ambiguous column name '$node_id'.

-- The full name works in brackets; a hidden column cannot be named.
DECLARE @sql nvarchar(200) = (SELECT CONCAT('SELECT ', QUOTENAME(name), ' AS id FROM N WHERE name = ''a''')
    FROM sys.columns WHERE object_id = OBJECT_ID('N') AND graph_type = 2)
EXEC (@sql)
SET @sql = (SELECT CONCAT('SELECT ', name, ' FROM N') FROM sys.columns WHERE object_id = OBJECT_ID('N') AND graph_type = 1)
EXEC (@sql)
----
id
{"type":"node","schema":"dbo","table":"N","id":0}
Msg 13908, Level 16, State 1: Cannot access internal graph column 'graph_id_<hex>'.

-- It keeps its name through a derived table, unless it is renamed.
SELECT d.$node_id FROM (SELECT $node_id FROM N WHERE name = 'c') d
----
$node_id_<hex>
{"type":"node","schema":"dbo","table":"N","id":2}

SELECT d.$node_id FROM (SELECT $node_id AS id FROM N) d
----
Msg 207, Level 16, State 1: Invalid column name '$node_id'.

-- SELECT INTO makes plain columns in a plain table.
-- @types
SELECT $from_id AS f, w INTO copy FROM E WHERE w = 1
SELECT * FROM copy
SELECT is_node, is_edge FROM sys.tables WHERE name = 'copy'
----
f nvarchar(1000) | w int
{"type":"node","schema":"dbo","table":"N","id":0} | 1
is_node bit | is_edge bit
0 | 0

-- Ids behave as strings.
SELECT n.name, e.w FROM N n JOIN E e ON e.$from_id = n.$node_id WHERE n.name = 'a' ORDER BY e.w
SELECT w FROM E WHERE $to_id = '{"type":"node","schema":"dbo","table":"N","id":2}' ORDER BY w
SELECT w FROM E WHERE $to_id IN ('{"TYPE":"node","schema":"dbo","table":"n","id":1}  ', 'junk', NULL)
SELECT COUNT(*) AS spaced FROM E WHERE $to_id = '{"type":"node", "schema":"dbo","table":"N","id":2}'
SELECT w FROM E WHERE $from_id LIKE '%"id":4}'
SELECT $from_id AS id, COUNT(*) AS degree FROM E GROUP BY $from_id HAVING COUNT(*) > 1
SELECT name FROM N WHERE $node_id NOT IN (SELECT $from_id FROM E)
SELECT name FROM N WHERE $node_id IN (SELECT $to_id FROM E WHERE w > 4) ORDER BY $node_id DESC
SELECT w FROM E WHERE $from_id = (SELECT $node_id FROM N WHERE name = 'd')
SELECT COUNT(*) AS n FROM (SELECT $from_id AS id FROM E UNION SELECT $to_id FROM E) ends
----
name | w
a | 1
a | 4
w
2
4
w
1
spaced
0
w
6
id | degree
{"type":"node","schema":"dbo","table":"N","id":0} | 2
name
f
name
f
a
w
5
n
6

DECLARE @id nvarchar(1000) = (SELECT $node_id FROM N WHERE name = 'b')
SELECT @id AS id, w FROM E WHERE $from_id = @id
----
id | w
{"type":"node","schema":"dbo","table":"N","id":1} | 2

-- A comparison with a missing id is unknown, so neither it nor its opposite holds.
SELECT SUM(IIF(e.$from_id = n.$node_id, 1, 0)) AS same, SUM(IIF(e.$from_id <> n.$node_id, 1, 0)) AS differs,
    SUM(IIF(NOT e.$from_id = n.$node_id, 1, 0)) AS negated
FROM E e LEFT JOIN N n ON n.name = 'a' AND e.w < 3
----
same | differs | negated
1 | 1 | 1

-- The text is made on reading: it follows a rename, and is NULL once the table is dropped.
CREATE TABLE [Od"d] (k int) AS NODE
INSERT [Od"d] VALUES (1), (2)
INSERT E SELECT $node_id, $node_id, 10 + k FROM [Od"d]
GO

SELECT $from_id AS id FROM E WHERE w = 11
----
id
{"type":"node","schema":"dbo","table":"Od\"d","id":0}

SELECT w FROM E WHERE $from_id NOT IN (SELECT $node_id FROM N) ORDER BY w
----
w
11
12

DROP TABLE [Od"d]
GO

SELECT COUNT(*) AS edges FROM E WHERE $from_id NOT IN (SELECT $node_id FROM N)
SELECT COUNT(*) AS nodes FROM N WHERE $node_id NOT IN (SELECT $from_id FROM E)
----
edges
0
nodes
0

SELECT $from_id AS id, COUNT(*) AS n FROM E WHERE w > 10 GROUP BY $from_id
SELECT DISTINCT $to_id AS id FROM E WHERE w > 10
SELECT COUNT(*) AS loops FROM E WHERE $from_id = $to_id
SELECT COUNT(*) AS dangling FROM E WHERE $from_id IS NULL
----
id | n
NULL | 2
id
NULL
loops
0
dangling
2

-- Another database's graph columns are out of reach.
CREATE DATABASE other
GO

USE other
SELECT name FROM test.dbo.N WHERE name = 'a'
----
name
a

SELECT $node_id FROM test.dbo.N
----
Msg 13923, Level 16, State 1: Pseudocolumn '$node_id' is invalid because it references a node or edge table that is not in the current database.

SELECT * FROM test.dbo.N
----
Msg 13924, Level 16, State 1: Select * is not permitted because it refers to a node or edge table 'N' which is not in the current database.

CREATE TABLE M (k int) AS NODE
GO

SELECT 1 FROM M a, test.dbo.E e, M b WHERE MATCH(a-(e)->b)
----
Msg 13904, Level 16, State 1: All node and edge tables within a single MATCH clause must reside in the same database.

-- A full name needs its brackets.
SELECT $node_id_0123456789ABCDEF0123456789ABCDEF FROM M
----
Msg 126, Level 15, State 2: Invalid pseudocolumn "$node_id_<hex>".
