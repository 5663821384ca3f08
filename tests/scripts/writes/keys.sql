-- Source: the documentation of unique indexes and of IGNORE_DUP_KEY, and SQL Server's list of messages.
CREATE TABLE t (
    id int CONSTRAINT pk PRIMARY KEY,
    name nvarchar(20) CONSTRAINT uq UNIQUE,
    a int, b date,
    INDEX ix UNIQUE (a DESC, b))
INSERT t VALUES (1, N'Ann', 1, '2020-01-02'), (2, NULL, NULL, NULL)
GO

INSERT t VALUES (1, 'x', 2, NULL)
INSERT t VALUES (3, 'ANN  ', 2, NULL)
INSERT t VALUES (3, NULL, 2, NULL)
INSERT t VALUES (3, 'x', 1, '2020-01-02')
INSERT t VALUES (3, 'x', 3, NULL), (4, 'X', 4, NULL)
SELECT COUNT(*) AS n FROM t
----
Msg 2627, Level 14, State 1: Violation of PRIMARY KEY constraint 'pk'. Cannot insert duplicate key in object 'dbo.t'. The duplicate key value is (1).
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 2627, Level 14, State 1: Violation of UNIQUE KEY constraint 'uq'. Cannot insert duplicate key in object 'dbo.t'. The duplicate key value is (ANN  ).
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 2627, Level 14, State 1: Violation of UNIQUE KEY constraint 'uq'. Cannot insert duplicate key in object 'dbo.t'. The duplicate key value is (<NULL>).
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 2601, Level 14, State 1: Cannot insert duplicate key row in object 'dbo.t' with unique index 'ix'. The duplicate key value is (1, 2020-01-02).
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 2627, Level 14, State 1: Violation of UNIQUE KEY constraint 'uq'. Cannot insert duplicate key in object 'dbo.t'. The duplicate key value is (X).
Msg 3621, Level 0, State 0: The statement has been terminated.
n
2

-- A change that leaves a key equal still reaches the index.
UPDATE t SET name = 'ANN' WHERE id = 1
SELECT name FROM t WHERE name = 'ann'
----
name
ANN

-- A filtered index holds only the rows that pass, as they come and go.
CREATE TABLE f (k int, active bit)
CREATE UNIQUE INDEX one_active ON f (k) WHERE active = 1
INSERT f VALUES (1, 0), (1, 0), (1, 1), (1, NULL)
UPDATE f SET active = 1
UPDATE f SET active = 0 WHERE active = 1
UPDATE TOP (1) f SET active = 1
INSERT f VALUES (1, 1)
DELETE f WHERE active = 1
INSERT f VALUES (1, 1)
SELECT COUNT(*) AS n FROM f
----
Msg 2601, Level 14, State 1: Cannot insert duplicate key row in object 'dbo.f' with unique index 'one_active'. The duplicate key value is (1).
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 2601, Level 14, State 1: Cannot insert duplicate key row in object 'dbo.f' with unique index 'one_active'. The duplicate key value is (1).
Msg 3621, Level 0, State 0: The statement has been terminated.
n
4

-- So does an index on a computed column that is not stored.
CREATE TABLE c (k int, parity AS k % 2 CONSTRAINT one_each UNIQUE)
INSERT c VALUES (1), (2)
INSERT c VALUES (3)
UPDATE c SET k += 1
DELETE c WHERE k = 2
INSERT c VALUES (4)
SELECT * FROM c ORDER BY k
----
Msg 2627, Level 14, State 1: Violation of UNIQUE KEY constraint 'one_each'. Cannot insert duplicate key in object 'dbo.c'. The duplicate key value is (1).
Msg 3621, Level 0, State 0: The statement has been terminated.
k | parity
3 | 1
4 | 0

-- @counts
CREATE TABLE lenient (k int CONSTRAINT pk_lenient PRIMARY KEY WITH (IGNORE_DUP_KEY = ON), n int)
INSERT lenient VALUES (1, 1), (1, 2), (2, 3)
UPDATE lenient SET k = 1
SELECT * FROM lenient
----
Msg 3604, Level 0, State 0: Duplicate key was ignored.
(2 affected)
Msg 2627, Level 14, State 1: Violation of PRIMARY KEY constraint 'pk_lenient'. Cannot insert duplicate key in object 'dbo.lenient'. The duplicate key value is (1).
Msg 3621, Level 0, State 0: The statement has been terminated.
k | n
1 | 1
2 | 3
(2 affected)

-- Equal keys of a clustered index that is not unique stay apart.
CREATE TABLE same (k int INDEX cx CLUSTERED, n int INDEX nx)
INSERT same VALUES (2, 1), (1, 2), (2, 3)
UPDATE same SET k = 1 WHERE n = 3
DELETE same WHERE n = 2
SELECT * FROM same WHERE n > 0 ORDER BY k
----
k | n
1 | 3
2 | 1

CREATE TABLE shown (g uniqueidentifier, d datetime, m money, b binary(2), CONSTRAINT pk_shown PRIMARY KEY (g, d, m, b))
INSERT shown SELECT 'ABCDEF00-0000-0000-0000-000000000001', '2020-01-02 15:04', 1.5, 0xAB FROM GENERATE_SERIES(1, 2)
----
Msg 2627, Level 14, State 1: Violation of PRIMARY KEY constraint 'pk_shown'. Cannot insert duplicate key in object 'dbo.shown'. The duplicate key value is (abcdef00-0000-0000-0000-000000000001, Jan  2 2020  3:04PM, 1.50, 0xab00).
Msg 3621, Level 0, State 0: The statement has been terminated.

CREATE TABLE long (k varchar(2000))
CREATE INDEX ix ON long (k)
INSERT long VALUES (REPLICATE('x', 1700))
INSERT long VALUES (REPLICATE('x', 1701))
----
Msg 1945, Level 0, State 1: Warning! The maximum key length for a nonclustered index is 1700 bytes. The index 'ix' has maximum length of 2000 bytes. For some combination of large values, the insert/update operation will fail.
Msg 1946, Level 16, State 3: Operation failed. The index entry of length 1701 bytes for the index 'ix' exceeds the maximum length of 1700 bytes for nonclustered indexes.
