-- Source: SQL Server's documentation of the aggregates; our own choice for PRODUCT and JSON_ARRAYAGG.
CREATE TABLE N (name varchar(10), size int) AS NODE
CREATE TABLE E (w int, d decimal(5,2), f float) AS EDGE
INSERT N VALUES ('a', 1), ('b', NULL), ('c', 3), ('d', 4), ('e', 5), ('f', 6)
INSERT E SELECT p.$node_id, q.$node_id, w, w / 4.0, w / 4.0
FROM (VALUES ('a', 'b', 1), ('b', 'c', 2), ('c', 'd', 4), ('a', 'c', 7), ('d', 'a', 2), ('e', 'f', 1)) v (x, y, w)
JOIN N p ON p.name = x JOIN N q ON q.name = y
GO

-- @types
SELECT STRING_AGG(b.name, '') WITHIN GROUP (GRAPH PATH) AS path, LAST_VALUE(b.size) WITHIN GROUP (GRAPH PATH) AS last,
    COUNT(b.size) WITHIN GROUP (GRAPH PATH) AS n, SUM(b.size) WITHIN GROUP (GRAPH PATH) AS sum,
    AVG(e.w) WITHIN GROUP (GRAPH PATH) AS whole, AVG(e.d) WITHIN GROUP (GRAPH PATH) AS exact,
    MIN(b.name) WITHIN GROUP (GRAPH PATH) AS min, MAX(e.d) WITHIN GROUP (GRAPH PATH) AS max
FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = 'a'
----
path varchar(8000) | last int | n int | sum int | whole int | exact decimal(38,6) | min varchar(10) | max decimal(5,2)
b | NULL | 0 | NULL | 1 | 0.250000 | b | 0.25
c | 3 | 1 | 3 | 7 | 1.750000 | c | 1.75
cd | 4 | 2 | 7 | 5 | 1.375000 | c | 1.75
cda | 1 | 3 | 8 | 4 | 1.083333 | a | 1.75

SELECT PRODUCT(e.w) WITHIN GROUP (GRAPH PATH) AS product, JSON_ARRAYAGG(b.size) WITHIN GROUP (GRAPH PATH) AS sizes,
    JSON_ARRAYAGG(b.name + '"') WITHIN GROUP (GRAPH PATH) AS names
FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b){1,2})) AND a.name = 'a'
----
product | sizes | names
1 | [] | ["b\""]
7 | [3] | ["c\""]
28 | [3,4] | ["c\"","d\""]

SELECT LAST_VALUE(e.$to_id) WITHIN GROUP (GRAPH PATH) AS last FROM N a, E FOR PATH e, N FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = 'e'
----
last
{"type":"node","schema":"dbo","table":"N","id":5}

-- @numbers
SELECT MAX(total) FROM (SELECT SUM(2000000000 + e.w) WITHIN GROUP (GRAPH PATH) AS total FROM N a, E FOR PATH e, N FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = 'a') q
----
?
Msg 8115

-- @numbers
SELECT MAX(text) FROM (SELECT STRING_AGG(REPLICATE(b.name, 3000), '') WITHIN GROUP (GRAPH PATH) AS text FROM N a, E FOR PATH e, N FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = 'a') q
----
?
Msg 9829
