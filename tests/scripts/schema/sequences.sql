-- Source: the documentation of CREATE SEQUENCE, ALTER SEQUENCE and DBCC CHECKIDENT, and SQL Server's message list.
CREATE SEQUENCE s AS float
----
Msg 11702, Level 16, State 1: The sequence object 's' must be of data type int, bigint, smallint, tinyint, or decimal or numeric with a scale of 0, or any user-defined data type that is based on one of the above integer data types.

CREATE SEQUENCE s INCREMENT BY 0
----
Msg 11700, Level 16, State 1: The increment for sequence object 's' cannot be zero.

CREATE SEQUENCE s MINVALUE 1 MAXVALUE 3 INCREMENT BY 5
----
Msg 11701, Level 16, State 1: The absolute value of the increment for sequence object 's' must be less than or equal to the difference between the minimum and maximum value of the sequence object.

CREATE SEQUENCE s START WITH 0 MINVALUE 1
----
Msg 11703, Level 16, State 1: The start value for sequence object 's' must be between the minimum and maximum value of the sequence object.

CREATE SEQUENCE s MINVALUE 3 MAXVALUE 3
----
Msg 11705, Level 16, State 1: The minimum value for sequence object 's' must be less than its maximum value.

CREATE SEQUENCE s AS tinyint START WITH 256
----
Msg 11708, Level 16, State 1: An invalid value was specified for argument 'START WITH' for the given data type.

CREATE SEQUENCE plain; CREATE SEQUENCE down AS smallint INCREMENT BY -1
GO

SELECT NEXT VALUE FOR plain AS plain, NEXT VALUE FOR down AS down
----
plain | down
-9223372036854775808 | 32767

CREATE SEQUENCE s AS decimal(3) START WITH 2 MINVALUE 1 MAXVALUE 3 CYCLE
GO

CREATE TABLE t (k int, n int CONSTRAINT df DEFAULT NEXT VALUE FOR s); INSERT t (k) VALUES (1), (2), (3); SELECT n FROM t ORDER BY k
----
n
2
3
1

DROP SEQUENCE s
----
Msg 3729, Level 16, State 1: Cannot DROP SEQUENCE 's' because it is being referenced by object 'df'.

ALTER SEQUENCE s MINVALUE 2
----
Msg 11704, Level 16, State 1: The current value '1' for sequence object 's' must be between the minimum and maximum value of the sequence object.

ALTER SEQUENCE s RESTART WITH 3 NO CYCLE; INSERT t (k) VALUES (4); INSERT t (k) VALUES (5)
----
Msg 11728, Level 16, State 1: The sequence object 's' has reached its minimum or maximum value. Restart the sequence object to allow new values to be generated.

-- A restart rolls back.
BEGIN TRAN; ALTER SEQUENCE down RESTART WITH 5; ROLLBACK; SELECT NEXT VALUE FOR down AS down
----
down
32766

ALTER SEQUENCE s START WITH 1
----
Msg 11710, Level 15, State 1: Argument 'START WITH' cannot be used in an ALTER SEQUENCE statement.

ALTER SEQUENCE nosuch RESTART
----
Msg 15151, Level 16, State 1: Cannot alter the sequence 'nosuch', because it does not exist or you do not have permission.

CREATE TABLE i (id int IDENTITY(10, 2), x int); DBCC CHECKIDENT (i)
----
Msg 7998, Level 0, State 1: Checking identity information: current identity value 'NULL', current column value 'NULL'.
Msg 2528, Level 0, State 1: DBCC execution completed. If DBCC printed error messages, contact your system administrator.

-- Before the first row a reseed gives the next value itself; after it, the value before the next.
DBCC CHECKIDENT ('dbo.i', RESEED, 0) WITH NO_INFOMSGS; INSERT i VALUES (1); DBCC CHECKIDENT (i, RESEED, 100) WITH NO_INFOMSGS; INSERT i VALUES (2);
SELECT id FROM i ORDER BY x
----
id
0
102

DBCC CHECKIDENT (i, RESEED, 4); DBCC CHECKIDENT (i, NORESEED)
----
Msg 7989, Level 0, State 1: Checking identity information: current identity value '102'.
Msg 2528, Level 0, State 1: DBCC execution completed. If DBCC printed error messages, contact your system administrator.
Msg 7998, Level 0, State 1: Checking identity information: current identity value '4', current column value '102'.
Msg 2528, Level 0, State 1: DBCC execution completed. If DBCC printed error messages, contact your system administrator.

DBCC CHECKIDENT (i) WITH NO_INFOMSGS; SELECT IDENT_CURRENT('i') AS corrected
----
corrected
102

BEGIN TRAN; TRUNCATE TABLE i; ROLLBACK; INSERT i VALUES (3); SELECT MAX(id) AS id, COUNT(*) AS n FROM i
----
id | n
104 | 3

TRUNCATE TABLE i; INSERT i VALUES (4); SELECT id FROM i
----
id
10

DBCC CHECKIDENT (t)
----
Msg 7997, Level 16, State 1: 't' does not contain an identity column.

DBCC CHECKIDENT (nosuch)
----
Msg 2501, Level 16, State 45: Cannot find a table or object with the name "nosuch". Check the system catalog.

-- An assignment draws one value from a sequence, however often it names it.
CREATE SEQUENCE once AS int START WITH 1
GO

DECLARE @first int = NEXT VALUE FOR once * 10 + NEXT VALUE FOR once, @second int
SET @second = NEXT VALUE FOR once * 10 + NEXT VALUE FOR once
SELECT @first AS first, @second AS second, NEXT VALUE FOR once AS third
----
first | second | third
11 | 22 | 3
