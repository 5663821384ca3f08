-- Source: ALTER TABLE's documentation. Which dependents block a change, and their order, is recorded from the real server (mirek/bitsql).
CREATE TABLE t (id int NOT NULL CONSTRAINT pk PRIMARY KEY, s varchar(10)); INSERT t VALUES (1, '10'), (2, NULL)
GO

ALTER TABLE nosuch ADD x int
----
Msg 4902, Level 16, State 1: Cannot find the object "nosuch" because it does not exist or you do not have permissions.

ALTER TABLE t ADD s int
----
Msg 2705, Level 16, State 4: Column names in each table must be unique. Column name 's' in table 't' is specified more than once.

ALTER TABLE t ADD x int NOT NULL
----
Msg 4901, Level 16, State 1: ALTER TABLE only allows columns to be added that can contain nulls, or have a DEFAULT definition specified, or the column being added is an identity or timestamp column, or alternatively if none of the previous conditions are satisfied the table must be empty to allow addition of this column. Column 'x' cannot be added to non-empty table 't' because it does not satisfy these conditions.

ALTER TABLE t ADD x varchar(2) NOT NULL DEFAULT 'long'
----
Msg 2628, Level 16, State 1: String or binary data would be truncated in table 'test.dbo.t', column 'x'. Truncated value: 'lo'.
Msg 3621, Level 0, State 0: The statement has been terminated.

ALTER TABLE t ADD a int DEFAULT 1, b int DEFAULT 2 WITH VALUES, c decimal(4, 1) NOT NULL CONSTRAINT df_c DEFAULT 3, d AS id * 10
GO

INSERT t (id, b) VALUES (3, NULL); SELECT * FROM t ORDER BY id
----
id | s | a | b | c | d
1 | 10 | NULL | 2 | 3.0 | 10
2 | NULL | NULL | 2 | 3.0 | 20
3 | NULL | 1 | NULL | 3.0 | 30

-- These need a value of their own in each row. The nullable column beside them still stays NULL.
ALTER TABLE t ADD n int IDENTITY(100, 5), g uniqueidentifier NOT NULL DEFAULT NEWID(), v rowversion, e AS id + 1 PERSISTED, f int DEFAULT 9
GO

SELECT MIN(n) AS low, MAX(n) AS high, COUNT(DISTINCT g) AS guids, COUNT(DISTINCT v) AS versions, SUM(e) AS e, MAX(ISNULL(f, 0)) AS f FROM t
----
low | high | guids | versions | e | f
100 | 110 | 3 | 3 | 9 | 0

-- A column that is dropped and added again does not get its old values back.
ALTER TABLE t DROP COLUMN c, CONSTRAINT df_c; ALTER TABLE t ADD c int
GO

SELECT COUNT(*) AS n, COLUMNPROPERTY(OBJECT_ID('t'), 'c', 'ColumnId') AS id FROM t WHERE c IS NULL
----
n | id
3 | 12

ALTER TABLE t DROP COLUMN nosuch
----
Msg 4924, Level 16, State 1: ALTER TABLE DROP COLUMN failed because column 'nosuch' does not exist in table 't'.

ALTER TABLE t ALTER COLUMN nosuch int
----
Msg 4924, Level 16, State 1: ALTER TABLE ALTER COLUMN failed because column 'nosuch' does not exist in table 't'.

CREATE TABLE one (x int); ALTER TABLE one DROP COLUMN x
----
Msg 4923, Level 16, State 1: ALTER TABLE DROP COLUMN failed because 'x' is the only data column in table 'one'. A table must have at least one data column.

ALTER TABLE t ALTER COLUMN s varchar(10) NOT NULL
----
Msg 515, Level 16, State 2: Cannot insert the value NULL into column 's', table 'test.dbo.t'; column does not allow nulls. UPDATE fails.
Msg 3621, Level 0, State 0: The statement has been terminated.

ALTER TABLE t ALTER COLUMN s varchar(1)
----
Msg 2628, Level 16, State 1: String or binary data would be truncated in table 'test.dbo.t', column 's'. Truncated value: '1'.
Msg 3621, Level 0, State 0: The statement has been terminated.

ALTER TABLE t ALTER COLUMN s uniqueidentifier
----
Msg 8169, Level 16, State 2: Conversion failed when converting from a character string to uniqueidentifier.

ALTER TABLE t ALTER COLUMN s varbinary(10)
----
Msg 257, Level 16, State 3: Implicit conversion from data type varchar to varbinary is not allowed. Use the CONVERT function to run this query.

ALTER TABLE t ALTER COLUMN s rowversion
----
Msg 4927, Level 16, State 1: Cannot alter column 's' to be data type timestamp.

ALTER TABLE t ALTER COLUMN d int
----
Msg 4928, Level 16, State 1: Cannot alter column 'd' because it is 'COMPUTED'.

ALTER TABLE t ALTER COLUMN n float
----
Msg 2749, Level 16, State 3: Identity column 'n' must be of data type int, bigint, smallint, tinyint, or decimal or numeric with a scale of 0, unencrypted, and constrained to be nonnullable.

ALTER TABLE t ALTER COLUMN s decimal(5, 2); ALTER TABLE t ALTER COLUMN n bigint; ALTER TABLE t ALTER COLUMN d ADD PERSISTED
GO

-- @types
INSERT t (id) VALUES (4); SELECT s, n, d FROM t WHERE id IN (1, 4) ORDER BY id
----
s decimal(5,2) | n bigint | d int
10.00 | 100 | 10
NULL | 115 | 40

CREATE TABLE u (id int, v int CONSTRAINT df_u DEFAULT 1, CONSTRAINT uq_u UNIQUE (v), CONSTRAINT ck_u CHECK (v > 0), c AS v + 1);
CREATE TABLE child (v int CONSTRAINT fk_child REFERENCES u (v));
CREATE INDEX ix_filtered ON u (id) WHERE v > 0; CREATE INDEX ix_key ON u (v); CREATE STATISTICS st ON u (v)
GO

ALTER TABLE u DROP COLUMN v
----
Msg 5074, Level 16, State 1: The object 'df_u' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The column 'c' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The index 'ix_filtered' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The object 'ck_u' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The object 'uq_u' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The index 'ix_key' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The statistics 'st' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The object 'fk_child' is dependent on column 'v'.
Msg 4922, Level 16, State 9: ALTER TABLE DROP COLUMN v failed because one or more objects access this column.

ALTER TABLE u ALTER COLUMN v int NOT NULL
----
Msg 5074, Level 16, State 1: The column 'c' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The index 'ix_filtered' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The object 'uq_u' is dependent on column 'v'.
Msg 5074, Level 16, State 1: The index 'ix_key' is dependent on column 'v'.
Msg 4922, Level 16, State 9: ALTER TABLE ALTER COLUMN v failed because one or more objects access this column.

-- An indexed or checked column may grow, but not shrink or change its collation.
CREATE TABLE w (s nvarchar(10) CONSTRAINT ck_w CHECK (s <> ''), INDEX ix_w (s)); INSERT w VALUES ('abc'); ALTER TABLE w ALTER COLUMN s nvarchar(20)
GO

ALTER TABLE w ALTER COLUMN s nvarchar(5)
----
Msg 5074, Level 16, State 1: The index 'ix_w' is dependent on column 's'.
Msg 4922, Level 16, State 9: ALTER TABLE ALTER COLUMN s failed because one or more objects access this column.

ALTER TABLE w ALTER COLUMN s nvarchar(20) COLLATE Latin1_General_BIN2
----
Msg 5074, Level 16, State 1: The object 'ck_w' is dependent on column 's'.
Msg 5074, Level 16, State 1: The index 'ix_w' is dependent on column 's'.
Msg 4922, Level 16, State 9: ALTER TABLE ALTER COLUMN s failed because one or more objects access this column.

INSERT w VALUES (REPLICATE('x', 20)); SELECT LEN(s) AS n FROM w WHERE s >= 'ABC' ORDER BY s
----
n
3
20
