-- Source: the documentation of BEGIN, COMMIT, ROLLBACK and SAVE TRANSACTION and of IMPLICIT_TRANSACTIONS.
CREATE TABLE t (id int PRIMARY KEY)
GO

-- An inner COMMIT only counts down; ROLLBACK undoes everything, DDL too, but not table variables.
DECLARE @kept TABLE (id int)
BEGIN TRAN outer_one
CREATE TABLE gone (a int)
BEGIN TRAN
INSERT t VALUES (1)
INSERT @kept VALUES (1)
COMMIT
SELECT @@TRANCOUNT AS open_transactions
ROLLBACK TRAN outer_one
SELECT (SELECT COUNT(*) FROM t) AS in_table, (SELECT COUNT(*) FROM @kept) AS in_variable, OBJECT_ID('gone') AS gone
----
open_transactions
1
in_table | in_variable | gone
0 | 1 | NULL

-- The newest savepoint of a name is meant, and it can be used again.
BEGIN TRAN
INSERT t VALUES (1)
SAVE TRAN s
INSERT t VALUES (2)
SAVE TRAN s
INSERT t VALUES (3)
ROLLBACK TRAN s
INSERT t VALUES (4)
ROLLBACK TRAN s
ROLLBACK TRAN S
COMMIT
SELECT id FROM t ORDER BY id
----
Msg 6401, Level 16, State 1: Cannot roll back S. No transaction or savepoint of that name was found.
id
1
2

SET IMPLICIT_TRANSACTIONS ON
SELECT @@TRANCOUNT AS before_any_table
DELETE t
SELECT @@TRANCOUNT AS after_a_write
ROLLBACK
BEGIN TRAN
SELECT @@TRANCOUNT AS after_begin, COUNT(*) AS kept FROM t
ROLLBACK
SET IMPLICIT_TRANSACTIONS OFF
----
before_any_table
0
after_a_write
1
after_begin | kept
2 | 2

CREATE PROCEDURE leaves_open AS BEGIN TRAN
GO

EXEC leaves_open
SELECT @@TRANCOUNT AS open_transactions
ROLLBACK
----
Msg 266, Level 16, State 2: Transaction count after EXECUTE indicates a mismatching number of BEGIN and COMMIT statements. Previous count = 0, current count = 1.
open_transactions
1

-- Others see a transaction's work only once it commits.
BEGIN TRAN INSERT t VALUES (9)
GO

-- @connection other
SELECT COUNT(*) AS seen FROM t WHERE id = 9
----
seen
0

COMMIT
GO

-- @connection other
SELECT COUNT(*) AS seen FROM t WHERE id = 9
----
seen
1
