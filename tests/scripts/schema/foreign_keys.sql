-- Source: SQL Server's message list, and the documentation of error 1785 and of primary and foreign key constraints.
CREATE TABLE p (id int CONSTRAINT pk_p PRIMARY KEY, code varchar(5) CONSTRAINT uq_p UNIQUE, other int); CREATE TABLE heap (id int)
GO

CREATE VIEW v AS SELECT id FROM p
GO

CREATE TABLE c (p int CONSTRAINT fk REFERENCES nosuch)
----
Msg 1767, Level 16, State 0: Foreign key 'fk' references invalid table 'nosuch'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int CONSTRAINT fk REFERENCES v (id))
----
Msg 1768, Level 16, State 0: Foreign key 'fk' references object 'v' which is not a user table.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int CONSTRAINT fk REFERENCES master.dbo.p)
----
Msg 1763, Level 16, State 0: Cross-database foreign key references are not supported. Foreign key 'master.dbo.p'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int, CONSTRAINT fk FOREIGN KEY (q) REFERENCES p)
----
Msg 1769, Level 16, State 1: Foreign key 'fk' references invalid column 'q' in referencing table 'c'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int CONSTRAINT fk REFERENCES p (nosuch))
----
Msg 1770, Level 16, State 0: Foreign key 'fk' references invalid column 'nosuch' in referenced table 'p'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int CONSTRAINT fk REFERENCES heap)
----
Msg 1773, Level 16, State 0: Foreign key 'fk' has implicit reference to object 'heap' which does not have a primary key defined on it.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int, q int, CONSTRAINT fk FOREIGN KEY (p, q) REFERENCES p)
----
Msg 1774, Level 16, State 0: The number of columns in the referencing column list for foreign key 'fk' does not match those of the primary key in the referenced table 'p'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int, q int, CONSTRAINT fk FOREIGN KEY (p, q) REFERENCES p (id))
----
Msg 8139, Level 16, State 0: Number of referencing columns in foreign key differs from number of referenced columns, table 'c'.

CREATE TABLE c (p int CONSTRAINT fk REFERENCES p (other))
----
Msg 1776, Level 16, State 0: There are no primary or candidate keys in the referenced table 'p' that match the referencing column list in the foreign key 'fk'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p bigint CONSTRAINT fk REFERENCES p)
----
Msg 1778, Level 16, State 0: Column 'p.id' is not the same data type as referencing column 'c.p' in foreign key 'fk'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p varchar(6) CONSTRAINT fk REFERENCES p (code))
----
Msg 1753, Level 16, State 0: Column 'p.code' is not the same length or scale as referencing column 'c.p' in foreign key 'fk'. Columns participating in a foreign key relationship must be defined with the same length and scale.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p varchar(5) COLLATE Latin1_General_BIN2 CONSTRAINT fk REFERENCES p (code))
----
Msg 1757, Level 16, State 0: Column 'p.code' is not of same collation as referencing column 'c.p' in foreign key 'fk'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int NOT NULL CONSTRAINT fk REFERENCES p ON DELETE SET NULL)
----
Msg 1761, Level 16, State 0: Cannot create the foreign key "fk" with the SET NULL referential action, because one or more referencing columns are not nullable.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int NOT NULL CONSTRAINT fk REFERENCES p ON DELETE SET DEFAULT)
----
Msg 1762, Level 16, State 0: Cannot create the foreign key "fk" with the SET DEFAULT referential action, because one or more referencing not-nullable columns lack a default constraint.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (p int IDENTITY CONSTRAINT fk REFERENCES p ON UPDATE CASCADE)
----
Msg 1788, Level 16, State 0: Cascading foreign key 'fk' cannot be created where the referencing column 'c.p' is an identity column.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (x int, p AS x PERSISTED CONSTRAINT fk REFERENCES p ON UPDATE CASCADE)
----
Msg 1715, Level 16, State 1: Foreign key 'fk' creation failed. Only NO ACTION referential update action is allowed for referencing computed column 'p'.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

-- The actions that one statement sets off must form a tree: no cycle, and no second path.
CREATE TABLE c (id int PRIMARY KEY, boss int CONSTRAINT fk REFERENCES c ON DELETE CASCADE)
----
Msg 1785, Level 16, State 0: Introducing FOREIGN KEY constraint 'fk' on table 'c' may cause cycles or multiple cascade paths. Specify ON DELETE NO ACTION or ON UPDATE NO ACTION, or modify other FOREIGN KEY constraints.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (id int PRIMARY KEY, boss int CONSTRAINT fk REFERENCES c ON DELETE SET NULL)
----
Msg 1785, Level 16, State 0: Introducing FOREIGN KEY constraint 'fk' on table 'c' may cause cycles or multiple cascade paths. Specify ON DELETE NO ACTION or ON UPDATE NO ACTION, or modify other FOREIGN KEY constraints.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE c (a int REFERENCES p ON DELETE CASCADE, b int CONSTRAINT fk REFERENCES p ON DELETE CASCADE)
----
Msg 1785, Level 16, State 0: Introducing FOREIGN KEY constraint 'fk' on table 'c' may cause cycles or multiple cascade paths. Specify ON DELETE NO ACTION or ON UPDATE NO ACTION, or modify other FOREIGN KEY constraints.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE l (id int PRIMARY KEY, p int REFERENCES p ON DELETE CASCADE);
CREATE TABLE r (id int PRIMARY KEY, p int);
CREATE TABLE leaf (l int REFERENCES l ON DELETE CASCADE, r int REFERENCES r ON DELETE CASCADE)
GO

ALTER TABLE r ADD CONSTRAINT fk FOREIGN KEY (p) REFERENCES p ON DELETE CASCADE
----
Msg 1785, Level 16, State 0: Introducing FOREIGN KEY constraint 'fk' on table 'r' may cause cycles or multiple cascade paths. Specify ON DELETE NO ACTION or ON UPDATE NO ACTION, or modify other FOREIGN KEY constraints.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

-- SET NULL ends the chain of deletes, so this makes no second path.
ALTER TABLE r ADD CONSTRAINT fk_r FOREIGN KEY (p) REFERENCES p ON DELETE SET NULL
GO

CREATE TRIGGER instead ON l INSTEAD OF DELETE AS RETURN
----
Msg 2113, Level 16, State 1: Cannot create INSTEAD OF DELETE or INSTEAD OF UPDATE TRIGGER 'instead' on table 'l'. This is because the table has a FOREIGN KEY with cascading DELETE or UPDATE.

CREATE TRIGGER instead ON heap INSTEAD OF DELETE AS RETURN
GO

ALTER TABLE heap ADD CONSTRAINT fk FOREIGN KEY (id) REFERENCES p ON DELETE CASCADE
----
Msg 1787, Level 16, State 0: Cannot define foreign key constraint 'fk' with cascaded DELETE or UPDATE on table 'heap' because the table has an INSTEAD OF DELETE or UPDATE TRIGGER defined on it.
Msg 1750, Level 16, State 0: Could not create constraint or index. See previous errors.

CREATE TABLE #t (p int CONSTRAINT fk REFERENCES p); INSERT #t VALUES (99)
----
Msg 1756, Level 0, State 0: Skipping FOREIGN KEY constraint 'fk' definition for temporary table. FOREIGN KEY constraints are not enforced on local or global temporary tables.

-- What a foreign key holds in place.
DROP TABLE p
----
Msg 3726, Level 16, State 1: Could not drop object 'p' because it is referenced by a FOREIGN KEY constraint.

TRUNCATE TABLE p
----
Msg 4712, Level 16, State 1: Cannot truncate table 'p' because it is being referenced by a FOREIGN KEY constraint.

ALTER TABLE p DROP CONSTRAINT pk_p
----
Msg 3725, Level 16, State 0: The constraint 'pk_p' is being referenced by table 'l', foreign key constraint 'FK__l__p__E8686D91'.
Msg 3727, Level 16, State 0: Could not drop constraint. See previous errors.

CREATE UNIQUE INDEX ux ON p (other); CREATE TABLE o (other int CONSTRAINT fk_o REFERENCES p (other))
GO

DROP INDEX ux ON p
----
Msg 3723, Level 16, State 6: An explicit DROP INDEX is not allowed on index 'p.ux'. It is being used for FOREIGN KEY constraint enforcement.

ALTER INDEX ux ON p DISABLE; INSERT o VALUES (7)
----
Msg 1992, Level 0, State 1: Warning: Foreign key 'fk_o' on table 'o' referencing table 'p' was disabled as a result of disabling the index 'ux'.

ALTER TABLE o CHECK CONSTRAINT fk_o
----
Msg 1989, Level 16, State 1: Cannot enable foreign key constraint 'fk_o' as index 'ux' on referenced key is disabled.
Msg 4916, Level 16, State 0: Could not enable or disable the constraint. See previous errors.

-- A table that only references itself can be truncated and dropped.
CREATE TABLE tree (id int PRIMARY KEY, parent int REFERENCES tree); INSERT tree VALUES (1, NULL), (2, 1); TRUNCATE TABLE tree; DROP TABLE tree
GO
