-- Source: Microsoft's sample DerivedTablesAndViewsInGraphMatch, server output in public posts, and the published probes of
-- RyanLamansky/sql-server-simulator. Paths over UNION ALL sources are our own reading.
CREATE TABLE Person (ID int PRIMARY KEY, name varchar(100)) AS NODE
CREATE TABLE Restaurant (ID int NOT NULL, name varchar(100), city varchar(100)) AS NODE
CREATE TABLE City (ID int PRIMARY KEY, name varchar(100), stateName varchar(100)) AS NODE
CREATE TABLE likes (rating int) AS EDGE
CREATE TABLE friendOf AS EDGE
CREATE TABLE livesIn AS EDGE
CREATE TABLE locatedIn AS EDGE
INSERT Person VALUES (1, 'John'), (2, 'Mary'), (3, 'Alice'), (4, 'Jacob'), (5, 'Julie')
INSERT Restaurant VALUES (1, 'Taco Dell', 'Bellevue'), (2, 'Ginger and Spice', 'Seattle'), (3, 'Noodle Land', 'Redmond')
INSERT City VALUES (1, 'Bellevue', 'WA'), (2, 'Seattle', 'WA'), (3, 'Redmond', 'WA')
INSERT likes SELECT p.$node_id, r.$node_id, 9
FROM Person p, Restaurant r, (VALUES (1, 1), (2, 2), (3, 3), (4, 3), (5, 3)) v (a, b) WHERE p.ID = a AND r.ID = b ORDER BY a
INSERT livesIn SELECT p.$node_id, c.$node_id
FROM Person p, City c, (VALUES (1, 1), (2, 2), (3, 3), (4, 3), (5, 1)) v (a, b) WHERE p.ID = a AND c.ID = b ORDER BY a
INSERT locatedIn SELECT r.$node_id, c.$node_id FROM Restaurant r, City c WHERE r.ID = c.ID ORDER BY r.ID
INSERT friendOf SELECT p.$node_id, q.$node_id
FROM Person p, Person q, (VALUES (1, 2), (2, 3), (3, 1), (4, 2), (5, 4)) v (a, b) WHERE p.ID = a AND q.ID = b ORDER BY a
GO

CREATE VIEW Js AS SELECT name FROM Person WHERE name LIKE 'J%'
GO

CREATE VIEW Place AS SELECT name, 'restaurant' AS kind FROM Restaurant UNION ALL SELECT name, 'city' FROM City
GO

CREATE VIEW Thing AS SELECT name FROM Place UNION ALL SELECT name FROM Person
GO

CREATE VIEW Link AS
SELECT 'likes' AS how FROM likes UNION ALL SELECT 'lives in' FROM livesIn UNION ALL SELECT 'is in' FROM locatedIn
GO

-- Identity travels unseen through a view, a CTE and a derived table.
WITH f AS (SELECT 1 AS one FROM friendOf)
SELECT * FROM Js a, f, (SELECT name AS friend FROM Person) b WHERE MATCH(a-(f)->b) ORDER BY a.name
----
one | name | friend
1 | Jacob | Mary
1 | John | Mary
1 | Julie | Jacob

-- Each row of a UNION ALL keeps its own table's identity, and unions nest.
SELECT l.how, p.name, p.kind FROM Person a, Link l, Place p WHERE MATCH(a-(l)->p) AND a.name = 'Julie' ORDER BY 1
SELECT a.name, l.how FROM Thing a, Link l, City c WHERE MATCH(a-(l)->c) AND c.name = 'Bellevue' ORDER BY 1
----
how | name | kind
likes | Noodle Land | restaurant
lives in | Bellevue | city
name | how
John | lives in
Julie | lives in
Taco Dell | is in

SELECT u.id FROM (SELECT $node_id AS id, name FROM Person UNION ALL SELECT $node_id, name FROM City) u
WHERE u.name IN ('John', 'Bellevue') ORDER BY 1
----
id
{"type":"node","schema":"dbo","table":"City","id":0}
{"type":"node","schema":"dbo","table":"Person","id":0}

-- What cannot be traced to one table's rows is refused, once for each position and edges first.
SELECT 1 FROM (SELECT TOP (2) * FROM Person) a, (SELECT DISTINCT rating FROM likes) e, (SELECT 1 AS one) b WHERE MATCH(a-(e)->b)
----
Msg 13940, Level 16, State 1: Cannot use a derived table 'e' in a MATCH clause.
Msg 13940, Level 16, State 1: Cannot use a derived table 'a' in a MATCH clause.
Msg 13940, Level 16, State 1: Cannot use a derived table 'b' in a MATCH clause.

SELECT 1 FROM (SELECT name FROM Person GROUP BY name) a, likes e, (SELECT name FROM City UNION SELECT name FROM Restaurant) b
WHERE MATCH(a-(e)->b)
----
Msg 13940, Level 16, State 1: Cannot use a derived table 'a' in a MATCH clause.
Msg 13940, Level 16, State 1: Cannot use a derived table 'b' in a MATCH clause.

SELECT 1 FROM (SELECT p.name FROM Person p, City) a, likes e, Restaurant b WHERE MATCH(a-(e)->b)
----
Msg 13940, Level 16, State 1: Cannot use a derived table 'a' in a MATCH clause.

SELECT 1 FROM Person a, (SELECT * FROM City) e, Restaurant b WHERE MATCH(a-(e)->b)
----
Msg 13902, Level 16, State 1: Identifier 'e' in a MATCH clause is not an edge table or an alias for an edge table.

-- A recursive CTE cannot be in the pattern, but can stand beside it.
WITH r AS (SELECT name FROM Person UNION ALL SELECT b.name FROM r, friendOf f, Person b WHERE MATCH(r-(f)->b)) SELECT * FROM r
----
Msg 13940, Level 16, State 1: Cannot use a derived table 'r' in a MATCH clause.

WITH r AS (
    SELECT ID, name, 0 AS depth FROM Person WHERE name = 'Julie'
    UNION ALL
    SELECT b.ID, b.name, depth + 1 FROM r, Person a, friendOf f, Person b WHERE MATCH(a-(f)->b) AND a.ID = r.ID AND depth < 3
)
SELECT name, depth FROM r ORDER BY depth
----
name | depth
Julie | 0
Jacob | 1
Mary | 2
Alice | 3

-- A path over unions.
SELECT STRING_AGG(l.how + ' ' + t.name, ', ') WITHIN GROUP (GRAPH PATH) AS route
FROM Thing a, Link FOR PATH l, Thing FOR PATH t WHERE MATCH(SHORTEST_PATH(a(-(l)->t)+)) AND a.name = 'Julie' ORDER BY 1
----
route
likes Noodle Land
likes Noodle Land, is in Redmond
lives in Bellevue

-- A group may mix directions and tables. Only its last node is visited once, so Alice returns over her own edge.
SELECT STRING_AGG(r.name + '/' + b.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM Person a, likes FOR PATH e1, Restaurant FOR PATH r, likes FOR PATH e2, Person FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(e1)->r<-(e2)-b)+)) AND a.name = 'Alice' ORDER BY 1
----
path
Noodle Land/Alice
Noodle Land/Jacob
Noodle Land/Julie

-- A group that ends in a union goes on from any of its tables.
SELECT STRING_AGG(p.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM Person a, Link FOR PATH l, Place FOR PATH p WHERE MATCH(SHORTEST_PATH(a(-(l)->p)+)) AND a.name = 'Julie' ORDER BY 1
----
path
Bellevue
Noodle Land
Noodle Land,Redmond

-- Every table of a pattern takes permission, unless a view's owner has it.
CREATE USER reader WITHOUT LOGIN
GRANT SELECT ON Person TO reader
GRANT SELECT ON Link TO reader
GRANT SELECT ON Place TO reader
GO

EXECUTE AS USER = 'reader'
SELECT COUNT(*) AS n FROM Person a, Link l, Place p WHERE MATCH(a-(l)->p)
EXEC ('SELECT 1 FROM Person a, friendOf FOR PATH e, Person FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))')
REVERT
----
n
10
Msg 229, Level 14, State 5: The SELECT permission was denied on the object 'friendOf', database 'test', schema 'dbo'.

-- A group that ends in one table, not the anchor's, is one step deep.
INSERT likes SELECT x.$node_id, y.$node_id, 1 FROM Restaurant x, Restaurant y WHERE x.ID = 1 AND y.ID = 2
SELECT STRING_AGG(r.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM Person a, likes FOR PATH l, Restaurant FOR PATH r WHERE MATCH(SHORTEST_PATH(a(-(l)->r)+)) AND a.name = 'John'
----
path
Taco Dell
