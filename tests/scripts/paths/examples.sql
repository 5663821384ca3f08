-- Source: examples A to G of SQL Server's SHORTEST_PATH page, on its sample database.
-- The page prints no results, so these are worked out from the rows.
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

-- A: between two people.
SELECT who, friends FROM (
    SELECT a.name AS who, STRING_AGG(b.name, '->') WITHIN GROUP (GRAPH PATH) AS friends,
        LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS last
    FROM Person a, friendOf FOR PATH f, Person FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+)) AND a.name = 'Jacob') q
WHERE last = 'Alice'
----
who | friends
Jacob | Mary->Alice

-- B: to everyone.
SELECT a.name, STRING_AGG(b.name, '->') WITHIN GROUP (GRAPH PATH) AS friends
FROM Person a, friendOf FOR PATH f, Person FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+)) AND a.name = 'Jacob'
----
name | friends
Jacob | Mary
Jacob | Mary->Alice
Jacob | Mary->Alice->John

-- C: with the number of hops.
SELECT friends, levels FROM (
    SELECT STRING_AGG(b.name, '->') WITHIN GROUP (GRAPH PATH) AS friends,
        LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS last, COUNT(b.name) WITHIN GROUP (GRAPH PATH) AS levels
    FROM Person a, friendOf FOR PATH f, Person FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+)) AND a.name = 'Jacob') q
WHERE last = 'Alice'
----
friends | levels
Mary->Alice | 2

-- D: one to three hops away. Julie's fourth hop would reach John.
SELECT a.name, STRING_AGG(b.name, '->') WITHIN GROUP (GRAPH PATH) AS friends
FROM Person a, friendOf FOR PATH f, Person FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(f)->b){1,3})) AND a.name IN ('Jacob', 'Julie') ORDER BY 1, 2
----
name | friends
Jacob | Mary
Jacob | Mary->Alice
Jacob | Mary->Alice->John
Julie | Jacob
Julie | Jacob->Mary
Julie | Jacob->Mary->Alice

-- E: exactly two hops away.
SELECT friends FROM (
    SELECT STRING_AGG(b.name, '->') WITHIN GROUP (GRAPH PATH) AS friends, COUNT(b.name) WITHIN GROUP (GRAPH PATH) AS levels
    FROM Person a, friendOf FOR PATH f, Person FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(f)->b){1,3})) AND a.name = 'Jacob') q
WHERE levels = 2
----
friends
Mary->Alice

-- F: who also like a restaurant.
SELECT STRING_AGG(b.name, '->') WITHIN GROUP (GRAPH PATH) AS friends, Restaurant.name
FROM Person a, friendOf FOR PATH f, Person FOR PATH b, likes, Restaurant
WHERE MATCH(SHORTEST_PATH(a(-(f)->b){1,3}) AND LAST_NODE(b)-(likes)->Restaurant)
    AND a.name = 'Jacob' AND Restaurant.name = 'Ginger and Spice'
----
friends | name
Mary | Ginger and Spice

-- G: without the way back to the start.
SELECT friends FROM (
    SELECT STRING_AGG(b.name, '->') WITHIN GROUP (GRAPH PATH) AS friends, LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS last
    FROM Person a, friendOf FOR PATH f, Person FOR PATH b
    WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+)) AND a.name = 'Alice') q
WHERE last != 'Alice'
----
friends
John
John->Mary

-- The same graph after a restart, through the hash join that the page suggests.
-- @restart
SELECT STRING_AGG(b.name, '->') WITHIN GROUP (GRAPH PATH) AS friends
FROM Person a, friendOf FOR PATH f, Person FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+)) AND a.name = 'Julie' OPTION (HASH JOIN)
----
friends
Jacob
Jacob->Mary
Jacob->Mary->Alice
Jacob->Mary->Alice->John
