-- Source: the documentation of TRY...CATCH, THROW, RAISERROR, the ERROR_ functions and XACT_STATE.
CREATE TABLE t (id int CONSTRAINT pk PRIMARY KEY)
GO

CREATE PROCEDURE divide AS
SELECT 1 / 0 AS quotient
GO

BEGIN TRY
    EXEC divide
    PRINT 'not reached'
END TRY
BEGIN CATCH
    SELECT @@ERROR AS error, ERROR_NUMBER() AS number, ERROR_SEVERITY() AS severity, ERROR_STATE() AS state,
        ERROR_PROCEDURE() AS module, ERROR_LINE() AS line, ERROR_MESSAGE() AS message
END CATCH
SELECT ERROR_NUMBER() AS afterwards
----
quotient
error | number | severity | state | module | line | message
8134 | 8134 | 16 | 1 | divide | 2 | Divide by zero error encountered.
afterwards
NULL

-- Each CATCH block sees its own error, and THROW alone raises it again.
-- @lines
BEGIN TRY
    THROW 50001, 'outer', 3
END TRY
BEGIN CATCH
    BEGIN TRY RAISERROR('inner %d of %s', 16, 1, 7, 'nine') END TRY
    BEGIN CATCH PRINT ERROR_MESSAGE() END CATCH
    PRINT ERROR_MESSAGE();
    THROW
END CATCH
PRINT 'not reached'
----
Print: inner 7 of nine
Print: outer
Msg 50001, Level 16, State 3, Line 2: outer

-- A compile error is caught only from an outer scope.
BEGIN TRY EXEC ('SELECT * FROM missing') END TRY BEGIN CATCH PRINT 'caught from outside' END CATCH
BEGIN TRY SELECT * FROM missing END TRY BEGIN CATCH PRINT 'caught in place' END CATCH
----
Print: caught from outside
Msg 208, Level 16, State 1: Invalid object name 'missing'.

-- RAISERROR ends nothing, even under XACT_ABORT; a low severity is not an error.
SET XACT_ABORT ON
BEGIN TRAN
RAISERROR('carry on', 16, 2)
SELECT @@ERROR AS error, @@TRANCOUNT AS open_transactions
BEGIN TRY RAISERROR('only a note', 10, 1) END TRY BEGIN CATCH PRINT 'caught' END CATCH
COMMIT
SET XACT_ABORT OFF
----
Msg 50000, Level 16, State 2: carry on
error | open_transactions
50000 | 1
Msg 50000, Level 0, State 1: only a note

-- @numbers
RAISERROR('fatal', 20, 1)
RAISERROR(50000, 16, 1)
RAISERROR(60000, 16, 1);
THROW 1, 'low', 1
----
Msg 2754
Msg 2732
Msg 18054
Msg 35100

-- A statement's error leaves the transaction fit to commit.
BEGIN TRAN
BEGIN TRY INSERT t VALUES (1) INSERT t VALUES (2), (1) END TRY
BEGIN CATCH SELECT XACT_STATE() AS state END CATCH
COMMIT
SELECT id FROM t
----
state
1
id
1

-- A conversion error dooms it: it can be read and rolled back, and nothing else.
BEGIN TRAN
INSERT t VALUES (2)
SAVE TRAN point
BEGIN TRY DECLARE @n int = 'x' END TRY
BEGIN CATCH SELECT XACT_STATE() AS state, COUNT(*) AS rows_seen FROM t END CATCH
BEGIN TRY INSERT t VALUES (3) END TRY BEGIN CATCH PRINT ERROR_NUMBER() END CATCH
BEGIN TRY COMMIT END TRY BEGIN CATCH PRINT ERROR_NUMBER() END CATCH
BEGIN TRY ROLLBACK TRAN point END TRY BEGIN CATCH PRINT ERROR_NUMBER() END CATCH
----
state | rows_seen
-1 | 2
Print: 3930
Print: 3930
Print: 3931
Msg 3998, Level 16, State 1: Uncommittable transaction is detected at the end of the batch. The transaction is rolled back.

SELECT @@TRANCOUNT AS open_transactions, XACT_STATE() AS state, COUNT(*) AS kept FROM t
----
open_transactions | state | kept
0 | 0 | 1
