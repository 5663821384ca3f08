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
(2 affected)
(1 affected)
(1 affected)
(1 affected)
(0 affected)
id | name | n | twice | thrice | last
10 | a | 1 | 2 | 3 | 30
15 | none | NULL | NULL | NULL | 30
20 | none | NULL | NULL | NULL | 30
25 | none | 2 | 4 | 6 | 30
30 | 'b   ' | 7 | 14 | 21 | 30
(5 affected)

-- A statement does not see its own rows.
INSERT t (name) SELECT 'copy' FROM t
SELECT COUNT(*) AS n FROM t
----
n
10

-- A failed statement leaves no row, but uses up identities.
INSERT t (name) VALUES ('ok'), (NULL)
INSERT t (name) VALUES ('ok'), ('too long')
INSERT t (name) VALUES ('ok      ')
SELECT id, name FROM t WHERE name = 'ok'
----
Msg 515, Level 16, State 2: Cannot insert the value NULL into column 'name', table 'test.dbo.t'; column does not allow nulls. INSERT fails.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 2628, Level 16, State 1: String or binary data would be truncated in table 'test.dbo.t', column 'name'. Truncated value: 'too l'.
Msg 3621, Level 0, State 0: The statement has been terminated.
id | name
75 | 'ok   '

-- The rows of VALUES take one type before they take the column's.
INSERT t (name) VALUES (1), ('a')
----
Msg 245, Level 16, State 1: Conversion failed when converting the varchar value 'a' to data type int.

INSERT t (name) VALUES (1), (2.5); SELECT name FROM t WHERE name LIKE '%.%'
----
name
1.0
2.5

INSERT t VALUES ('a')
----
Msg 213, Level 16, State 1: Column name or number of supplied values does not match table definition.

INSERT t VALUES (1, 'a', 1)
----
Msg 8101, Level 16, State 1: An explicit value for the identity column in table 't' can only be specified when a column list is used and IDENTITY_INSERT is ON.

INSERT t (name, n) SELECT 'a'
----
Msg 120, Level 15, State 1: The select list for the INSERT statement contains fewer items than the insert list. The number of SELECT values must match the number of INSERT columns.

INSERT t (name) SELECT 'a', 1
----
Msg 121, Level 15, State 1: The select list for the INSERT statement contains more items than the insert list. The number of SELECT values must match the number of INSERT columns.

INSERT t (name, NAME) VALUES ('a', 'b')
----
Msg 264, Level 16, State 1: The column name 'name' is specified more than once in the SET clause or column list of an INSERT. A column cannot be assigned more than one value in the same clause. Modify the clause to make sure that a column is updated only once. If this statement updates or inserts columns into a view, column aliasing can conceal the duplication in your code.

INSERT t (twice) VALUES (1)
----
Msg 271, Level 16, State 1: The column "twice" cannot be modified because it is either a computed column or is the result of a UNION operator.

INSERT t (missing) VALUES (1)
----
Msg 207, Level 16, State 1: Invalid column name 'missing'.

INSERT t (n) VALUES (NEWID())
----
Msg 206, Level 16, State 2: Operand type clash: uniqueidentifier is incompatible with int

INSERT t WITH (NOLOCK) (n) VALUES (1)
----
Msg 1065, Level 15, State 1: The NOLOCK and READUNCOMMITTED lock hints are not allowed for target tables of INSERT, UPDATE, DELETE or MERGE statements.

INSERT sys.objects (name) VALUES ('a')
----
Msg 259, Level 16, State 1: Ad hoc updates to system catalogs are not allowed.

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
Msg 544, Level 16, State 1: Cannot insert explicit value for identity column in table 't' when IDENTITY_INSERT is set to OFF.
Msg 545, Level 16, State 1: Explicit value must be specified for identity column in table 't' either when IDENTITY_INSERT is set to ON or when a replication user is inserting into a NOT FOR REPLICATION identity column.
last
3
last
505

INSERT t (id) VALUES (DEFAULT)
----
Msg 339, Level 16, State 1: DEFAULT or NULL are not allowed as explicit identity values.

CREATE TABLE small (id tinyint IDENTITY(254, 1), n int)
INSERT small VALUES (1), (2)
INSERT small VALUES (3)
----
Msg 8115, Level 16, State 1: Arithmetic overflow error converting IDENTITY to data type tinyint.
Msg 3606, Level 0, State 1: Arithmetic overflow occurred.

CREATE TABLE wide (id decimal(30, 0) IDENTITY(100000000000000000000, -1), n int)
INSERT wide VALUES (1), (2)
SELECT id FROM wide
----
id
100000000000000000000
99999999999999999999

-- A sequence gives one value to each row, in a default too.
CREATE SEQUENCE s AS int START WITH 1
CREATE TABLE numbered (a int, b int, c int DEFAULT NEXT VALUE FOR s)
INSERT numbered VALUES (NEXT VALUE FOR s, NEXT VALUE FOR s, 0), (NEXT VALUE FOR s, 0, 0)
INSERT numbered (a) SELECT value FROM GENERATE_SERIES(8, 9)
SELECT * FROM numbered
----
a | b | c
1 | 1 | 0
2 | 0 | 0
8 | NULL | 3
9 | NULL | 4

-- Each write takes the database's next rowversion.
CREATE TABLE versioned (n int, version rowversion)
INSERT versioned (n) VALUES (1)
INSERT versioned VALUES (2, DEFAULT), (3, NULL)
UPDATE versioned SET n = n WHERE n = 1
SELECT *, @@DBTS AS last FROM versioned
----
n | version | last
1 | 0x00000000000007D4 | 0x00000000000007D4
2 | 0x00000000000007D2 | 0x00000000000007D4
3 | 0x00000000000007D3 | 0x00000000000007D4

INSERT versioned VALUES (4, 0x01)
----
Msg 273, Level 16, State 1: Cannot insert an explicit value into a timestamp column. Use INSERT with a column list to exclude the timestamp column, or insert a DEFAULT into the timestamp column.

UPDATE versioned SET version = 0x01
----
Msg 272, Level 16, State 1: Cannot update a timestamp column.

-- INSERT ... EXEC takes every result set.
CREATE TABLE got (a int, b varchar(9) DEFAULT 'default')
INSERT got (a) EXEC ('SELECT 1; SELECT ''2'' UNION ALL SELECT ''3''')
SELECT * FROM got
----
a | b
1 | default
2 | default
3 | default

INSERT got EXEC ('SELECT 1')
----
Msg 213, Level 16, State 7: Column name or number of supplied values does not match table definition.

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
error
2627
error
547
id | k
1 | 1
5 | 3

DECLARE @v TABLE (id int IDENTITY); INSERT @v (id) VALUES (1)
----
Msg 1077, Level 16, State 1: INSERT into an identity column not allowed on table variables.
