-- Source: SQL Server's SHORTEST_PATH and MATCH pages, worked out on the sample database.
CREATE TABLE Person (ID int PRIMARY KEY, name varchar(100)) AS NODE
CREATE TABLE Restaurant (ID int NOT NULL, name varchar(100), city varchar(100)) AS NODE
CREATE TABLE likes (rating int) AS EDGE
CREATE TABLE friendOf AS EDGE
INSERT Person VALUES (1, 'John'), (2, 'Mary'), (3, 'Alice'), (4, 'Jacob'), (5, 'Julie')
INSERT Restaurant VALUES (1, 'Taco Dell', 'Bellevue'), (2, 'Ginger and Spice', 'Seattle'), (3, 'Noodle Land', 'Redmond')
INSERT likes SELECT p.$node_id, r.$node_id, 9 FROM Person p JOIN Restaurant r ON r.ID = IIF(p.ID > 3, 3, p.ID)
INSERT friendOf SELECT a.$node_id, b.$node_id
FROM (VALUES (1, 2), (2, 3), (3, 1), (4, 2), (5, 4)) v (x, y) JOIN Person a ON a.ID = x JOIN Person b ON b.ID = y
GO

-- An anchor on a cycle is reached too.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM Person a, friendOf FOR PATH f, Person FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+)) AND a.name = 'Alice'
----
path
John
John,Mary
John,Mary,Alice

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM Person a, friendOf FOR PATH f, Person FOR PATH b
WHERE MATCH(SHORTEST_PATH((b<-(f)-)+a)) AND a.name = 'Alice'
----
path
John
John,Mary
John,Mary,Alice

-- Backwards. Values still run outwards from the anchor.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM Person a, friendOf FOR PATH f, Person FOR PATH b
WHERE MATCH(SHORTEST_PATH((b-(f)->)+a)) AND a.name = 'Mary'
----
path
John
Jacob
John,Alice
Jacob,Julie
John,Alice,Mary

SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS path FROM Person a, friendOf FOR PATH f, Person FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(<-(f)-b)<1,1>)) AND a.name = 'Mary'
----
path
John
Jacob

SELECT COUNT(*) AS paths FROM Person a, friendOf FOR PATH f, Person FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+))
----
paths
16

-- Two paths that meet.
SELECT STRING_AGG(b.name, ',') WITHIN GROUP (GRAPH PATH) AS one, STRING_AGG(d.name, ',') WITHIN GROUP (GRAPH PATH) AS other
FROM Person a, friendOf FOR PATH f, Person FOR PATH b, Person c, friendOf FOR PATH g, Person FOR PATH d
WHERE MATCH(SHORTEST_PATH(a(-(f)->b){1,2}) AND SHORTEST_PATH(c(-(g)->d){1,2}) AND LAST_NODE(b) = LAST_NODE(d))
    AND a.name = 'Julie' AND c.name = 'Alice'
----
one | other
Jacob,Mary | John,Mary

-- A group that ends in another table than the anchor's is one step deep.
SELECT STRING_AGG(b.name + '@' + r.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM Person a, friendOf FOR PATH f, Person FOR PATH b, likes FOR PATH l, Restaurant FOR PATH r
WHERE MATCH(SHORTEST_PATH(a(-(f)->b-(l)->r)+)) AND a.name = 'John'
----
path
Mary@Ginger and Spice

-- Pairs from a table limit both ends.
SELECT q.* FROM (
    SELECT a.ID AS source, LAST_VALUE(b.ID) WITHIN GROUP (GRAPH PATH) AS last, COUNT(f.*) WITHIN GROUP (GRAPH PATH) AS hops
    FROM Person a, friendOf FOR PATH f, Person FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+))) q
JOIN (VALUES (5, 1), (1, 3), (1, 5)) p (x, y) ON p.x = q.source AND p.y = q.last ORDER BY 1
----
source | last | hops
1 | 3 | 2
5 | 1 | 4

-- A filter that fails only on nodes that no path reaches raises nothing.
SELECT last FROM (
    SELECT LAST_VALUE(b.ID) WITHIN GROUP (GRAPH PATH) AS last FROM Person a, friendOf FOR PATH f, Person FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+)) AND a.ID = 1) q
WHERE 2 / (5 - last) = 1
----
last
3
