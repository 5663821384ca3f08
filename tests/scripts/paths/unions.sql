-- Source: our own choice. What SQL Server does with UNION ALL sources in a path is not documented.
CREATE TABLE App (name varchar(10)) AS NODE
CREATE TABLE Service (name varchar(10)) AS NODE
CREATE TABLE Db (name varchar(10)) AS NODE
CREATE TABLE calls (ms int) AS EDGE
CREATE TABLE reads (ms int) AS EDGE
INSERT App VALUES ('shop'), ('blog'), ('admin')
INSERT Service VALUES ('cart'), ('billing')
INSERT Db VALUES ('orders'), ('posts')
GO

CREATE VIEW Component AS
SELECT $node_id AS id, name FROM App UNION ALL SELECT $node_id, name FROM Service UNION ALL SELECT $node_id, name FROM Db
GO

CREATE VIEW dependency AS SELECT ms FROM calls UNION ALL SELECT ms FROM reads
GO

INSERT calls SELECT p.id, q.id, 1 FROM (VALUES ('shop', 'cart'), ('cart', 'billing')) v (x, y)
JOIN Component p ON p.name = x JOIN Component q ON q.name = y
INSERT reads SELECT p.id, q.id, ms
FROM (VALUES ('cart', 'orders', 9), ('billing', 'orders', 2), ('blog', 'posts', 1), ('admin', 'orders', 1)) v (x, y, ms)
JOIN Component p ON p.name = x JOIN Component q ON q.name = y
GO

-- Which applications reach this database?
SELECT app, path FROM (
    SELECT a.name AS app, STRING_AGG(b.name, '>') WITHIN GROUP (GRAPH PATH) AS path, LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS last
    FROM App a, dependency FOR PATH e, Component FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))) q
WHERE last = 'orders' ORDER BY 1, 2
----
app | path
admin | orders
shop | cart>orders

SELECT app, path FROM (
    SELECT a.name AS app, STRING_AGG(b.name, '>') WITHIN GROUP (GRAPH PATH) AS path, LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS last
    FROM App a, dependency FOR PATH e, Component FOR PATH b WHERE MATCH(ALL_SHORTEST_PATHS(a(-(e)->b)+ COST e.ms))) q
WHERE last = 'orders' ORDER BY 1, 2
----
app | path
admin | orders
shop | cart>billing>orders

SELECT app, path FROM (
    SELECT a.name AS app, STRING_AGG(b.name, '>') WITHIN GROUP (GRAPH PATH) AS path, LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS last
    FROM App a, dependency FOR PATH e, Component FOR PATH b WHERE MATCH(ALL_PATHS(a(-(e)->b)+))) q
WHERE last = 'orders' ORDER BY 1, 2
----
app | path
admin | orders
shop | cart>billing>orders
shop | cart>orders

SELECT app, path FROM (
    SELECT a.name AS app, STRING_AGG(b.name, '>') WITHIN GROUP (GRAPH PATH) AS path, LAST_VALUE(b.name) WITHIN GROUP (GRAPH PATH) AS last
    FROM App a, dependency FOR PATH e, Component FOR PATH b WHERE MATCH(SHORTEST_PATH(TOP (2) a(-(e)->b WHERE e.ms < 5)+))) q
WHERE last = 'orders' ORDER BY 1, 2
----
app | path
admin | orders
shop | cart>billing>orders
