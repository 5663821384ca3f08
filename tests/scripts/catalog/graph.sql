-- Source: the documentation of SQL Graph's architecture, edge constraints and id functions.
CREATE TABLE person (name varchar(10)) AS NODE
CREATE TABLE city (name varchar(10)) AS NODE
CREATE TABLE knows (CONSTRAINT ec_knows CONNECTION (person TO person, person TO city) ON DELETE CASCADE) AS EDGE
INSERT person VALUES ('a'), ('b')
INSERT knows SELECT $node_id, $node_id FROM person
GO

SELECT name, is_node, is_edge FROM sys.tables ORDER BY name
----
name | is_node | is_edge
city | 1 | 0
knows | 0 | 1
person | 1 | 0

SELECT name, column_id, TYPE_NAME(user_type_id) AS type, max_length, is_hidden, is_computed, graph_type, graph_type_desc,
    COLUMNPROPERTY(object_id, name, 'IsComputed') AS property
FROM sys.columns WHERE object_id = OBJECT_ID('knows') ORDER BY column_id
----
name | column_id | type | max_length | is_hidden | is_computed | graph_type | graph_type_desc | property
graph_id_<hex> | 1 | bigint | 8 | 1 | 0 | 1 | GRAPH_ID | 0
$edge_id_<hex> | 2 | nvarchar | 2000 | 0 | 0 | 2 | GRAPH_ID_COMPUTED | 1
from_obj_id_<hex> | 3 | int | 4 | 1 | 0 | 4 | GRAPH_FROM_OBJ_ID | 0
from_id_<hex> | 4 | bigint | 8 | 1 | 0 | 3 | GRAPH_FROM_ID | 0
$from_id_<hex> | 5 | nvarchar | 2000 | 0 | 0 | 5 | GRAPH_FROM_ID_COMPUTED | 1
to_obj_id_<hex> | 6 | int | 4 | 1 | 0 | 7 | GRAPH_TO_OBJ_ID | 0
to_id_<hex> | 7 | bigint | 8 | 1 | 0 | 6 | GRAPH_TO_ID | 0
$to_id_<hex> | 8 | nvarchar | 2000 | 0 | 0 | 8 | GRAPH_TO_ID_COMPUTED | 1

-- The built-in adjacency indexes are not listed.
SELECT name, index_id, is_unique FROM sys.indexes WHERE object_id = OBJECT_ID('knows') ORDER BY index_id
----
name | index_id | is_unique
NULL | 0 | 0
GRAPH_UNIQUE_INDEX_<hex> | 2 | 1

SELECT COUNT(*) AS with_hidden FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_NAME = 'person'
----
with_hidden
3

SELECT e.name, e.type, e.delete_referential_action_desc AS on_delete, c.clause_number,
    OBJECT_NAME(c.from_object_id) AS [from], OBJECT_NAME(c.to_object_id) AS [to]
FROM sys.edge_constraints e JOIN sys.edge_constraint_clauses c ON c.object_id = e.object_id ORDER BY c.clause_number
----
name | type | on_delete | clause_number | from | to
ec_knows | EC | CASCADE | 1 | person | person
ec_knows | EC | CASCADE | 2 | person | city

-- @types
SELECT OBJECT_NAME(OBJECT_ID_FROM_NODE_ID($to_id)) AS node, GRAPH_ID_FROM_NODE_ID($to_id) AS node_id,
    OBJECT_NAME(OBJECT_ID_FROM_EDGE_ID($edge_id)) AS edge, GRAPH_ID_FROM_EDGE_ID($edge_id) AS edge_id
FROM knows ORDER BY 2
----
node nvarchar(128) | node_id bigint | edge nvarchar(128) | edge_id bigint
person | 0 | knows | 0
person | 1 | knows | 1

-- @types
SELECT NODE_ID_FROM_PARTS(OBJECT_ID('city'), -7) AS node, EDGE_ID_FROM_PARTS(OBJECT_ID('knows'), 99) AS edge
----
node nvarchar(1000) | edge nvarchar(1000)
{"type":"node","schema":"dbo","table":"city","id":-7} | {"type":"edge","schema":"dbo","table":"knows","id":99}

SELECT NODE_ID_FROM_PARTS(OBJECT_ID('knows'), 0) AS not_a_node, EDGE_ID_FROM_PARTS(NULL, 0) AS no_table,
    GRAPH_ID_FROM_NODE_ID('{"type":"edge","schema":"dbo","table":"knows","id":0}') AS edge_text,
    GRAPH_ID_FROM_NODE_ID('{"type":"node", "schema":"dbo","table":"person","id":0}') AS spaced,
    GRAPH_ID_FROM_NODE_ID('{"type":"node","schema":"DBO","table":"Person","id":5}') AS other_case
----
not_a_node | no_table | edge_text | spaced | other_case
NULL | NULL | NULL | NULL | 5

SELECT NODE_ID_FROM_PARTS('1', 1)
----
Msg 8116, Level 16, State 1: Argument data type varchar is invalid for argument 1 of node_id_from_parts function.

SELECT GRAPH_ID_FROM_NODE_ID(1)
----
Msg 8116, Level 16, State 1: Argument data type int is invalid for argument 1 of graph_id_from_node_id function.

SELECT NODE_ID_FROM_PARTS(1)
----
Msg 174, Level 15, State 1: The node_id_from_parts function requires 2 argument(s).
