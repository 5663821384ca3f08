-- Source: the documentation of CREATE PROCEDURE, EXECUTE, sp_executesql and @@NESTLEVEL.
CREATE PROCEDURE add_up @a int, @b int = 10, @sum int = NULL OUTPUT AS
SET @sum = @a + @b
RETURN @a
GO

DECLARE @status int, @first int, @second int, @name sysname = 'dbo.add_up'
EXEC @status = add_up 1, DEFAULT, @first OUTPUT
EXEC @name @sum = @second OUTPUT, @b = '5', @a = 2
SELECT @status AS status, @first AS first, @second AS second
----
status | first | second
1 | 11 | 7

DECLARE @n int
EXEC add_up
EXEC add_up 1, 2, 3, 4
EXEC add_up @c = 1
EXEC add_up @a = 1, @a = 2
EXEC add_up @n OUTPUT
EXEC add_up 'x'
EXEC no_such
----
Msg 201, Level 16, State 4: Procedure or function 'add_up' expects parameter '@a', which was not supplied.
Msg 8144, Level 16, State 2: Procedure or function add_up has too many arguments specified.
Msg 8145, Level 16, State 2: @c is not a parameter for procedure add_up.
Msg 8143, Level 16, State 1: Parameter '@a' was supplied multiple times.
Msg 8162, Level 16, State 2: The formal parameter "@a" was not declared as an OUTPUT parameter, but the actual parameter passed in requested output.
Msg 8114, Level 16, State 1: Error converting data type varchar to int.
Msg 2812, Level 16, State 62: Could not find stored procedure 'no_such'.

-- Tables are sought when the procedure runs, and a missing one ends only the procedure.
CREATE PROCEDURE reads_later AS
SELECT a FROM later
PRINT 'after'
GO

-- @lines
EXEC reads_later
CREATE TABLE later (a int)
EXEC reads_later
----
Msg 208, Level 16, State 1, Procedure reads_later, Line 2: Invalid object name 'later'.
a
Print: after

CREATE PROCEDURE wrong AS SELECT b FROM later
----
Msg 207, Level 16, State 1: Invalid column name 'b'.

CREATE PROCEDURE recurse @deepest int AS
IF @@NESTLEVEL < @deepest EXEC recurse @deepest ELSE PRINT @@NESTLEVEL
GO

EXEC recurse 32
EXEC recurse 33
PRINT 'not reached'
----
Print: 32
Msg 217, Level 16, State 1: Maximum stored procedure, function, trigger, or view nesting level exceeded (limit 32).

-- Dynamic SQL has its own variables, and its SET and USE end with it.
DECLARE @n int = 1
EXEC sp_executesql N'SET @out = @in * 2', N'@in int, @out int OUTPUT', 21, @n OUTPUT
EXEC ('SET DATEFIRST 3; USE master; ' + 'SELECT @@DATEFIRST AS first_day, DB_NAME() AS db')
SELECT @n AS n, @@DATEFIRST AS first_day, DB_NAME() AS db
EXEC ('SELECT @n')
EXEC sp_executesql 'SELECT 1'
EXEC sp_executesql N'SELECT @a', N'@a int'
----
first_day | db
3 | master
n | first_day | db
42 | 7 | test
Msg 137, Level 15, State 2: Must declare the scalar variable "@n".
Msg 214, Level 16, State 2: Procedure expects parameter '@statement' of type 'ntext/nchar/nvarchar'.
Msg 8178, Level 16, State 1: The parameterized query '(@a int)SELECT @a' expects the parameter '@a', which was not supplied.

-- @types
EXEC ('SELECT 1, ''2''') WITH RESULT SETS ((a bigint, b int))
EXEC ('SELECT 1') WITH RESULT SETS NONE
----
a bigint | b int
1 | 2
Msg 11535, Level 16, State 1: EXECUTE statement failed because its WITH RESULT SETS clause specified 0 result set(s), and the statement tried to send more result sets than this.

-- @counts
INSERT later EXEC ('SELECT 1 UNION ALL SELECT 2; SELECT 3')
----
(3 affected)

-- @numbers
INSERT later EXEC ('INSERT later EXEC (''SELECT 1'')')
INSERT later EXEC ('SELECT 1, 2')
----
Msg 8164
Msg 213

CREATE TYPE ids AS TABLE (id int PRIMARY KEY)
GO

CREATE PROCEDURE total @ids ids READONLY AS SELECT SUM(id) AS total FROM @ids
GO

DECLARE @mine ids
INSERT @mine VALUES (1), (2)
EXEC total @mine
EXEC total
----
total
3
total
NULL

EXEC sp_set_session_context 'tenant', 7, @read_only = 1
EXEC sp_set_session_context 'tenant', 8
SET CONTEXT_INFO 0x01
SELECT SESSION_CONTEXT(N'tenant') AS tenant, SUBSTRING(CONTEXT_INFO(), 1, 2) AS info
----
Msg 15664, Level 16, State 1: Cannot set key 'tenant' in the session context. The key has been set as read_only for this session.
tenant | info
7 | 0x0100
