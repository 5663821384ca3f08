-- Source: the documentation of SQL Graph's INSERT, MERGE and edge constraints, and server output published by
-- others (515 and 2627 on edges, 547 from an edge constraint).
CREATE TABLE person (name varchar(9) PRIMARY KEY) AS NODE
CREATE TABLE city (name varchar(9)) AS NODE
CREATE TABLE knows (since int, CONSTRAINT once UNIQUE ($from_id, $to_id)) AS EDGE
CREATE TABLE lives (CONSTRAINT home CONNECTION (person TO city)) AS EDGE
CREATE TABLE visits (CONSTRAINT trip CONNECTION (person TO city, person TO person) ON DELETE CASCADE) AS EDGE
INSERT person VALUES ('ann'), ('bob'), ('cy')
INSERT city VALUES ('oslo')
GO

INSERT knows VALUES ((SELECT $node_id FROM person WHERE name = 'ann'), (SELECT $node_id FROM person WHERE name = 'bob'), 1)
INSERT knows ($to_id, $from_id) OUTPUT inserted.$edge_id AS edge, inserted.$from_id AS source
VALUES ('{"type":"node","schema":"dbo","table":"person","id":2}', '{ "ID": 1, "table": "PERSON", "schema": "dbo", "type": "node" }')
----
edge | source
{"type":"edge","schema":"dbo","table":"knows","id":1} | {"type":"node","schema":"dbo","table":"person","id":1}

-- A missing, NULL or unreadable end.
INSERT knows (since) VALUES (1)
INSERT knows ($from_id, $to_id) SELECT $node_id, (SELECT $node_id FROM person WHERE name = 'nobody') FROM city
INSERT knows ($from_id, $to_id) SELECT 'junk', $node_id FROM city
INSERT knows ($from_id, $to_id) SELECT $edge_id, $to_id FROM knows
----
Msg 515, Level 16, State 2: Cannot insert the value NULL into column 'from_obj_id_<hex>', table 'test.dbo.knows'; column does not allow nulls. INSERT fails.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 515, Level 16, State 2: Cannot insert the value NULL into column 'to_obj_id_<hex>', table 'test.dbo.knows'; column does not allow nulls. INSERT fails.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 515, Level 16, State 2: Cannot insert the value NULL into column 'from_obj_id_<hex>', table 'test.dbo.knows'; column does not allow nulls. INSERT fails.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 515, Level 16, State 2: Cannot insert the value NULL into column 'from_obj_id_<hex>', table 'test.dbo.knows'; column does not allow nulls. INSERT fails.
Msg 3621, Level 0, State 0: The statement has been terminated.

-- An id is no less strictly read for following a good one.
INSERT knows ($from_id, $to_id)
SELECT '{"type":"node","schema":"dbo","table":"person","id":7}', '{"type":"node","schema":"dbo","table":"person","id":+8}'
----
Msg 515, Level 16, State 2: Cannot insert the value NULL into column 'to_obj_id_<hex>', table 'test.dbo.knows'; column does not allow nulls. INSERT fails.
Msg 3621, Level 0, State 0: The statement has been terminated.

-- @numbers
INSERT knows SELECT $from_id, $to_id, 0 FROM knows
----
Msg 2627
Msg 3621

INSERT knows VALUES (1)
----
Msg 213, Level 16, State 1: Column name or number of supplied values does not match table definition.

UPDATE knows SET $to_id = $from_id
----
Msg 271, Level 16, State 1: The column "$to_id_<hex>" cannot be modified because it is either a computed column or is the result of a UNION operator.

-- A given id moves the counter past it, and ids are not reused.
INSERT person ($node_id, name) VALUES (NODE_ID_FROM_PARTS(OBJECT_ID('person'), 10), 'dan')
INSERT person ($node_id, name) VALUES (NODE_ID_FROM_PARTS(OBJECT_ID('person'), 10), 'dup')
INSERT person ($node_id, name) SELECT $node_id, 'other' FROM city
INSERT person ($node_id, name) VALUES (NULL, 'null')
BEGIN TRAN; INSERT person VALUES ('gone'); ROLLBACK
INSERT person VALUES ('eve')
SELECT name, GRAPH_ID_FROM_NODE_ID($node_id) AS id FROM person WHERE name > 'd' ORDER BY name
----
Msg 2601, Level 14, State 1: Cannot insert duplicate key row in object 'dbo.person' with unique index 'GRAPH_UNIQUE_INDEX_<hex>'. The duplicate key value is (10).
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 13921, Level 16, State 1: JSON data for INSERT/UPDATE of graph pseudocolumn '$node_id' is malformed.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 13921, Level 16, State 1: JSON data for INSERT/UPDATE of graph pseudocolumn '$node_id' is malformed.
Msg 3621, Level 0, State 0: The statement has been terminated.
name | id
dan | 10
eve | 12

-- An edge constraint checks tables, direction and existence.
INSERT lives SELECT p.$node_id, c.$node_id FROM person p, city c WHERE p.name = 'ann'
INSERT lives SELECT $to_id, $from_id FROM lives
INSERT lives SELECT $from_id, NODE_ID_FROM_PARTS(OBJECT_ID('city'), 5) FROM lives
DELETE city
DELETE person WHERE name = 'ann'
----
Msg 547, Level 16, State 0: The INSERT statement conflicted with the EDGE constraint "home". The conflict occurred in database "test", table "dbo.lives".
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The INSERT statement conflicted with the EDGE constraint "home". The conflict occurred in database "test", table "dbo.lives".
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The DELETE statement conflicted with the EDGE REFERENCE constraint "home". The conflict occurred in database "test", table "dbo.lives".
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The DELETE statement conflicted with the EDGE REFERENCE constraint "home". The conflict occurred in database "test", table "dbo.lives".
Msg 3621, Level 0, State 0: The statement has been terminated.

CREATE TRIGGER never ON visits AFTER DELETE AS PRINT 'fired'
GO

-- CASCADE takes the edges at either end, and fires no trigger. Other edges dangle.
INSERT visits SELECT a.$node_id, b.$node_id FROM person a, person b WHERE a.name <= 'cy' AND b.name <= 'cy'
DELETE person WHERE name = 'bob'
SELECT (SELECT COUNT(*) FROM visits) AS visits, (SELECT COUNT(*) FROM knows) AS knows
----
visits | knows
4 | 2

-- MATCH in UPDATE, DELETE and MERGE.
-- @counts
MERGE knows USING (person a JOIN person b ON a.name < b.name AND b.name < 'e') ON MATCH(a-(knows)->b)
WHEN NOT MATCHED THEN INSERT ($from_id, $to_id, since) VALUES (a.$node_id, b.$node_id, 2)
WHEN NOT MATCHED BY SOURCE THEN DELETE;
MERGE knows USING (person a JOIN person b ON a.name = 'ann') ON MATCH(a-(knows)->b)
WHEN MATCHED THEN UPDATE SET since += 1;
UPDATE b SET name = UPPER(b.name) FROM person a, knows k, person b WHERE MATCH(a-(k)->b) AND a.name = 'cy'
DELETE k FROM person a, knows k, person b WHERE MATCH(a-(k)->b) AND b.name = 'cy'
SELECT a.name AS a, b.name AS b, since FROM person a, knows, person b WHERE MATCH(a-(knows)->b) ORDER BY 1
----
(5 affected)
(2 affected)
(1 affected)
(1 affected)
a | b | since
ann | DAN | 3
cy | DAN | 2
(2 affected)

-- A trigger sees the pseudo-columns.
CREATE TRIGGER no_loops ON knows AFTER INSERT AS
IF EXISTS (SELECT * FROM inserted WHERE $from_id = $to_id) THROW 50000, 'No loops.', 1
GO

INSERT knows SELECT $node_id, $node_id, 0 FROM person
----
Msg 50000, Level 16, State 1: No loops.
