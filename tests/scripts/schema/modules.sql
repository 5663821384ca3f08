-- Source: the documentation of CREATE VIEW, PROCEDURE, FUNCTION and TRIGGER, and SQL Server's message list.
CREATE TABLE t (id int, x int, y int); CREATE TABLE other (id int); CREATE TABLE #t (id int); CREATE TYPE list AS TABLE (id int)
GO

CREATE VIEW t AS SELECT 1 AS x
----
Msg 2714, Level 16, State 3: There is already an object named 't' in the database.

CREATE VIEW v AS SELECT 1
----
Msg 4511, Level 16, State 1: Create View or Function failed because no column name was specified for column 1.

CREATE VIEW v AS SELECT id, x AS ID FROM t
----
Msg 4506, Level 16, State 1: Column names in each view or function must be unique. Column name 'ID' in view or function 'v' is specified more than once.

CREATE VIEW v (a) AS SELECT id, x FROM t
----
Msg 8158, Level 16, State 1: 'v' has more columns than were specified in the column list.

CREATE VIEW v (a, b) AS SELECT id FROM t
----
Msg 8159, Level 16, State 1: 'v' has fewer columns than were specified in the column list.

CREATE VIEW v AS SELECT id FROM nosuch
----
Msg 208, Level 16, State 1: Invalid object name 'nosuch'.

CREATE VIEW v AS SELECT id FROM #t
----
Msg 4508, Level 16, State 1: Views or functions are not allowed on temporary tables. Table names that begin with '#' denote temporary tables.

CREATE VIEW #v AS SELECT 1 AS x
----
Msg 4103, Level 15, State 1: "#v": Temporary views are not allowed.

CREATE VIEW test.dbo.v AS SELECT 1 AS x
----
Msg 166, Level 15, State 1: 'CREATE/ALTER VIEW' does not allow specifying the database name as a prefix to the object name.

ALTER VIEW v AS SELECT 1 AS x
----
Msg 208, Level 16, State 6: Invalid object name 'v'.

CREATE OR ALTER VIEW v AS SELECT id FROM t
GO

ALTER VIEW v AS SELECT id FROM v
----
Msg 4429, Level 16, State 1: View or function 'v' contains a self-reference. Views or functions cannot reference themselves directly or indirectly.

CREATE OR ALTER PROCEDURE v AS RETURN
----
Msg 2010, Level 16, State 1: Cannot perform alter on 'v' because it is an incompatible object type.

DROP TABLE v
----
Msg 3705, Level 16, State 1: Cannot use DROP TABLE with 'v' because 'v' is a view. Use DROP VIEW.

-- Altering keeps the id and the permissions.
GRANT SELECT ON v TO public; DECLARE @id int = OBJECT_ID('v'); EXEC ('CREATE OR ALTER VIEW v AS SELECT * FROM other');
SELECT COUNT(*) AS n FROM sys.database_permissions WHERE major_id = @id AND major_id = OBJECT_ID('v')
----
n
1

ALTER TABLE other ADD more int; EXEC sp_refreshview 'v'; SELECT name FROM sys.columns WHERE object_id = OBJECT_ID('v') ORDER BY column_id
----
name
id
more

CREATE PROCEDURE p @a int, @A int AS RETURN
----
Msg 134, Level 15, State 1: The variable name '@A' has already been declared. Variable names must be unique within a query batch or stored procedure.

CREATE PROCEDURE p @a list AS RETURN
----
Msg 352, Level 15, State 1: The table-valued parameter "@a" must be declared with the READONLY option.

CREATE PROCEDURE p @a int READONLY AS RETURN
----
Msg 346, Level 15, State 1: The parameter "@a" can not be declared READONLY since it is not a table-valued parameter.

CREATE PROCEDURE p @a nosuch AS RETURN
----
Msg 2715, Level 16, State 6: Column, parameter, or variable #1: Cannot find data type nosuch.

CREATE PROCEDURE p AS SELECT nosuch FROM t
----
Msg 207, Level 16, State 1: Invalid column name 'nosuch'.

-- A table that does not exist yet is looked for when the procedure runs.
CREATE PROCEDURE p @a list READONLY AS SELECT nosuch FROM later
GO

DROP TYPE list
----
Msg 3732, Level 16, State 1: Cannot drop type 'list' because it is being referenced by object 'p'. There may be other objects that reference this type.

CREATE FUNCTION f () RETURNS text AS BEGIN RETURN 'a' END
----
Msg 2733, Level 16, State 1: The text data type is invalid for return values.

CREATE FUNCTION f () RETURNS TABLE AS RETURN SELECT 1
----
Msg 4514, Level 16, State 1: CREATE FUNCTION failed because a column name is not specified for column 1.

CREATE FUNCTION f (@a int) RETURNS int AS BEGIN RETURN @a END
GO

ALTER FUNCTION f () RETURNS TABLE AS RETURN SELECT 1 AS x
----
Msg 2010, Level 16, State 1: Cannot perform alter on 'f' because it is an incompatible object type.

-- Schema binding holds in place exactly what is used.
CREATE VIEW bound WITH SCHEMABINDING AS SELECT id FROM dbo.v
----
Msg 4513, Level 16, State 2: Cannot schema bind view 'dbo.bound'. 'dbo.v' is not schema bound.

CREATE VIEW bound WITH SCHEMABINDING AS SELECT id FROM t
----
Msg 4512, Level 16, State 3: Cannot schema bind view 'bound' because name 't' is invalid for schema binding. Names must be in two-part format and an object cannot reference itself.

CREATE VIEW bound WITH SCHEMABINDING AS SELECT id FROM dbo.t
GO

CREATE FUNCTION total () RETURNS int WITH SCHEMABINDING AS BEGIN DECLARE @n int; IF 1 = 1 SELECT @n = SUM(x) FROM dbo.t; RETURN @n END
GO

DROP TABLE t
----
Msg 3729, Level 16, State 1: Cannot DROP TABLE 't' because it is being referenced by object 'bound'.

ALTER TABLE t DROP COLUMN id
----
Msg 5074, Level 16, State 1: The object 'bound' is dependent on column 'id'.
Msg 4922, Level 16, State 9: ALTER TABLE DROP COLUMN id failed because one or more objects access this column.

ALTER TABLE t ALTER COLUMN x bigint
----
Msg 5074, Level 16, State 1: The object 'total' is dependent on column 'x'.
Msg 4922, Level 16, State 9: ALTER TABLE ALTER COLUMN x failed because one or more objects access this column.

ALTER TABLE t DROP COLUMN y
GO

ALTER TABLE other ADD CONSTRAINT ck CHECK (dbo.f(id) > 0)
GO

DROP FUNCTION f
----
Msg 3729, Level 16, State 1: Cannot DROP FUNCTION 'f' because it is being referenced by object 'ck'.

ALTER FUNCTION f (@a int) RETURNS int AS BEGIN RETURN 0 END
----
Msg 3729, Level 16, State 3: Cannot ALTER 'f' because it is being referenced by object 'ck'.

CREATE TRIGGER tr ON nosuch AFTER INSERT AS RETURN
----
Msg 8197, Level 16, State 4: The object 'nosuch' does not exist or is invalid for this operation.

CREATE TRIGGER tr ON v AFTER INSERT AS RETURN
----
Msg 8197, Level 16, State 6: The object 'v' does not exist or is invalid for this operation.

CREATE TRIGGER tr ON #t AFTER INSERT AS RETURN
----
Msg 167, Level 16, State 1: Cannot create trigger on a temporary object.

CREATE TRIGGER guest.tr ON t AFTER INSERT AS RETURN
----
Msg 2103, Level 15, State 1: Cannot create trigger 'guest.tr' because its schema is different from the schema of the target table or view.

CREATE TRIGGER on_view ON v INSTEAD OF INSERT AS RETURN
GO

CREATE TRIGGER again ON v INSTEAD OF INSERT, DELETE AS RETURN
----
Msg 2111, Level 16, State 1: Cannot create trigger 'again' on view 'v' because an INSTEAD OF INSERT trigger already exists on this object.

CREATE TRIGGER one ON t AFTER INSERT AS PRINT 'one'
GO

CREATE TRIGGER two ON t AFTER INSERT AS PRINT 'two'
GO

ALTER TRIGGER two ON other AFTER INSERT AS RETURN
----
Msg 2110, Level 15, State 1: Cannot alter trigger 'two' on 'other' because this trigger does not belong to this object. Specify the correct trigger name or the correct target object name.

EXEC sp_settriggerorder 'two', 'First', 'INSERT'; INSERT t VALUES (1, 1)
----
Print: two
Print: one

EXEC sp_settriggerorder 'one', 'First', 'INSERT'
----
Msg 15130, Level 16, State 1: There already exists a 'First' trigger for 'INSERT'.

DISABLE TRIGGER two ON t; INSERT t VALUES (1, 1); ALTER TABLE t DISABLE TRIGGER ALL; INSERT t VALUES (1, 1)
----
Print: one

ALTER TABLE t ENABLE TRIGGER nosuch
----
Msg 4920, Level 16, State 0: ALTER TABLE failed because trigger 'nosuch' on table 't' does not exist.

-- Triggers go with their table or view.
DROP VIEW v, bound; DROP FUNCTION total; DROP TABLE t; SELECT COUNT(*) AS n FROM sys.triggers
----
n
0
