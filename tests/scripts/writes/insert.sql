-- Source: the documentation of INSERT, of the table value constructor, and SQL Server's list of messages.
CREATE TABLE t (
    id int IDENTITY(10, 5) CONSTRAINT pk PRIMARY KEY,
    name varchar(5) NOT NULL DEFAULT 'none',
    n int,
    twice AS n * 2,
    thrice AS n * 3 PERSISTED)
GO

-- @counts
INSERT t VALUES ('a', 1), (DEFAULT, NULL)
INSERT t DEFAULT VALUES
INSERT INTO t (n) SELECT n + 1 FROM t WHERE n IS NOT NULL
INSERT TOP (1) t (n, name) VALUES (7, 'b   '), (8, 'c')
INSERT t (n) SELECT 1 WHERE 1 = 0
SELECT *, SCOPE_IDENTITY() AS last FROM t
----

-- A statement does not see its own rows.
INSERT t (name) SELECT 'copy' FROM t
SELECT COUNT(*) AS n FROM t
----

-- A failed statement leaves no row, but uses up identities.
INSERT t (name) VALUES ('ok'), (NULL)
INSERT t (name) VALUES ('ok'), ('too long')
INSERT t (name) VALUES ('ok      ')
SELECT id, name FROM t WHERE name = 'ok'
----

-- The rows of VALUES take one type before they take the column's.
INSERT t (name) VALUES (1), ('a')
----

INSERT t (name) VALUES (1), (2.5); SELECT name FROM t WHERE name LIKE '%.%'
----

INSERT t VALUES ('a')
----

INSERT t VALUES (1, 'a', 1)
----

INSERT t (name, n) SELECT 'a'
----

INSERT t (name) SELECT 'a', 1
----

INSERT t (name, NAME) VALUES ('a', 'b')
----

INSERT t (twice) VALUES (1)
----

INSERT t (missing) VALUES (1)
----

INSERT t (n) VALUES (NEWID())
----

INSERT t WITH (NOLOCK) (n) VALUES (1)
----

INSERT sys.objects (name) VALUES ('a')
----

-- IDENTITY_INSERT.
INSERT t (id) VALUES (1)
SET IDENTITY_INSERT t ON
INSERT t (n) VALUES (1)
INSERT t (id) VALUES (500), (3)
SELECT SCOPE_IDENTITY() AS last
SET IDENTITY_INSERT t OFF
INSERT t (n) VALUES (1)
SELECT @@IDENTITY AS last
----

INSERT t (id) VALUES (DEFAULT)
----

CREATE TABLE small (id tinyint IDENTITY(254, 1), n int)
INSERT small VALUES (1), (2)
INSERT small VALUES (3)
----

CREATE TABLE wide (id decimal(30, 0) IDENTITY(100000000000000000000, -1), n int)
INSERT wide VALUES (1), (2)
SELECT id FROM wide
----

-- A sequence gives one value to each row, in a default too.
CREATE SEQUENCE s AS int START WITH 1
CREATE TABLE numbered (a int, b int, c int DEFAULT NEXT VALUE FOR s)
INSERT numbered VALUES (NEXT VALUE FOR s, NEXT VALUE FOR s, 0), (NEXT VALUE FOR s, 0, 0)
INSERT numbered (a) SELECT value FROM GENERATE_SERIES(8, 9)
SELECT * FROM numbered
----

-- Each write takes the database's next rowversion.
CREATE TABLE versioned (n int, version rowversion)
INSERT versioned (n) VALUES (1)
INSERT versioned VALUES (2, DEFAULT), (3, NULL)
UPDATE versioned SET n = n WHERE n = 1
SELECT *, @@DBTS AS last FROM versioned
----

INSERT versioned VALUES (4, 0x01)
----

UPDATE versioned SET version = 0x01
----

-- INSERT ... EXEC takes every result set.
CREATE TABLE got (a int, b varchar(9) DEFAULT 'default')
INSERT got (a) EXEC ('SELECT 1; SELECT ''2'' UNION ALL SELECT ''3''')
SELECT * FROM got
----

INSERT got EXEC ('SELECT 1')
----

-- A table variable keeps its rows through a rollback, but not those of a failed statement.
DECLARE @v TABLE (id int IDENTITY, k int UNIQUE, CHECK (k < 9))
BEGIN TRAN
INSERT @v VALUES (1)
ROLLBACK
BEGIN TRY INSERT @v VALUES (2), (1) END TRY BEGIN CATCH SELECT ERROR_NUMBER() AS error END CATCH
BEGIN TRY INSERT @v VALUES (9) END TRY BEGIN CATCH SELECT ERROR_NUMBER() AS error END CATCH
INSERT @v VALUES (3)
SELECT * FROM @v ORDER BY id
----

DECLARE @v TABLE (id int IDENTITY); INSERT @v (id) VALUES (1)
----
