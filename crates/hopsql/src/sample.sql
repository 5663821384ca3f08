-- GraphDemo: the people, restaurants and cities of Microsoft's SQL Graph documentation.
DROP DATABASE IF EXISTS [GraphDemo (loading)]
CREATE DATABASE [GraphDemo (loading)]
GO
USE [GraphDemo (loading)]
GO
CREATE TABLE Person (ID int PRIMARY KEY, name varchar(100)) AS NODE
CREATE TABLE Restaurant (ID int NOT NULL, name varchar(100), city varchar(100)) AS NODE
CREATE TABLE City (ID int PRIMARY KEY, name varchar(100), stateName varchar(100)) AS NODE
CREATE TABLE likes (rating int) AS EDGE
CREATE TABLE friendOf AS EDGE
CREATE TABLE livesIn AS EDGE
CREATE TABLE locatedIn AS EDGE
GO
INSERT Person VALUES (1, 'John'), (2, 'Mary'), (3, 'Alice'), (4, 'Jacob'), (5, 'Julie')
INSERT Restaurant VALUES (1, 'Taco Dell', 'Bellevue'), (2, 'Ginger and Spice', 'Seattle'), (3, 'Noodle Land', 'Redmond')
INSERT City VALUES (1, 'Bellevue', 'WA'), (2, 'Seattle', 'WA'), (3, 'Redmond', 'WA')

INSERT likes ($from_id, $to_id, rating)
SELECT p.$node_id, r.$node_id, 9
FROM (VALUES (1, 1), (2, 2), (3, 3), (4, 3), (5, 3)) AS pair (a, b)
JOIN Person AS p ON p.ID = pair.a JOIN Restaurant AS r ON r.ID = pair.b
ORDER BY pair.a

INSERT livesIn ($from_id, $to_id)
SELECT p.$node_id, c.$node_id
FROM (VALUES (1, 1), (2, 2), (3, 3), (4, 3), (5, 1)) AS pair (a, b)
JOIN Person AS p ON p.ID = pair.a JOIN City AS c ON c.ID = pair.b
ORDER BY pair.a

INSERT locatedIn ($from_id, $to_id)
SELECT r.$node_id, c.$node_id
FROM Restaurant AS r JOIN City AS c ON c.name = r.city
ORDER BY r.ID

INSERT friendOf ($from_id, $to_id)
SELECT p.$node_id, friend.$node_id
FROM (VALUES (1, 2), (2, 3), (3, 1), (4, 2), (5, 4)) AS pair (a, b)
JOIN Person AS p ON p.ID = pair.a JOIN Person AS friend ON friend.ID = pair.b
ORDER BY pair.a
GO
USE master
ALTER DATABASE [GraphDemo (loading)] MODIFY NAME = GraphDemo
GO
