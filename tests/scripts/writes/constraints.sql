-- Source: the documentation of CHECK and foreign key constraints, and SQL Server's list of messages.
CREATE TABLE t (a int CONSTRAINT positive CHECK (a > 0), b int, CONSTRAINT ordered CHECK (a < b))
GO

INSERT t VALUES (NULL, 1), (1, 2)
INSERT t VALUES (0, 1)
UPDATE t SET b = 1
ALTER TABLE t NOCHECK CONSTRAINT positive
INSERT t VALUES (-1, 0)
ALTER TABLE t CHECK CONSTRAINT positive
-- Only the constraints on what is set are checked.
UPDATE t SET b = 5
SELECT * FROM t
----
Msg 547, Level 16, State 0: The INSERT statement conflicted with the CHECK constraint "positive". The conflict occurred in database "test", table "dbo.t", column 'a'.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The UPDATE statement conflicted with the CHECK constraint "ordered". The conflict occurred in database "test", table "dbo.t".
Msg 3621, Level 0, State 0: The statement has been terminated.
a | b
NULL | 5
1 | 5
-1 | 5

-- A function in a check sees the statement's rows.
CREATE FUNCTION count_t() RETURNS int AS BEGIN RETURN (SELECT COUNT(*) FROM t) END
GO

ALTER TABLE t ADD CONSTRAINT few CHECK (dbo.count_t() <= 4)
INSERT t VALUES (1, 2)
INSERT t VALUES (1, 2)
----
Msg 547, Level 16, State 0: The INSERT statement conflicted with the CHECK constraint "few". The conflict occurred in database "test", table "dbo.t".
Msg 3621, Level 0, State 0: The statement has been terminated.

CREATE TABLE parent (k int PRIMARY KEY, x int, y char(1), UNIQUE (y, x))
CREATE TABLE child (k int CONSTRAINT fk_k REFERENCES parent, x int, y char(1), CONSTRAINT fk_xy FOREIGN KEY (x, y) REFERENCES parent (x, y))
INSERT parent VALUES (1, 1, 'a'), (2, 2, 'b')
INSERT child VALUES (1, 2, 'B'), (NULL, 9, NULL)
GO

INSERT child VALUES (3, NULL, NULL)
UPDATE child SET y = 'a' WHERE k = 1
DELETE parent WHERE k = 1
UPDATE parent SET x = 3 WHERE k = 2
-- Keys that are still there at the end satisfy their children.
UPDATE parent SET k = 3 - k, y = UPPER(y)
SELECT * FROM parent
----
Msg 547, Level 16, State 0: The INSERT statement conflicted with the FOREIGN KEY constraint "fk_k". The conflict occurred in database "test", table "dbo.parent", column 'k'.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The UPDATE statement conflicted with the FOREIGN KEY constraint "fk_xy". The conflict occurred in database "test", table "dbo.parent".
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The DELETE statement conflicted with the REFERENCE constraint "fk_k". The conflict occurred in database "test", table "dbo.child", column 'k'.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The UPDATE statement conflicted with the REFERENCE constraint "fk_xy". The conflict occurred in database "test", table "dbo.child".
Msg 3621, Level 0, State 0: The statement has been terminated.
k | x | y
1 | 2 | B
2 | 1 | A

-- Rows of one statement may refer to each other, and go together.
CREATE TABLE tree (k int PRIMARY KEY, up int CONSTRAINT fk_up REFERENCES tree)
INSERT tree VALUES (3, 2), (2, 1), (1, 1)
INSERT tree VALUES (4, 5)
DELETE tree WHERE k = 2
UPDATE tree SET k += 10, up += 10
DELETE tree WHERE k > 11
SELECT * FROM tree
----
Msg 547, Level 16, State 0: The INSERT statement conflicted with the FOREIGN KEY SAME TABLE constraint "fk_up". The conflict occurred in database "test", table "dbo.tree", column 'k'.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The DELETE statement conflicted with the SAME TABLE REFERENCE constraint "fk_up". The conflict occurred in database "test", table "dbo.tree", column 'up'.
Msg 3621, Level 0, State 0: The statement has been terminated.
k | up
11 | 11

-- Every referential action, down a chain.
CREATE TABLE a (k int PRIMARY KEY)
CREATE TABLE b (k int PRIMARY KEY REFERENCES a ON DELETE CASCADE ON UPDATE CASCADE)
CREATE TABLE c (k int INDEX ix REFERENCES b ON DELETE CASCADE ON UPDATE CASCADE, doubled AS k * 2 PERSISTED)
CREATE TABLE nulled (k int REFERENCES b ON DELETE SET NULL ON UPDATE SET NULL)
CREATE TABLE defaulted (k int DEFAULT 3 CONSTRAINT fk_default REFERENCES a ON DELETE SET DEFAULT ON UPDATE SET DEFAULT)
INSERT a VALUES (1), (2), (3); INSERT b VALUES (1), (2); INSERT c VALUES (1), (1), (2)
INSERT nulled VALUES (1); INSERT defaulted VALUES (2)
GO

-- @counts
UPDATE a SET k = 3 - k WHERE k < 3
SELECT * FROM c ORDER BY k
DELETE a WHERE k = 2
SELECT * FROM c
SELECT nulled.k AS nulled, defaulted.k AS defaulted FROM nulled, defaulted
----
(2 affected)
k | doubled
1 | 2
2 | 4
2 | 4
(3 affected)
(1 affected)
k | doubled
1 | 2
(1 affected)
nulled | defaulted
NULL | 3
(1 affected)

-- The default must itself exist, and a refusal far down undoes every cascade.
DELETE a WHERE k = 3
CREATE TABLE guard (k int CONSTRAINT fk_guard REFERENCES b)
INSERT guard VALUES (1)
DELETE a WHERE k = 1
SELECT (SELECT COUNT(*) FROM a) AS a, (SELECT COUNT(*) FROM b) AS b, (SELECT COUNT(*) FROM c) AS c
----
Msg 547, Level 16, State 0: The DELETE statement conflicted with the FOREIGN KEY constraint "fk_default". The conflict occurred in database "test", table "dbo.a", column 'k'.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 547, Level 16, State 0: The DELETE statement conflicted with the REFERENCE constraint "fk_guard". The conflict occurred in database "test", table "dbo.guard", column 'k'.
Msg 3621, Level 0, State 0: The statement has been terminated.
a | b | c
2 | 1 | 1
