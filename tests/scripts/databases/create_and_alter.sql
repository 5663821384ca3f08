-- Source: the documentation of CREATE, ALTER and DROP DATABASE, and the digest of recordings from the real server in mirek/bitsql.
CREATE DATABASE TEST
----
Msg 1801, Level 16, State 3: Database 'TEST' already exists. Choose a different database name.

CREATE DATABASE d COLLATE nosuch
----
Msg 448, Level 16, State 3: Invalid collation 'nosuch'.

BEGIN TRAN; CREATE DATABASE d; ALTER DATABASE test SET READ_ONLY; DROP DATABASE test; COMMIT
----
Msg 226, Level 16, State 5: CREATE DATABASE statement not allowed within multi-statement transaction.
Msg 226, Level 16, State 6: ALTER DATABASE statement not allowed within multi-statement transaction.
Msg 574, Level 16, State 0: DROP DATABASE statement cannot be used inside a user transaction.

DROP DATABASE nosuch; DROP DATABASE master; DROP DATABASE test; DROP DATABASE IF EXISTS nosuch
----
Msg 3701, Level 11, State 1: Cannot drop the database 'nosuch', because it does not exist or you do not have permission.
Msg 3708, Level 16, State 4: Cannot drop the database 'master' because it is a system database.
Msg 3702, Level 16, State 3: Cannot drop database "test" because it is currently in use.

ALTER DATABASE nosuch SET READ_ONLY
----
Msg 5011, Level 14, State 5: User does not have permission to alter database 'nosuch', the database does not exist, or the database is not in a state that allows access checks.
Msg 5069, Level 16, State 1: ALTER DATABASE statement failed.

ALTER DATABASE test SET COMPATIBILITY_LEVEL = 90
----
Msg 15048, Level 16, State 1: Valid values of the database compatibility level are 100, 110, 120, 130, 140, 150 or 160.

ALTER DATABASE test SET NONSENSE ON
----
Msg 102, Level 15, State 6: Incorrect syntax near 'NONSENSE'.

ALTER DATABASE test SET CHANGE_TRACKING = ON
----
Msg 40517, Level 16, State 1: The database option CHANGE_TRACKING is not supported in this version of HopSQL.

ALTER DATABASE master SET SINGLE_USER
----
Msg 5058, Level 16, State 2: Option 'SINGLE_USER' cannot be set in database 'master'.

-- A new database starts as a copy of model.
CREATE TABLE model.dbo.standard (x int); INSERT model.dbo.standard VALUES (1);
CREATE DATABASE d ON (NAME = d, FILENAME = '/nowhere/d.mdf', SIZE = 10MB) LOG ON (NAME = l, FILENAME = '/nowhere/d.ldf') COLLATE Latin1_General_CS_AS
GO

CREATE TABLE d.dbo.t (s varchar(5)); INSERT d.dbo.t VALUES ('a'), ('A');
SELECT (SELECT COUNT(*) FROM d.dbo.t WHERE s = 'a') AS matching, x FROM d.dbo.standard
----
matching | x
1 | 1

ALTER DATABASE d SET RECOVERY SIMPLE, AUTO_SHRINK ON, COMPATIBILITY_LEVEL = 150, READ_COMMITTED_SNAPSHOT ON, READ_ONLY
GO

-- @restart
SELECT recovery_model_desc, is_auto_shrink_on, compatibility_level, is_read_committed_snapshot_on, is_read_only FROM sys.databases WHERE name = 'd'
----
recovery_model_desc | is_auto_shrink_on | compatibility_level | is_read_committed_snapshot_on | is_read_only
SIMPLE | 1 | 150 | 1 | 1

INSERT d.dbo.t VALUES ('b')
----
Msg 3906, Level 16, State 1: Failed to update database "d" because the database is read-only.

DROP TABLE d.dbo.t
----
Msg 3906, Level 16, State 1: Failed to update database "d" because the database is read-only.

ALTER DATABASE d SET READ_WRITE; ALTER DATABASE d SET OFFLINE
GO

SELECT * FROM d.dbo.t
----
Msg 942, Level 14, State 4: Database 'd' cannot be opened because it is offline.

USE d
----
Msg 942, Level 14, State 4: Database 'd' cannot be opened because it is offline.

ALTER DATABASE d SET ONLINE; ALTER DATABASE d MODIFY NAME = e; ALTER DATABASE e COLLATE Latin1_General_CI_AS
----
Msg 5021, Level 0, State 1: The database name 'e' has been set.

ALTER DATABASE e MODIFY NAME = test
----
Msg 1801, Level 16, State 4: Database 'test' already exists. Choose a different database name.

ALTER TABLE e.dbo.t ADD CONSTRAINT ck CHECK (s <> ''); ALTER DATABASE e COLLATE Latin1_General_BIN2
----
Msg 5075, Level 16, State 1: The object 'ck' is dependent on database collation. The database collation cannot be changed if a schema-bound object depends on it. Remove the dependencies on the database collation and then retry the operation.
Msg 5072, Level 16, State 1: ALTER DATABASE failed. The default collation of database 'e' cannot be set to Latin1_General_BIN2.

-- @connection other
USE e
GO

ALTER DATABASE e SET SINGLE_USER WITH NO_WAIT
----
Msg 5070, Level 16, State 2: Database state cannot be changed while other users are using the database 'e'
Msg 5069, Level 16, State 1: ALTER DATABASE statement failed.

ALTER DATABASE e SET SINGLE_USER WITH ROLLBACK IMMEDIATE; USE e
GO

-- @connection third
USE e
----
Msg 924, Level 14, State 1: Database 'e' is already open and can only have one user at a time.

USE test; DROP DATABASE e; SELECT DB_ID('e') AS id
----
id
NULL
