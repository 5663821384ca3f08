-- Source: the documentation of schemas, synonyms, types and DROP; the states of 3701, 15151, 2759 and 3729 are recorded from the
-- real server (mirek/bitsql).
DROP TABLE dbo.nosuch; DROP VIEW nosuch; DROP PROCEDURE nosuch; DROP SCHEMA nosuch; DROP TYPE nosuch
----
Msg 3701, Level 11, State 5: Cannot drop the table 'dbo.nosuch', because it does not exist or you do not have permission.
Msg 3701, Level 11, State 5: Cannot drop the view 'nosuch', because it does not exist or you do not have permission.
Msg 3701, Level 11, State 5: Cannot drop the procedure 'nosuch', because it does not exist or you do not have permission.
Msg 15151, Level 16, State 1: Cannot drop the schema 'nosuch', because it does not exist or you do not have permission.
Msg 218, Level 16, State 1: Could not find the type 'nosuch'. Either it does not exist or you do not have the necessary permission.

DROP TABLE IF EXISTS nosuch, nowhere.dbo.nosuch; DROP SEQUENCE IF EXISTS nosuch; DROP SCHEMA IF EXISTS nosuch; DROP TYPE IF EXISTS nosuch
GO

-- One name of a list that fails does not save the others.
CREATE TABLE a (x int); CREATE TABLE b (x int); DROP TABLE a, nosuch, b; SELECT COUNT(*) AS n FROM sys.tables
----
Msg 3701, Level 11, State 5: Cannot drop the table 'nosuch', because it does not exist or you do not have permission.
n
0

CREATE SCHEMA sales CREATE VIEW v AS SELECT id FROM t CREATE TABLE t (id int CONSTRAINT pk PRIMARY KEY) GRANT SELECT ON t TO public
GO

CREATE SCHEMA Sales
----
Msg 2714, Level 16, State 6: There is already an object named 'Sales' in the database.
Msg 2759, Level 16, State 0: CREATE SCHEMA failed due to previous errors.

CREATE SCHEMA broken CREATE TABLE t (id nosuch)
----
Msg 2715, Level 16, State 6: Column, parameter, or variable #1: Cannot find data type nosuch.
Msg 2759, Level 16, State 0: CREATE SCHEMA failed due to previous errors.

DROP SCHEMA sales
----
Msg 3729, Level 16, State 1: Cannot drop schema 'sales' because it is being referenced by object 't'.

DROP SCHEMA dbo
----
Msg 15150, Level 16, State 1: Cannot drop the schema 'dbo'.

CREATE TRIGGER tr ON sales.t AFTER INSERT AS RETURN
GO

CREATE TABLE pk (x int); ALTER SCHEMA dbo TRANSFER sales.t
----
Msg 15530, Level 16, State 1: The object with name "pk" already exists.

ALTER SCHEMA dbo TRANSFER sales.pk
----
Msg 15347, Level 16, State 1: Cannot transfer an object that is owned by a parent object.

-- Constraints and triggers move with their table, and its permissions are dropped.
DROP TABLE pk; ALTER SCHEMA dbo TRANSFER sales.t;
SELECT SCHEMA_NAME(schema_id) AS s, name, (SELECT COUNT(*) FROM sys.database_permissions WHERE major_id = object_id) AS grants FROM sys.objects ORDER BY name
----
s | name | grants
dbo | pk | 0
dbo | t | 0
dbo | tr | 0
sales | v | 0

DROP VIEW sales.v; DROP SCHEMA sales; SELECT SCHEMA_ID('sales') AS sales, SCHEMA_ID('broken') AS broken
----
sales | broken
NULL | NULL

CREATE SYNONYM s FOR test.dbo.t; CREATE SYNONYM dangling FOR nosuch; INSERT s VALUES (1); SELECT id FROM s
----
id
1

CREATE SYNONYM t FOR s
----
Msg 2714, Level 16, State 8: There is already an object named 't' in the database.

TRUNCATE TABLE s
----
Msg 4708, Level 16, State 2: Could not truncate object 's' because it is not a table.

TRUNCATE TABLE nosuch
----
Msg 4701, Level 16, State 1: Cannot find the object "nosuch" because it does not exist or you do not have permissions.

CREATE TYPE code FROM char(3) NOT NULL; EXEC sp_addtype amount, 'decimal(9, 2)', 'NULL'
GO

CREATE TYPE code FROM int
----
Msg 219, Level 16, State 1: The type 'code' already exists, or you do not have permission to create it.

CREATE TYPE int FROM bigint
----
Msg 219, Level 16, State 1: The type 'int' already exists, or you do not have permission to create it.

CREATE TYPE nested FROM code
----
Msg 222, Level 16, State 1: The base type "code" is not a valid base type for the alias data type.

CREATE TABLE typed (c code, a amount, n code NULL);
SELECT name, TYPE_NAME(user_type_id) AS type, max_length, is_nullable FROM sys.columns WHERE object_id = OBJECT_ID('typed') ORDER BY column_id
----
name | type | max_length | is_nullable
c | code | 3 | 0
a | amount | 5 | 1
n | code | 3 | 1

DROP TYPE code
----
Msg 3732, Level 16, State 1: Cannot drop type 'code' because it is being referenced by object 'typed'. There may be other objects that reference this type.

CREATE TYPE list AS TABLE (id int IDENTITY PRIMARY KEY, c code DEFAULT 'abc' CHECK (c <> 'bad'))
GO

DECLARE @l list; INSERT @l DEFAULT VALUES; INSERT @l VALUES ('x'); SELECT * FROM @l
----
id | c
1 | abc
2 | 'x  '

CREATE TABLE bad (l list)
----
Msg 350, Level 16, State 1: The column "l" does not have a valid data type. A column cannot be of a user-defined table type.

CREATE TYPE bad AS TABLE (id int CONSTRAINT named PRIMARY KEY)
----
Msg 156, Level 15, State 1: Incorrect syntax near the keyword 'CONSTRAINT'.

DROP TABLE typed; EXEC sp_droptype amount; DROP TYPE list; DROP TYPE code
GO
