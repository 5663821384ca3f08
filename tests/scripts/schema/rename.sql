-- Source: sp_rename's documentation, and the digest of recordings from the real server in mirek/bitsql.
CREATE TABLE t (id int CONSTRAINT pk PRIMARY KEY, a int CONSTRAINT df DEFAULT 1, b int CONSTRAINT ck CHECK (b > 0), c AS id + 1, f int,
    INDEX ix (a), INDEX filtered (a) WHERE f > 0);
CREATE TABLE taken (x int); CREATE TYPE code FROM int; INSERT t (id) VALUES (1)
GO

EXEC sp_rename 'dbo.t', 'u'
----
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.

EXEC sp_rename '[dbo].[u].[a]', 'new a', 'COLUMN'; EXEC sp_rename 'u.ix', 'ix2', 'INDEX'; EXEC sp_rename 'df', 'df2', 'OBJECT';
EXEC sp_rename 'u.pk', 'pk2'; EXEC sp_rename 'code', 'code2', 'USERDATATYPE'
----
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.

SELECT name FROM sys.objects UNION SELECT name FROM sys.indexes WHERE name IS NOT NULL UNION SELECT name FROM sys.types WHERE is_user_defined = 1 ORDER BY 1
----
name
ck
code2
df2
filtered
ix2
pk2
taken
u

SELECT id FROM u WHERE [new a] = 1
----
id
1

EXEC sp_rename 'nosuch', 'x'
----
Msg 15225, Level 11, State 1: No item by the name of 'nosuch' could be found in the current database 'test', given that @itemtype was input as '(null)'.

EXEC sp_rename 'u.nosuch', 'x', 'column'
----
Msg 15248, Level 11, State 1: Either the parameter @objname is ambiguous or the claimed @objtype (column) is wrong.

EXEC sp_rename 'u', 'x', 'THING'
----
Msg 15249, Level 11, State 1: Error: Explicit @objtype 'THING' is unrecognized.

EXEC sp_rename 'u', NULL
----
Msg 15223, Level 11, State 11: Error: The input parameter 'NewName' is not allowed to be null.

EXEC sp_rename 'u', 'TAKEN'
----
Msg 15335, Level 11, State 1: Error: The new name 'TAKEN' is already in use as a object name and would cause a duplicate that is not permitted.

EXEC sp_rename 'u.[new a]', 'id'
----
Msg 15335, Level 11, State 1: Error: The new name 'id' is already in use as a COLUMN name and would cause a duplicate that is not permitted.

EXEC sp_rename 'u.b', 'x'
----
Msg 15336, Level 16, State 1: Object 'u.b' cannot be renamed because the object participates in enforced dependencies.

EXEC sp_rename 'u.c', 'x'
----
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.
Msg 4928, Level 16, State 1: Cannot alter column 'c' because it is 'COMPUTED'.

EXEC sp_rename 'u.f', 'x'
----
Msg 5074, Level 16, State 1: The index 'filtered' is dependent on column 'f'.
Msg 4922, Level 16, State 9: RENAME COLUMN f failed because one or more objects access this column.

-- Two tables swap names in one transaction, and it lasts.
BEGIN TRAN; EXEC sp_rename 'u', 'x'; EXEC sp_rename 'taken', 'u'; EXEC sp_rename 'x', 'taken'; COMMIT
----
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.
Msg 15477, Level 0, State 1: Caution: Changing any part of an object name could break scripts and stored procedures.

-- @restart
SELECT (SELECT COUNT(*) FROM taken) AS was_u, (SELECT COUNT(*) FROM u) AS was_taken
----
was_u | was_taken
1 | 0
