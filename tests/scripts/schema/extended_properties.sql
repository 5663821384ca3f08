-- Source: the documentation of sp_addextendedproperty and its kin, and of sys.extended_properties.
CREATE TABLE t (id int CONSTRAINT pk PRIMARY KEY, x int, INDEX ix (id))
GO

CREATE PROCEDURE p @a int AS RETURN
GO

EXEC sp_addextendedproperty 'version', 3;
EXEC sp_addextendedproperty 'note', N'schema', 'SCHEMA', 'dbo';
EXEC sp_addextendedproperty 'note', N'table', 'SCHEMA', 'dbo', 'TABLE', 't';
EXEC sp_addextendedproperty 'note', N'column', 'schema', 'dbo', 'table', 't', 'column', 'x';
EXEC sp_addextendedproperty 'note', N'index', 'SCHEMA', 'dbo', 'TABLE', 't', 'INDEX', 'ix';
EXEC sp_addextendedproperty 'note', N'key', 'SCHEMA', 'dbo', 'TABLE', 't', 'CONSTRAINT', 'pk';
EXEC sp_addextendedproperty 'note', N'parameter', 'SCHEMA', 'dbo', 'PROCEDURE', 'p', 'PARAMETER', '@a';
EXEC sp_updateextendedproperty @name = 'VERSION', @value = 4;
SELECT class_desc, minor_id, value FROM sys.extended_properties ORDER BY CAST(value AS nvarchar(20))
----
class_desc | minor_id | value
DATABASE | 0 | 4
OBJECT_OR_COLUMN | 2 | column
INDEX | 2 | index
OBJECT_OR_COLUMN | 0 | key
PARAMETER | 1 | parameter
SCHEMA | 0 | schema
OBJECT_OR_COLUMN | 0 | table

EXEC sp_addextendedproperty 'note', 1, 'SCHEMA', 'dbo', 'TABLE', 't'
----
Msg 15233, Level 16, State 1: Property cannot be added. Property 'note' already exists for 'dbo.t'.

EXEC sp_addextendedproperty 'note', 1, 'SCHEMA', 'dbo', 'VIEW', 't'
----
Msg 15135, Level 16, State 8: Object is invalid. Extended properties are not permitted on 'dbo.t', or the object does not exist.

EXEC sp_addextendedproperty 'note', 1, NULL, NULL, 'TABLE', 't'
----
Msg 15600, Level 15, State 1: An invalid parameter or option was specified for procedure 'sp_addextendedproperty'.

EXEC sp_dropextendedproperty 'nosuch', 'SCHEMA', 'dbo'
----
Msg 15217, Level 16, State 1: Property cannot be updated or deleted. Property 'nosuch' does not exist for 'dbo'.

-- A property goes with what it describes.
EXEC sp_dropextendedproperty 'version'; ALTER TABLE t DROP COLUMN x, CONSTRAINT pk; DROP INDEX ix ON t; DROP PROCEDURE p
GO

-- @restart
SELECT value FROM sys.extended_properties ORDER BY class
----
value
table
schema
