-- Source: the documentation of database snapshots, and Azure SQL Database's of AS COPY OF.
CREATE TABLE n (id int IDENTITY PRIMARY KEY, name varchar(5), INDEX ix (name)) AS NODE; CREATE TABLE e AS EDGE; CREATE TABLE heap (x int);
CREATE SEQUENCE s START WITH 1; CREATE USER u WITHOUT LOGIN; GRANT SELECT ON n TO u
GO

INSERT n VALUES ('a'), ('b'); INSERT e SELECT a.$node_id, b.$node_id FROM n a, n b WHERE a.id < b.id; INSERT heap VALUES (NEXT VALUE FOR s)
GO

CREATE VIEW links AS SELECT a.name + b.name AS link FROM n a, e, n b WHERE MATCH(a-(e)->b)
GO

CREATE DATABASE copy AS COPY OF test; CREATE DATABASE snap ON (NAME = test, FILENAME = 'test.ss') AS SNAPSHOT OF test
GO

-- Source and copy go their own ways, counters included.
INSERT n VALUES ('c'); DELETE e; DROP TABLE heap; ALTER TABLE n ADD extra int; USE copy
GO

INSERT n VALUES ('d'); INSERT heap VALUES (NEXT VALUE FOR s);
SELECT id, GRAPH_ID_FROM_NODE_ID($node_id) AS graph_id, (SELECT SUM(x) FROM heap) AS heap, (SELECT link FROM links) AS link FROM n WHERE name > 'b'
----
id | graph_id | heap | link
3 | 2 | 3 | ab

EXECUTE AS USER = 'u'; SELECT COUNT(*) AS n FROM n; REVERT
----
n
3

-- @restart
SELECT link, (SELECT DB_NAME(source_database_id) FROM sys.databases WHERE name = 'snap') AS source FROM snap.dbo.links
----
link | source
ab | test

DELETE snap.dbo.heap
----
Msg 3906, Level 16, State 1: Failed to update database "snap" because the database is read-only.

ALTER DATABASE snap SET READ_WRITE
----
Msg 5093, Level 16, State 1: The operation cannot be performed on a database snapshot.

CREATE DATABASE x ON (NAME = x, FILENAME = 'x') AS SNAPSHOT OF snap
----
Msg 1821, Level 16, State 1: Cannot create a database snapshot on another database snapshot.

CREATE DATABASE x ON (NAME = x, FILENAME = 'x') AS SNAPSHOT OF master
----
Msg 1816, Level 16, State 1: Database snapshot on the system database master is not allowed.

CREATE DATABASE x AS COPY OF nosuch
----
Msg 911, Level 16, State 1: Database 'nosuch' does not exist. Make sure that the name is entered correctly.

RESTORE DATABASE test FROM DATABASE_SNAPSHOT = 'snap'
----
Msg 3102, Level 16, State 1: RESTORE cannot process database 'test' because it is in use by this session. It is recommended that the master database be used when performing this operation.
Msg 3013, Level 16, State 1: RESTORE DATABASE is terminating abnormally.

USE master; DROP DATABASE test
----
Msg 3709, Level 16, State 2: Cannot drop the database while the database snapshot "snap" refers to it. Drop that database first.

RESTORE DATABASE test FROM DATABASE_SNAPSHOT = 'copy'
----
Msg 3137, Level 16, State 4: Database cannot be reverted. Either the primary or the snapshot names are improperly specified, all other snapshots have not been dropped, or there are missing files.
Msg 3013, Level 16, State 1: RESTORE DATABASE is terminating abnormally.

-- The snapshot can be reverted to again and again.
RESTORE DATABASE test FROM DATABASE_SNAPSHOT = 'snap'; INSERT test.dbo.n (name) VALUES ('e'); RESTORE DATABASE test FROM DATABASE_SNAPSHOT = 'snap'
GO

INSERT test.dbo.n (name) VALUES ('f'); DROP DATABASE snap, copy
GO

-- @restart
SELECT id, name, (SELECT link FROM links) AS link, (SELECT COUNT(*) FROM heap) AS heap FROM n WHERE name > 'b'
----
id | name | link | heap
3 | f | ab | 1
