-- Source: our own choice. A search sees what any query would, however the cached graph came to differ from it.
CREATE TABLE N (name varchar(10), size int) AS NODE
CREATE TABLE E (w int, d decimal(5,2), f float) AS EDGE
INSERT N VALUES ('a', 1), ('b', NULL), ('c', 3), ('d', 4), ('e', 5), ('f', 6)
INSERT E SELECT p.$node_id, q.$node_id, w, w / 4.0, w / 4.0
FROM (VALUES ('a', 'b', 1), ('b', 'c', 2), ('c', 'd', 4), ('a', 'c', 7), ('d', 'a', 2), ('e', 'f', 1)) v (x, y, w)
JOIN N p ON p.name = x JOIN N q ON q.name = y
GO

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a' ORDER BY 1
----
path
b
c
c,d

-- A statement does not see the edges that it adds.
INSERT E ($from_id, $to_id, w)
SELECT a.$node_id, LAST_VALUE(b.$node_id) WITHIN GROUP (GRAPH PATH), 0 FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name IN ('a', 'b')
SELECT COUNT(*) AS added FROM E WHERE w = 0
----
added
5

BEGIN TRAN; SAVE TRAN s; DELETE E WHERE w > 0
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a' ORDER BY 1
----
path
b
c
d

ROLLBACK TRAN s; DELETE E WHERE w = 0; COMMIT
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a' ORDER BY 1
----
path
b
c
c,d

-- A column that is rolled back leaves nothing for the next of that name.
BEGIN TRAN; ALTER TABLE E ADD is_open bit NOT NULL DEFAULT 0
GO

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b WHERE e.is_open = 1){1,2})) AND a.name = 'a' ORDER BY 1
----
path

ROLLBACK; ALTER TABLE E ADD is_open bit NOT NULL DEFAULT 1
GO

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b WHERE e.is_open = 1){1,2})) AND a.name = 'a' ORDER BY 1
----
path
b
c
c,d

ALTER TABLE N ALTER COLUMN name char(2)
GO

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b WHERE b.size > 0){1,2})) AND a.name = 'a' ORDER BY 1
----
path
'c '
'c ,d '

ALTER TABLE N ALTER COLUMN name varchar(10)
GO

UPDATE N SET name = RTRIM(name)
BEGIN TRAN; TRUNCATE TABLE E
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a' ORDER BY 1
----
path

ROLLBACK
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a' ORDER BY 1
----
path
b
c
c,d

-- A copy shares the original's data until one of them changes.
CREATE DATABASE other AS COPY OF test
GO

DELETE E WHERE w = 7
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a' ORDER BY 1
----
path
b
b,c

USE other
GO

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a' ORDER BY 1
----
path
b
c
c,d

-- A serializable search keeps writers out until its transaction ends.
SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; BEGIN TRAN
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a' ORDER BY 1
----
path
b
c
c,d

-- @connection writer
-- @numbers
SET LOCK_TIMEOUT 0; DELETE other.dbo.E
----
Msg 1222
Msg 3621

COMMIT
GO

-- A step's condition and cost may hold subqueries.
DECLARE @closed TABLE (name varchar(10)); INSERT @closed VALUES ('c')
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b WHERE b.name NOT IN (SELECT name FROM @closed)){1,2147483647} COST (SELECT COUNT(*) FROM E x WHERE x.w < e.w))) AND a.name = 'a' ORDER BY 1
----
path
b
