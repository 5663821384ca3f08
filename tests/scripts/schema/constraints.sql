-- Source: ALTER TABLE's documentation; 3728, 3725, 4917, 1779 and their followers are recorded from the real server (mirek/bitsql).
CREATE TABLE p (id int NOT NULL CONSTRAINT pk_p PRIMARY KEY); CREATE TABLE t (id int NOT NULL, p int, x int);
INSERT p VALUES (1); INSERT t VALUES (2, 1, 5), (1, 9, -5), (3, NULL, 5)
GO

ALTER TABLE t ADD CONSTRAINT ck CHECK (x > 0)
----
Msg 547, Level 16, State 0: The ALTER TABLE statement conflicted with the CHECK constraint "ck". The conflict occurred in database "test", table "dbo.t", column 'x'.

ALTER TABLE t ADD CONSTRAINT fk FOREIGN KEY (p) REFERENCES p
----
Msg 547, Level 16, State 0: The ALTER TABLE statement conflicted with the FOREIGN KEY constraint "fk". The conflict occurred in database "test", table "dbo.p", column 'id'.

ALTER TABLE t ADD CONSTRAINT uq UNIQUE (x)
----
Msg 1505, Level 16, State 1: The CREATE UNIQUE INDEX statement terminated because a duplicate key was found for the object name 'dbo.t' and the index name 'uq'. The duplicate key value is (5).
Msg 1750, Level 16, State 1: Could not create constraint or index. See previous errors.
Msg 3621, Level 0, State 0: The statement has been terminated.

ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (x)
----
Msg 8111, Level 16, State 1: Cannot define PRIMARY KEY constraint on nullable column in table 't'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

ALTER TABLE p ADD CONSTRAINT pk PRIMARY KEY (id)
----
Msg 1779, Level 16, State 0: Table 'p' already has a primary key defined on it.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

ALTER TABLE t WITH NOCHECK ADD CONSTRAINT ck CHECK (x > 0), CONSTRAINT fk FOREIGN KEY (p) REFERENCES p
GO

INSERT t VALUES (4, 1, -1)
----
Msg 547, Level 16, State 0: The INSERT statement conflicted with the CHECK constraint "ck". The conflict occurred in database "test", table "dbo.t", column 'x'.
Msg 3621, Level 0, State 0: The statement has been terminated.

ALTER TABLE t NOCHECK CONSTRAINT ALL; INSERT t VALUES (4, 8, -1);
SELECT name, is_disabled, is_not_trusted FROM sys.check_constraints UNION ALL SELECT name, is_disabled, is_not_trusted FROM sys.foreign_keys
----
name | is_disabled | is_not_trusted
ck | 1 | 1
fk | 1 | 1

ALTER TABLE t WITH CHECK CHECK CONSTRAINT ck
----
Msg 547, Level 16, State 0: The ALTER TABLE statement conflicted with the CHECK constraint "ck". The conflict occurred in database "test", table "dbo.t", column 'x'.

DELETE t WHERE x < 0; ALTER TABLE t CHECK CONSTRAINT fk; ALTER TABLE t WITH CHECK CHECK CONSTRAINT ck;
SELECT name, is_disabled, is_not_trusted FROM sys.check_constraints UNION ALL SELECT name, is_disabled, is_not_trusted FROM sys.foreign_keys
----
name | is_disabled | is_not_trusted
ck | 0 | 0
fk | 0 | 1

ALTER TABLE t NOCHECK CONSTRAINT nosuch
----
Msg 4917, Level 16, State 0: Constraint 'nosuch' does not exist.
Msg 4916, Level 16, State 0: Could not enable or disable the constraint. See previous errors.

ALTER TABLE p NOCHECK CONSTRAINT pk_p
----
Msg 11415, Level 16, State 1: Object 'pk_p' cannot be disabled or enabled. This action applies only to foreign key and check constraints.
Msg 4916, Level 16, State 0: Could not enable or disable the constraint. See previous errors.

ALTER TABLE t DROP CONSTRAINT nosuch
----
Msg 3728, Level 16, State 1: 'nosuch' is not a constraint.
Msg 3727, Level 16, State 0: Could not drop constraint. See previous errors.

ALTER TABLE t DROP CONSTRAINT pk_p
----
Msg 3733, Level 16, State 2: Constraint 'pk_p' does not belong to table 't'.
Msg 3727, Level 16, State 0: Could not drop constraint. See previous errors.

ALTER TABLE p DROP CONSTRAINT pk_p
----
Msg 3725, Level 16, State 0: The constraint 'pk_p' is being referenced by table 't', foreign key constraint 'fk'.
Msg 3727, Level 16, State 0: Could not drop constraint. See previous errors.

ALTER TABLE t DROP CONSTRAINT IF EXISTS nosuch, COLUMN IF EXISTS nosuch
GO

ALTER TABLE t ADD CONSTRAINT df DEFAULT 7 FOR x
GO

ALTER TABLE t ADD DEFAULT 8 FOR x
----
Msg 1781, Level 16, State 1: Column already has a DEFAULT bound to it.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

ALTER TABLE t ADD DEFAULT 8 FOR nosuch
----
Msg 1752, Level 16, State 0: Column 'nosuch' in table 't' is invalid for creating a default constraint.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

-- Adding and dropping a clustered key moves the rows, and the other indexes follow.
CREATE INDEX ix ON t (x) INCLUDE (p); ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (id DESC); INSERT t (id) VALUES (0)
GO

INSERT t (id) VALUES (2)
----
Msg 2627, Level 14, State 1: Violation of PRIMARY KEY constraint 'pk'. Cannot insert duplicate key in object 'dbo.t'. The duplicate key value is (2).
Msg 3621, Level 0, State 0: The statement has been terminated.

SELECT id, p FROM t WITH (INDEX (ix)) WHERE x = 5 ORDER BY id
----
id | p
2 | 1
3 | NULL

ALTER TABLE t DROP CONSTRAINT pk, df; INSERT t (id) VALUES (2); SELECT id, x FROM t ORDER BY id, x
----
id | x
0 | 7
2 | NULL
2 | 5
3 | 5
