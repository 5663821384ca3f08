-- Source: DONE tokens recorded from SQL Server, as summarised in mirek/bitsql's docs/reference/completions.md.
-- @tokens
CREATE TABLE t (id int PRIMARY KEY)
DECLARE @n int = 1
IF @n = 1 INSERT t VALUES (1), (2)
UPDATE t SET id += 1
DELETE t WHERE id = 0
----
DONE status=0x1 command=198
DONE status=0x11 command=193 count=1
DONE status=0x1 command=192
DONE status=0x11 command=195 count=2
DONE status=0x11 command=197 count=2
DONE status=0x10 command=196 count=0

CREATE PROCEDURE p AS
DELETE t WHERE id = 0
SET NOCOUNT ON
DELETE t WHERE id = 0
SELECT 1 AS one
GO

-- @tokens
EXEC p
----
DONEINPROC status=0x11 command=196 count=0
one
1
DONEINPROC status=0x1 command=193
RETURNSTATUS 0
DONEPROC status=0x0 command=224

-- @tokens
-- @numbers
INSERT t VALUES (2)
BEGIN TRAN
BEGIN TRY SELECT 1 / 0 AS x END TRY BEGIN CATCH END CATCH
SELECT CAST('x' AS int) AS y
----
Msg 2627
Msg 3621
DONE status=0x3 command=195
ENVCHANGE 8
DONE status=0x1 command=212
DONE status=0x1 command=349
x
DONE status=0x11 command=193 count=0
DONE status=0x1 command=350
DONE status=0x1 command=351
y
Msg 245
ENVCHANGE 10
DONE status=0x2 command=253
