-- Source: the documentation of SQL Graph's architecture and of edge constraints, and SQL Server's message list.
CREATE TABLE Person (name varchar(10)) AS NODE; CREATE TABLE City (name varchar(10)) AS NODE; CREATE TABLE knows AS EDGE; CREATE TABLE plain (x int)
GO

SELECT column_id, name, TYPE_NAME(system_type_id) AS type, is_nullable, is_hidden, graph_type FROM sys.columns
WHERE object_id = OBJECT_ID('knows') ORDER BY column_id
----
column_id | name | type | is_nullable | is_hidden | graph_type
1 | graph_id_<hex> | bigint | 0 | 1 | 1
2 | $edge_id_<hex> | nvarchar | 0 | 0 | 2
3 | from_obj_id_<hex> | int | 0 | 1 | 4
4 | from_id_<hex> | bigint | 0 | 1 | 3
5 | $from_id_<hex> | nvarchar | 1 | 0 | 5
6 | to_obj_id_<hex> | int | 0 | 1 | 7
7 | to_id_<hex> | bigint | 0 | 1 | 6
8 | $to_id_<hex> | nvarchar | 1 | 0 | 8

SELECT index_id, name, is_unique FROM sys.indexes WHERE object_id = OBJECT_ID('knows') ORDER BY index_id
----
index_id | name | is_unique
0 | NULL | 0
2 | GRAPH_UNIQUE_INDEX_<hex> | 1

CREATE VIEW named AS SELECT name FROM Person WHERE name <> ''
GO

SELECT name, is_hidden, graph_type FROM sys.columns WHERE object_id = OBJECT_ID('named') ORDER BY column_id
----
name | is_hidden | graph_type
name | 0 | NULL
graph_id_<hex> | 1 | 1
obj_id_<hex> | 1 | 9

CREATE TABLE #n (x int) AS NODE
----
Msg 13914, Level 16, State 1: Cannot create a node or edge table as a temporary table.

CREATE TABLE n (x int) AS NODE WITH (MEMORY_OPTIMIZED = ON)
----
Msg 13910, Level 16, State 1: Cannot create a node or edge table as memory optimized.

CREATE TABLE n (x int) AS NODE WITH (SYSTEM_VERSIONING = ON)
----
Msg 13912, Level 16, State 1: A node or edge table cannot be created as or altered to a temporal table.

CREATE TABLE n (x int) AS NODE WITH (LEDGER = ON)
----
Msg 13969, Level 16, State 1: A node or edge table cannot be created as a ledger table.

ALTER TABLE knows ADD CHECK ($from_id <> $to_id)
----
Msg 13918, Level 16, State 1: Adding constraint to column '$from_id_<hex>' of a node or edge table is not allowed.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE INDEX ix ON plain ($node_id)
----
Msg 13929, Level 16, State 1: The pseudocolumn '$node_id' cannot be part of an index unless the index is on a node or edge table that contains that pseudocolumn.

CREATE INDEX ix ON Person ($from_id)
----
Msg 13929, Level 16, State 1: The pseudocolumn '$from_id' cannot be part of an index unless the index is on a node or edge table that contains that pseudocolumn.

CREATE INDEX ix ON Person ($edge_id)
----
Msg 13971, Level 16, State 1: The pseudo column used in the index key list does not match the underlying graph object type.

DECLARE @columns varchar(max), @keys varchar(max);
SELECT @columns = STRING_AGG(CONCAT('c', value, ' bit'), ', '), @keys = STRING_AGG(CONCAT('c', value), ', ') FROM GENERATE_SERIES(1, 31);
EXEC ('CREATE TABLE wide (' + @columns + ', INDEX ix (' + @keys + ', $from_id)) AS EDGE')
----
Msg 13917, Level 16, State 1: After expanding the computed graph column '$from_id", the index 'ix' on table 'wide' exceeds the maximum number of columns in the key list. The maximum number of index key columns is 32.

CREATE TABLE child (p nvarchar(1000) CONSTRAINT fk REFERENCES Person ($node_id))
----
Msg 13946, Level 16, State 1: Cannot create a foreign key constraint referencing the $node_id or $edge_id column of a graph table.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

DECLARE @hidden sysname = QUOTENAME(COL_NAME(OBJECT_ID('Person'), 1)); EXEC ('CREATE INDEX ix ON Person (' + @hidden + ')')
----
Msg 13909, Level 16, State 1: The internal graph column 'graph_id_<hex>' cannot be added to an index; use pseudocolumn '$node_id' instead.

DECLARE @hidden sysname = QUOTENAME(COL_NAME(OBJECT_ID('Person'), 1)); EXEC ('ALTER TABLE Person ADD UNIQUE (' + @hidden + ')')
----
Msg 13928, Level 16, State 1: Use pseudocolumn '$node_id' to add a constraint on a node or edge table.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

DECLARE @id sysname = QUOTENAME(COL_NAME(OBJECT_ID('Person'), 2)); EXEC ('ALTER TABLE Person DROP COLUMN ' + @id)
----
Msg 13913, Level 16, State 5: Internal graph columns cannot be altered.

DECLARE @id sysname = QUOTENAME(COL_NAME(OBJECT_ID('Person'), 2)); EXEC ('ALTER TABLE Person ALTER COLUMN ' + @id + ' int')
----
Msg 13913, Level 16, State 2: Internal graph columns cannot be altered.

GRANT SELECT ($node_id) ON Person TO public
----
Msg 13907, Level 16, State 1: Cannot modify permissions for graph column '$node_id'.

-- The last unique index on the graph id stays; once there is another, it can go.
DECLARE @name sysname = (SELECT name FROM sys.indexes WHERE object_id = OBJECT_ID('Person') AND index_id = 2);
EXEC ('DROP INDEX ' + @name + ' ON Person')
----
Msg 13925, Level 16, State 1: Cannot drop or disable index or constraint 'GRAPH_UNIQUE_INDEX_<hex>' because the last unique index or constraint on '$node_id' cannot be dropped or disabled.

ALTER TABLE Person ADD CONSTRAINT pk PRIMARY KEY ($node_id);
DECLARE @name sysname = (SELECT name FROM sys.indexes WHERE object_id = OBJECT_ID('Person') AND index_id = 2);
EXEC ('DROP INDEX ' + @name + ' ON Person')
GO

ALTER TABLE Person DROP CONSTRAINT pk
----
Msg 13925, Level 16, State 1: Cannot drop or disable index or constraint 'pk' because the last unique index or constraint on '$node_id' cannot be dropped or disabled.
Msg 3727, Level 16, State 0: Could not drop constraint. See previous errors.

CREATE TABLE keyed (CONSTRAINT pk_keyed PRIMARY KEY ($edge_id), INDEX ix ($to_id DESC) ) AS EDGE;
SELECT i.name, c.key_ordinal, c.column_id, c.is_descending_key FROM sys.indexes i
JOIN sys.index_columns c ON c.object_id = i.object_id AND c.index_id = i.index_id WHERE i.object_id = OBJECT_ID('keyed') ORDER BY 1, 2
----
name | key_ordinal | column_id | is_descending_key
ix | 1 | 6 | 1
ix | 2 | 7 | 1
pk_keyed | 1 | 1 | 0

INSERT Person VALUES ('a'), ('b'); INSERT City VALUES ('c');
INSERT knows SELECT a.$node_id, b.$node_id FROM Person a, Person b WHERE a.name = 'a' AND b.name = 'b';
ALTER TABLE knows ADD CONSTRAINT once UNIQUE ($from_id, $to_id)
GO

INSERT knows SELECT $from_id, $to_id FROM knows
----
Msg 2627, Level 14, State 1: Violation of UNIQUE KEY constraint 'once'. Cannot insert duplicate key in object 'dbo.knows'. The duplicate key value is (1001, 0, 1001, 1).
Msg 3621, Level 0, State 0: The statement has been terminated.

ALTER TABLE plain ADD CONSTRAINT ec CONNECTION (Person TO Person)
----
Msg 13930, Level 16, State 1: Edge constraint cannot be created on table 'plain'. The table is not an edge table.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

ALTER TABLE knows ADD CONSTRAINT ec CONNECTION (nowhere TO nobody)
----
Msg 13931, Level 16, State 1: Edge constraint 'ec' references invalid table 'nobody'. Table could not be found.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

ALTER TABLE knows ADD CONSTRAINT ec CONNECTION (Person TO master.dbo.Person)
----
Msg 13932, Level 16, State 1: Cross-database edge constraints are not supported.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

ALTER TABLE knows ADD CONSTRAINT ec CONNECTION (Person TO plain)
----
Msg 13933, Level 16, State 1: Edge constraint must reference node tables.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

ALTER TABLE knows ADD CONSTRAINT ec CONNECTION (Person TO City)
----
Msg 547, Level 16, State 0: The ALTER TABLE statement conflicted with the EDGE constraint "ec". The conflict occurred in database "test", table "dbo.knows".

ALTER TABLE knows ADD CONSTRAINT ec CONNECTION (Person TO City, Person TO Person) ON DELETE CASCADE;
SELECT name, type, delete_referential_action_desc, clause_number, OBJECT_NAME(to_object_id) AS target
FROM sys.edge_constraints c JOIN sys.edge_constraint_clauses k ON k.object_id = c.object_id ORDER BY clause_number
----
name | type | delete_referential_action_desc | clause_number | target
ec | EC | CASCADE | 1 | City
ec | EC | CASCADE | 2 | Person

CREATE TRIGGER instead ON keyed INSTEAD OF DELETE AS RETURN
GO

ALTER TABLE keyed ADD CONSTRAINT ec2 CONNECTION (Person TO Person) ON DELETE CASCADE
----
Msg 13960, Level 16, State 1: Cannot define edge constraint 'ec2' with cascaded DELETE on table 'keyed' because the table has an INSTEAD OF DELETE TRIGGER defined on it.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE owner (id int PRIMARY KEY); ALTER TABLE Person ADD owner int REFERENCES owner ON DELETE CASCADE
GO

ALTER TABLE City ADD owner int CONSTRAINT fk REFERENCES owner ON DELETE CASCADE
----
Msg 1785, Level 16, State 0: Introducing FOREIGN KEY constraint 'fk' on table 'City' may cause cycles or multiple cascade paths. Specify ON DELETE NO ACTION or ON UPDATE NO ACTION, or modify other FOREIGN KEY constraints.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE twice (owner int REFERENCES owner ON DELETE CASCADE, CONSTRAINT ec2 CONNECTION (Person TO Person) ON DELETE CASCADE) AS EDGE
----
Msg 13959, Level 16, State 1: Introducing edge constraint 'ec2' on table 'twice' may cause cycles or multiple cascade paths. Specify ON DELETE NO ACTION or modify other constraints.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

-- Even a disabled constraint holds its node tables in place.
ALTER TABLE knows NOCHECK CONSTRAINT ec; DROP TABLE City
----
Msg 13934, Level 16, State 1: Could not drop node table 'City' because it is referenced by an edge constraint.

TRUNCATE TABLE City
----
Msg 13944, Level 16, State 1: Cannot truncate table 'City' because it is being referenced by an EDGE constraint.

-- Rewriting the rows keeps the graph ids, and the text of an id follows the table's name.
ALTER TABLE Person ALTER COLUMN name nchar(1); ALTER TABLE knows ADD n int IDENTITY; EXEC sp_rename 'Person', 'Human'
----
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.

SELECT e.$to_id AS id, b.name, e.n FROM Human a, knows e, Human b WHERE MATCH(a-(e)->b)
----
id | name | n
{"type":"node","schema":"dbo","table":"Human","id":1} | b | 1

-- TRUNCATE does not start graph ids over, and a new table of the same name does not inherit the old one's edges.
ALTER TABLE knows DROP CONSTRAINT ec; TRUNCATE TABLE City; INSERT City VALUES ('d'); SELECT GRAPH_ID_FROM_NODE_ID($node_id) AS id FROM City
----
id
1

DROP TABLE Human; CREATE TABLE Human (x int) AS NODE; SELECT $from_id AS id FROM knows
----
id
NULL
