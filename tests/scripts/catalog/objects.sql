-- Source: the documentation of each catalog view; the values are our reading of SQL Server.
CREATE TYPE code FROM char(3) NOT NULL
CREATE TYPE ids AS TABLE (id int PRIMARY KEY)
GO

CREATE TABLE parent (
    id int IDENTITY(10, 5) CONSTRAINT pk_parent PRIMARY KEY,
    name nvarchar(20) NOT NULL CONSTRAINT uq_name UNIQUE,
    country code,
    price decimal(9, 2) CONSTRAINT df_price DEFAULT 0 CONSTRAINT ck_price CHECK (price BETWEEN 0 AND 100),
    twice AS price * 2,
    notes varchar(max),
    seen datetime2(3))
CREATE TABLE child (parent int CONSTRAINT fk_child REFERENCES parent ON DELETE CASCADE, n int, m int)
CREATE INDEX ix_child ON child (n DESC, parent) INCLUDE (m) WHERE n > 0
CREATE SEQUENCE ticket AS smallint START WITH 3
CREATE SYNONYM other FOR test..parent
INSERT parent (name, country) VALUES ('a', 'SE'), ('b', 'NO')
GO

CREATE VIEW names AS SELECT name FROM parent
GO

CREATE PROCEDURE load_ids @ids ids READONLY, @count int OUTPUT AS RETURN
GO

CREATE FUNCTION half (@n money) RETURNS money BEGIN RETURN @n / 2 END
GO

CREATE TRIGGER on_child ON child AFTER INSERT, DELETE AS RETURN
GO

SELECT name, RTRIM(type) AS type, type_desc, OBJECT_NAME(parent_object_id) AS parent
FROM sys.objects WHERE SCHEMA_NAME(schema_id) = 'dbo' ORDER BY name
----
name | type | type_desc | parent
child | U | USER_TABLE | NULL
ck_price | C | CHECK_CONSTRAINT | parent
df_price | D | DEFAULT_CONSTRAINT | parent
fk_child | F | FOREIGN_KEY_CONSTRAINT | child
half | FN | SQL_SCALAR_FUNCTION | NULL
load_ids | P | SQL_STORED_PROCEDURE | NULL
names | V | VIEW | NULL
on_child | TR | SQL_TRIGGER | child
other | SN | SYNONYM | NULL
parent | U | USER_TABLE | NULL
pk_parent | PK | PRIMARY_KEY_CONSTRAINT | parent
ticket | SO | SEQUENCE_OBJECT | NULL
uq_name | UQ | UNIQUE_CONSTRAINT | parent

SELECT name, column_id, TYPE_NAME(user_type_id) AS type, max_length, precision, scale, is_nullable, is_identity,
    is_computed, OBJECT_NAME(default_object_id) AS [default]
FROM sys.columns WHERE object_id = OBJECT_ID('parent') ORDER BY column_id
----
name | column_id | type | max_length | precision | scale | is_nullable | is_identity | is_computed | default
id | 1 | int | 4 | 10 | 0 | 0 | 1 | 0 | NULL
name | 2 | nvarchar | 40 | 0 | 0 | 0 | 0 | 0 | NULL
country | 3 | code | 3 | 0 | 0 | 0 | 0 | 0 | NULL
price | 4 | decimal | 5 | 9 | 2 | 1 | 0 | 0 | df_price
twice | 5 | decimal | 9 | 11 | 2 | 1 | 0 | 1 | NULL
notes | 6 | varchar | -1 | 0 | 0 | 1 | 0 | 0 | NULL
seen | 7 | datetime2 | 7 | 23 | 3 | 1 | 0 | 0 | NULL

-- A table with no clustered index has a heap.
SELECT OBJECT_NAME(object_id) AS [table], name, index_id, type_desc, is_unique, is_primary_key, filter_definition
FROM sys.indexes WHERE object_id IN (OBJECT_ID('parent'), OBJECT_ID('child')) ORDER BY 1, index_id
----
table | name | index_id | type_desc | is_unique | is_primary_key | filter_definition
child | NULL | 0 | HEAP | 0 | 0 | NULL
child | ix_child | 2 | NONCLUSTERED | 0 | 0 | ([n]>(0))
parent | pk_parent | 1 | CLUSTERED | 1 | 1 | NULL
parent | uq_name | 2 | NONCLUSTERED | 1 | 0 | NULL

SELECT COL_NAME(object_id, column_id) AS name, key_ordinal, is_descending_key, is_included_column
FROM sys.index_columns WHERE object_id = OBJECT_ID('child') ORDER BY index_column_id
----
name | key_ordinal | is_descending_key | is_included_column
n | 1 | 1 | 0
parent | 2 | 0 | 0
m | 0 | 0 | 1

SELECT definition FROM sys.default_constraints
UNION ALL SELECT definition FROM sys.check_constraints
UNION ALL SELECT definition FROM sys.computed_columns
UNION ALL SELECT base_object_name FROM sys.synonyms
UNION ALL SELECT TRIM(NCHAR(10) FROM definition) FROM sys.sql_modules WHERE object_id = OBJECT_ID('names')
----
definition
((0))
([price]>=(0) AND [price]<=(100))
([price]*(2))
[test]..[parent]
CREATE VIEW names AS SELECT name FROM parent

SELECT k.name, OBJECT_NAME(k.referenced_object_id) AS parent, k.delete_referential_action_desc AS on_delete,
    COL_NAME(c.referenced_object_id, c.referenced_column_id) AS referenced
FROM sys.foreign_keys k JOIN sys.foreign_key_columns c ON c.constraint_object_id = k.object_id
----
name | parent | on_delete | referenced
fk_child | parent | CASCADE | id

SELECT seed_value, increment_value, last_value, IDENT_CURRENT('parent') AS [current] FROM sys.identity_columns
----
seed_value | increment_value | last_value | current
10 | 5 | 15 | 15

SELECT OBJECT_NAME(object_id) AS module, name, parameter_id, TYPE_NAME(user_type_id) AS type, is_output, is_readonly
FROM sys.parameters ORDER BY 1, parameter_id
----
module | name | parameter_id | type | is_output | is_readonly
half | '' | 0 | money | 1 | 0
half | @n | 1 | money | 0 | 0
load_ids | @ids | 1 | ids | 0 | 1
load_ids | @count | 2 | int | 1 | 0

SELECT t.name, e.type_desc FROM sys.triggers t JOIN sys.trigger_events e ON e.object_id = t.object_id ORDER BY e.type
----
name | type_desc
on_child | INSERT
on_child | DELETE

SELECT NEXT VALUE FOR ticket AS first
SELECT start_value, current_value, maximum_value FROM sys.sequences
----
first
3
start_value | current_value | maximum_value
3 | 3 | 32767

SELECT t.name, c.name AS [column] FROM sys.table_types t JOIN sys.columns c ON c.object_id = t.type_table_object_id
----
name | column
ids | id

SELECT rows FROM sys.partitions WHERE object_id = OBJECT_ID('parent') AND index_id = 1
----
rows
2

SELECT COLUMN_NAME, DATA_TYPE, CHARACTER_MAXIMUM_LENGTH AS length, CHARACTER_OCTET_LENGTH AS octets,
    NUMERIC_PRECISION AS p, NUMERIC_SCALE AS s, DATETIME_PRECISION AS t, COLUMN_DEFAULT, IS_NULLABLE, DOMAIN_NAME
FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_NAME = 'parent' ORDER BY ORDINAL_POSITION
----
COLUMN_NAME | DATA_TYPE | length | octets | p | s | t | COLUMN_DEFAULT | IS_NULLABLE | DOMAIN_NAME
id | int | NULL | NULL | 10 | 0 | NULL | NULL | NO | NULL
name | nvarchar | 20 | 40 | NULL | NULL | NULL | NULL | NO | NULL
country | char | 3 | 3 | NULL | NULL | NULL | NULL | NO | code
price | decimal | NULL | NULL | 9 | 2 | NULL | ((0)) | YES | NULL
twice | decimal | NULL | NULL | 11 | 2 | NULL | NULL | YES | NULL
notes | varchar | -1 | -1 | NULL | NULL | NULL | NULL | YES | NULL
seen | datetime2 | NULL | NULL | NULL | NULL | 3 | NULL | YES | NULL

SELECT c.CONSTRAINT_NAME, c.CONSTRAINT_TYPE, k.COLUMN_NAME, r.UNIQUE_CONSTRAINT_NAME, r.DELETE_RULE
FROM INFORMATION_SCHEMA.TABLE_CONSTRAINTS c
LEFT JOIN INFORMATION_SCHEMA.KEY_COLUMN_USAGE k ON k.CONSTRAINT_NAME = c.CONSTRAINT_NAME
LEFT JOIN INFORMATION_SCHEMA.REFERENTIAL_CONSTRAINTS r ON r.CONSTRAINT_NAME = c.CONSTRAINT_NAME
ORDER BY 1
----
CONSTRAINT_NAME | CONSTRAINT_TYPE | COLUMN_NAME | UNIQUE_CONSTRAINT_NAME | DELETE_RULE
ck_price | CHECK | NULL | NULL | NULL
fk_child | FOREIGN KEY | parent | pk_parent | CASCADE
pk_parent | PRIMARY KEY | id | NULL | NULL
uq_name | UNIQUE | name | NULL | NULL

SELECT ROUTINE_NAME, ROUTINE_TYPE, DATA_TYPE FROM information_schema.routines ORDER BY 1
----
ROUTINE_NAME | ROUTINE_TYPE | DATA_TYPE
half | FUNCTION | money
load_ids | PROCEDURE | NULL

-- The guards of scripts written for SQL Server 2000.
SELECT name, sysstat & 0xf AS status FROM dbo.sysobjects WHERE id IN (OBJECT_ID('parent'), OBJECT_ID('names'),
    OBJECT_ID('load_ids')) ORDER BY name
SELECT name FROM master..sysdatabases WHERE name = 'test'
----
name | status
load_ids | 4
names | 2
parent | 3
name
test

SELECT OBJECTPROPERTY(OBJECT_ID('parent'), 'IsUserTable') AS is_table,
    OBJECTPROPERTY(OBJECT_ID('parent'), 'TableHasForeignRef') AS referenced,
    OBJECTPROPERTY(OBJECT_ID('child'), 'HasUpdateTrigger') AS on_update,
    OBJECTPROPERTY(OBJECT_ID('on_child'), 'ExecIsDeleteTrigger') AS on_delete,
    OBJECTPROPERTY(OBJECT_ID('names'), 'TableHasIdentity') AS not_a_table,
    OBJECTPROPERTYEX(OBJECT_ID('other'), 'BaseType') AS base,
    COLUMNPROPERTY(OBJECT_ID('parent'), 'name', 'Precision') AS length, COL_LENGTH('parent', 'name') AS bytes,
    INDEXPROPERTY(OBJECT_ID('parent'), 'uq_name', 'IsUnique') AS is_unique, INDEX_COL('child', 2, 2) AS second_key
----
is_table | referenced | on_update | on_delete | not_a_table | base | length | bytes | is_unique | second_key
1 | 1 | 0 | 1 | NULL | 'U ' | 20 | 40 | 1 | parent

CREATE TABLE #scratch (a int)
SELECT SIGN(OBJECT_ID('[test].[dbo].[parent]', 'U')) AS found, OBJECT_ID('parent', 'V') AS wrong_type,
    OBJECT_ID('nowhere..parent') AS no_database, OBJECT_ID('#scratch') AS not_here,
    SIGN(OBJECT_ID('tempdb..#scratch')) AS temporary, OBJECT_NAME(OBJECT_ID('sys.tables')) AS [view],
    OBJECT_SCHEMA_NAME(OBJECT_ID('sp_executesql')) AS [procedure], OBJECT_ID('[') AS bad
----
found | wrong_type | no_database | not_here | temporary | view | procedure | bad
1 | NULL | NULL | NULL | 1 | tables | sys | NULL

SELECT OBJECT_ID()
----
Msg 189, Level 15, State 1: The object_id function requires 1 to 2 arguments.

-- The views show the transaction's own changes.
BEGIN TRAN
CREATE TABLE brief (a int)
SELECT COUNT(*) AS during FROM sys.tables WHERE name = 'brief'
ROLLBACK
SELECT COUNT(*) AS [after] FROM sys.tables WHERE name = 'brief'
----
during
1
after
0

EXEC sp_addextendedproperty 'MS_Description', 'Shown on labels', 'SCHEMA', 'dbo', 'TABLE', 'parent', 'COLUMN', 'name'
SELECT * FROM fn_listextendedproperty(DEFAULT, 'schema', 'dbo', 'table', 'parent', 'column', DEFAULT)
SELECT COUNT(*) AS on_tables FROM fn_listextendedproperty(NULL, 'schema', 'dbo', 'table', NULL, NULL, NULL)
----
objtype | objname | name | value
COLUMN | name | MS_Description | Shown on labels
on_tables
0

ALTER PROCEDURE load_ids @ids ids READONLY, @count int OUTPUT AS SELECT dbo.half(1) FROM names, later, sys.tables
GO

SELECT OBJECT_NAME(referencing_id) AS module, referenced_entity_name AS name, OBJECT_NAME(referenced_id) AS found
FROM sys.sql_expression_dependencies ORDER BY 1, 2
SELECT referencing_entity_name FROM sys.dm_sql_referencing_entities('dbo.parent', 'OBJECT')
----
module | name | found
load_ids | half | half
load_ids | later | NULL
load_ids | names | names
names | parent | parent
referencing_entity_name
names
