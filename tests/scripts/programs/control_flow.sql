-- Source: the documentation of IF, WHILE, GOTO, DECLARE, SET, PRINT, RETURN and WAITFOR.
DECLARE @i int = 0, @text varchar(5) = ''
WHILE 1 = 1
BEGIN
    SET @i += 1
    IF @i % 2 = 0 CONTINUE
    ELSE IF @i > 12 BREAK
    SET @text += CAST(@i AS varchar(2))
END
SELECT @i AS i, @text AS cut_short
----
i | cut_short
13 | 13579

-- A variable outlives its block, and a DECLARE without a value does not clear it.
DECLARE @i int = 0
again:
BEGIN DECLARE @sum int END
SELECT @i += 1, @sum = ISNULL(@sum, 0) + 10
IF @i < 3 GOTO again
PRINT @sum
RETURN
PRINT 'not reached'
----
Print: 30

-- An unknown condition takes the ELSE branch.
IF NULL = 1 PRINT 'then' ELSE PRINT 'else'
----
Print: else

PRINT 'nothing runs'
SELECT @late
DECLARE @late int
----
Msg 137, Level 15, State 2: Must declare the scalar variable "@late".

-- @lines
DECLARE @a int
DECLARE @A int
----
Msg 134, Level 15, State 1, Line 2: The variable name '@A' has already been declared. Variable names must be unique within a query batch or stored procedure.

DECLARE @t text
----
Msg 2739, Level 16, State 1: The text, ntext, and image data types are invalid for local variables.

CREATE TABLE t (a int)
INSERT t VALUES (1), (2), (3)
SELECT @@ROWCOUNT AS inserted
DECLARE @n int = 7
SELECT @n = a FROM t WHERE a > 5
SELECT @n AS kept, @@ROWCOUNT AS none
SET @n = (SELECT a FROM t WHERE a > 5)
SELECT @n AS cleared, @@ROWCOUNT AS one
----
inserted
3
kept | none
7 | 0
cleared | one
NULL | 1

-- The batch is compiled as a whole, before the column exists.
ALTER TABLE t ADD b int
SELECT b FROM t
----
Msg 207, Level 16, State 1: Invalid column name 'b'.

-- A missing table is an error only if its statement is reached.
IF 1 = 0 SELECT * FROM missing
PRINT 'runs'
SELECT * FROM missing
PRINT 'does not'
----
Print: runs
Msg 208, Level 16, State 1: Invalid object name 'missing'.

DECLARE @start datetime2 = SYSDATETIME()
WAITFOR DELAY '00:00:00.050'
SELECT IIF(DATEDIFF(millisecond, @start, SYSDATETIME()) >= 49, 'waited', 'did not') AS it
----
it
waited

WAITFOR DELAY 'soon'
----
Msg 148, Level 15, State 1: Incorrect time syntax in time string 'soon' used with WAITFOR.

PRINT 0x01FF
PRINT 1.50
----
Print: 0x01FF
Print: 1.50
