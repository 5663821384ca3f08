-- Source: the documentation of CREATE TRIGGER, SCOPE_IDENTITY and of rollbacks in triggers.
CREATE TABLE t (id int IDENTITY PRIMARY KEY, a int, b int)
CREATE TABLE audit (id int IDENTITY(100, 1), note varchar(30))
GO

CREATE TRIGGER logs ON t AFTER INSERT, UPDATE AS
DECLARE @rows int = @@ROWCOUNT
INSERT audit SELECT CONCAT(@rows, ' rows, ', (SELECT COUNT(*) FROM deleted), ' old, a ', IIF(UPDATE(a), 'set', 'kept'))
IF EXISTS (SELECT * FROM inserted WHERE a < 0)
BEGIN
    RAISERROR('negative', 16, 1)
    ROLLBACK
END
IF EXISTS (SELECT * FROM inserted WHERE a = 0) SET @rows = 1 / 0
GO

INSERT t (a) VALUES (1), (2)
SELECT @@ROWCOUNT AS affected, SCOPE_IDENTITY() AS in_scope, @@IDENTITY AS in_session
UPDATE t SET b = 1 WHERE id = 1
SELECT note FROM audit ORDER BY id
----
affected | in_scope | in_session
2 | 2 | 100
note
2 rows, 0 old, a set
1 rows, 1 old, a kept

BEGIN TRAN
DELETE t
INSERT t (a) VALUES (-1)
PRINT 'not reached'
----
Msg 50000, Level 16, State 1: negative
Msg 3609, Level 16, State 1: The transaction ended in the trigger. The batch has been aborted.

-- Any other error in a trigger ends the batch and the transaction too.
-- @lines
BEGIN TRAN
INSERT t (a) VALUES (0)
PRINT 'not reached'
----
Msg 8134, Level 16, State 1, Procedure logs, Line 9: Divide by zero error encountered.

SELECT @@TRANCOUNT AS open_transactions, (SELECT COUNT(*) FROM t) AS in_table, (SELECT COUNT(*) FROM audit) AS logged
----
open_transactions | in_table | logged
0 | 2 | 2

-- A trigger fires itself only under RECURSIVE_TRIGGERS.
CREATE TABLE countdown (n int)
GO

CREATE TRIGGER again ON countdown AFTER INSERT AS
IF EXISTS (SELECT * FROM inserted WHERE n > 0) INSERT countdown SELECT n - 1 FROM inserted
GO

INSERT countdown VALUES (3)
SELECT COUNT(*) AS once FROM countdown
ALTER DATABASE test SET RECURSIVE_TRIGGERS ON
DELETE countdown
INSERT countdown VALUES (3)
SELECT COUNT(*) AS recursively FROM countdown
----
once
2
recursively
4
