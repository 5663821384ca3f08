-- Source: our own choice. A large insert takes another path, through sorted files, and must behave as a small one.
CREATE TABLE parent (k int PRIMARY KEY)
CREATE TABLE t (
    k int CONSTRAINT pk PRIMARY KEY, id int IDENTITY,
    name varchar(9) CONSTRAINT uq UNIQUE, up int CONSTRAINT fk REFERENCES parent,
    CONSTRAINT small CHECK (k < 90000), INDEX by_up (up) INCLUDE (id))
INSERT parent VALUES (0), (1)
INSERT t VALUES (7000, 'first', 0)
GO

INSERT t SELECT value, value, 0 FROM GENERATE_SERIES(1, 8000)
INSERT t SELECT value, IIF(value = 5900, 17, value), 0 FROM GENERATE_SERIES(1, 6000)
INSERT t SELECT value, value, value / 3000 FROM GENERATE_SERIES(1, 6000)
INSERT t SELECT value, value, 0 FROM GENERATE_SERIES(84001, 90000)
SELECT COUNT(*) AS n FROM t
----
Msg 2627, Level 14, State 1: Violation of PRIMARY KEY constraint 'pk'. Cannot insert duplicate key in object 'dbo.t'. The duplicate key value is (7000).
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 2627, Level 14, State 1: Violation of UNIQUE KEY constraint 'uq'. Cannot insert duplicate key in object 'dbo.t'. The duplicate key value is (17).
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The INSERT statement conflicted with the FOREIGN KEY constraint "fk". The conflict occurred in database "test", table "dbo.parent", column 'k'.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The INSERT statement conflicted with the CHECK constraint "small". The conflict occurred in database "test", table "dbo.t", column 'k'.
Msg 3621, Level 0, State 0: The statement has been terminated.
n
1

-- It is part of its transaction, before and after other writes to the same keys.
BEGIN TRAN
DELETE t
INSERT t SELECT value, value, value % 2 FROM GENERATE_SERIES(8000, 1, -1)
UPDATE t SET name = 'changed' WHERE k = 5
DELETE t WHERE k BETWEEN 10 AND 19
SAVE TRAN s
INSERT t SELECT k + 10000, k + 10000, up FROM t
ROLLBACK TRAN s
COMMIT
GO

-- @restart
SELECT COUNT(*) AS n, SUM(k) AS total, COUNT(DISTINCT id) AS ids FROM t
SELECT COUNT(*) AS odd FROM t WHERE up = 1
SELECT k, name FROM t WHERE name IN ('5', 'changed', 'first', '7000', '15') ORDER BY k
----
n | total | ids
7990 | 32003855 | 7990
odd
3995
k | name
5 | changed
7000 | 7000

CREATE TABLE n (k int PRIMARY KEY) AS NODE
CREATE TABLE e (CONNECTION (n TO n) ON DELETE CASCADE) AS EDGE
INSERT n SELECT value FROM GENERATE_SERIES(1, 80)
INSERT e SELECT a.$node_id, b.$node_id FROM n a, n b WHERE a.k <> b.k
DELETE n WHERE k = 80
SELECT (SELECT COUNT(*) FROM e) AS edges,
    (SELECT SUM(b.k) FROM n a, e, n b WHERE MATCH(a-(e)->b) AND a.k = 1) AS outgoing,
    (SELECT SUM(a.k) FROM n a, e, n b WHERE MATCH(a-(e)->b) AND b.k = 2) AS incoming
----
edges | outgoing | incoming
6162 | 3159 | 3158
