-- Source: the queries of Microsoft's SQL Graph sample and examples A to G of its SHORTEST_PATH page. The pages print no
-- results; the rows are worked out from the sample's data.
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

SELECT Restaurant.name FROM Person, likes, Restaurant WHERE MATCH (Person-(likes)->Restaurant) AND Person.name = 'John'
----
name
Taco Dell

SELECT Restaurant.name FROM Person person1, Person person2, likes, friendOf, Restaurant
WHERE MATCH(person1-(friendOf)->person2-(likes)->Restaurant) AND person1.name = 'John'
----
name
Ginger and Spice

-- @unordered
SELECT Person.name FROM Person, likes, Restaurant, livesIn, City, locatedIn
WHERE MATCH (Person-(likes)->Restaurant-(locatedIn)->City AND Person-(livesIn)->City)
----
name
Alice
Jacob
John
Mary

-- A and C
-- @types
SELECT PersonName, Friends, levels
FROM (
    SELECT Person1.name AS PersonName,
        STRING_AGG(Person2.name, '->') WITHIN GROUP (GRAPH PATH) AS Friends,
        LAST_VALUE(Person2.name) WITHIN GROUP (GRAPH PATH) AS LastNode,
        COUNT(Person2.name) WITHIN GROUP (GRAPH PATH) AS levels
    FROM Person AS Person1, friendOf FOR PATH AS fo, Person FOR PATH AS Person2
    WHERE MATCH(SHORTEST_PATH(Person1(-(fo)->Person2)+)) AND Person1.name = 'Jacob'
) AS Q
WHERE Q.LastNode = 'Alice'
----
PersonName varchar(100) | Friends varchar(8000) | levels int
Jacob | Mary->Alice | 2

-- B and D
-- @unordered
SELECT Person1.name AS PersonName, STRING_AGG(Person2.name, '->') WITHIN GROUP (GRAPH PATH) AS Friends
FROM Person AS Person1, friendOf FOR PATH AS fo, Person FOR PATH AS Person2
WHERE MATCH(SHORTEST_PATH(Person1(-(fo)->Person2)+)) AND Person1.name = 'Jacob'
SELECT Person1.name AS PersonName, STRING_AGG(Person2.name, '->') WITHIN GROUP (GRAPH PATH) AS Friends
FROM Person AS Person1, friendOf FOR PATH AS fo, Person FOR PATH AS Person2
WHERE MATCH(SHORTEST_PATH(Person1(-(fo)->Person2){1,3})) AND Person1.name = 'Julie'
----
PersonName | Friends
Jacob | Mary
Jacob | Mary->Alice
Jacob | Mary->Alice->John
PersonName | Friends
Julie | Jacob
Julie | Jacob->Mary
Julie | Jacob->Mary->Alice

-- E
SELECT PersonName, Friends
FROM (
    SELECT Person1.name AS PersonName,
        STRING_AGG(Person2.name, '->') WITHIN GROUP (GRAPH PATH) AS Friends,
        COUNT(Person2.name) WITHIN GROUP (GRAPH PATH) AS levels
    FROM Person AS Person1, friendOf FOR PATH AS fo, Person FOR PATH AS Person2
    WHERE MATCH(SHORTEST_PATH(Person1(-(fo)->Person2){1,3})) AND Person1.name = 'Jacob'
) Q
WHERE Q.levels = 2
----
PersonName | Friends
Jacob | Mary->Alice

-- F
SELECT Person1.name AS PersonName, STRING_AGG(Person2.name, '->') WITHIN GROUP (GRAPH PATH) AS Friends, Restaurant.name
FROM Person AS Person1, friendOf FOR PATH AS fo, Person FOR PATH AS Person2, likes, Restaurant
WHERE MATCH(SHORTEST_PATH(Person1(-(fo)->Person2){1,3}) AND LAST_NODE(Person2)-(likes)->Restaurant)
AND Person1.name = 'Jacob' AND Restaurant.name = 'Ginger and Spice'
----
PersonName | Friends | name
Jacob | Mary | Ginger and Spice

-- G
-- @unordered
SELECT PersonName, Friends
FROM (
    SELECT Person1.name AS PersonName,
        STRING_AGG(Person2.name, '->') WITHIN GROUP (GRAPH PATH) AS Friends,
        LAST_VALUE(Person2.name) WITHIN GROUP (GRAPH PATH) AS LastNode
    FROM Person AS Person1, friendOf FOR PATH AS fo, Person FOR PATH AS Person2
    WHERE MATCH(SHORTEST_PATH(Person1(-(fo)->Person2)+)) AND Person1.name = 'Alice'
) AS Q
WHERE Q.LastNode != 'Alice'
----
PersonName | Friends
Alice | John
Alice | John->Mary

-- Order runs outwards from the anchor, whichever side it is written on.
-- @unordered
SELECT STRING_AGG(n.name, ',') WITHIN GROUP (GRAPH PATH) AS path
FROM Person a, friendOf FOR PATH e, Person FOR PATH n WHERE MATCH(SHORTEST_PATH((n-(e)->)+a)) AND a.name = 'Mary'
----
path
Jacob
Jacob,Julie
John
John,Alice
John,Alice,Mary

SELECT COUNT(*) AS paths FROM Person a, friendOf FOR PATH e, Person FOR PATH n WHERE MATCH(SHORTEST_PATH(a(-(e)->n)+))
----
paths
16
