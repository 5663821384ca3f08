-- Source: the documentation of transactions and of snapshot isolation. That readers are not blocked by DDL is our own choice.
CREATE TABLE kept (id int PRIMARY KEY, x int); INSERT kept VALUES (1, 10), (2, 20)
GO

BEGIN TRAN; CREATE TABLE gone (x int); ALTER TABLE kept ALTER COLUMN x varchar(5); CREATE INDEX ix ON kept (x);
SAVE TRAN here; DROP TABLE kept; ROLLBACK TRAN here; SELECT x + '!' AS x FROM kept WHERE x = '10'
----
x
10!

-- @connection other
SELECT OBJECT_ID('gone') AS gone, SUM(x) AS total FROM kept
----
gone | total
NULL | 30

-- DDL on other objects goes ahead, and is not undone with the first transaction.
-- @connection other
CREATE TABLE beside (x int); EXEC ('CREATE SCHEMA s')
GO

-- DDL on the same name or table waits, and so does a write.
-- @connection other
SET LOCK_TIMEOUT 0; CREATE TABLE gone (y int); ALTER TABLE kept ADD y int; INSERT kept VALUES (3, 30)
----
Msg 1222, Level 16, State 51: Lock request time out period exceeded.
Msg 1222, Level 16, State 51: Lock request time out period exceeded.
Msg 1222, Level 16, State 51: Lock request time out period exceeded.
Msg 3621, Level 0, State 0: The statement has been terminated.

ROLLBACK; SELECT name FROM sys.tables UNION ALL SELECT name FROM sys.indexes WHERE name = 'ix' ORDER BY 1
----
name
beside
kept

-- A schema cannot be dropped while another transaction is creating something in it.
BEGIN TRAN; CREATE TABLE s.t (x int)
GO

-- @connection other
DROP SCHEMA s
----
Msg 1222, Level 16, State 51: Lock request time out period exceeded.

-- @connection other
CREATE TABLE s.u (x int)
GO

COMMIT
GO

-- @restart
SELECT name FROM sys.tables WHERE schema_id = SCHEMA_ID('s') ORDER BY 1
----
name
t
u

-- A second foreign key to the same table also waits for that table's writers.
CREATE TABLE child (a int REFERENCES kept, b int); INSERT child VALUES (1, 2); BEGIN TRAN; DELETE kept WHERE id = 2
GO

-- @connection other
SET LOCK_TIMEOUT 0; ALTER TABLE child ADD FOREIGN KEY (b) REFERENCES kept
----
Msg 1222, Level 16, State 51: Lock request time out period exceeded.

ROLLBACK
GO

ALTER DATABASE test SET ALLOW_SNAPSHOT_ISOLATION ON; SET TRANSACTION ISOLATION LEVEL SNAPSHOT; CREATE INDEX ix ON kept (x)
GO

BEGIN TRAN; ALTER TABLE kept ADD y int
----
Msg 3964, Level 16, State 1: Transaction failed because this DDL statement is not allowed inside a snapshot isolation transaction. Since metadata is not versioned, a metadata change can lead to inconsistency if mixed within snapshot isolation.
