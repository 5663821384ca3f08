-- Source: the documentation of the SET statements.
CREATE TABLE t (id int IDENTITY, a int)
INSERT t VALUES (1), (2), (3)
GO

SET ROWCOUNT 2
UPDATE t SET a = 0
SELECT a FROM t ORDER BY a
SET ROWCOUNT 0
SELECT SUM(a) AS total FROM t
----
a
0
0
total
3

SET TEXTSIZE 4
SELECT CAST('abcdef' AS varchar(max)) AS narrow, CAST('abcdef' AS nvarchar(max)) AS wide, 'abcdef' AS short
SET TEXTSIZE -1
----
narrow | wide | short
abcd | ab | abcdef

SET FMTONLY ON
DELETE t
IF 1 = 0 SELECT id FROM t ELSE EXEC ('SELECT a FROM t')
SET FMTONLY OFF
SET NOEXEC ON
DELETE t
SET NOEXEC OFF
SELECT COUNT(*) AS kept FROM t
----
id
a
kept
3

CREATE TABLE u (id int IDENTITY, a int)
SET IDENTITY_INSERT t ON
INSERT t (id, a) VALUES (50, 0)
SET IDENTITY_INSERT u ON
----
Msg 8107, Level 16, State 1: IDENTITY_INSERT is already ON for table 'test.dbo.t'. Cannot perform SET operation for table 'u'.

-- @numbers
SET DATEFIRST 8
SET DATEFORMAT xyz
SET LANGUAGE Klingon
SET DEADLOCK_PRIORITY 11
SET NUMERIC_ROUNDABORT ON
----
Msg 2742
Msg 2741
Msg 2740
Msg 2755
Msg 40517

PRINT 'first'
SET SHOWPLAN_TEXT ON
----
Msg 1067, Level 15, State 1: The SET SHOWPLAN statements must be the only statements in the batch.

-- A language does not override date settings made earlier in its batch.
SET DATEFIRST 3 SET LANGUAGE British SET TEXTSIZE 2147483647
SELECT @@DATEFIRST AS first_day, MONTH('01/02/2024') AS month, @@TEXTSIZE AS text_size
----
first_day | month | text_size
3 | 2 | 2147483647
