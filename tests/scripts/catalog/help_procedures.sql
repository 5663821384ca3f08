-- Source: the documentation of each procedure; the values are our reading of SQL Server.
CREATE TABLE parent (id int IDENTITY CONSTRAINT pk PRIMARY KEY, name varchar(20) CONSTRAINT df DEFAULT 'x')
CREATE TABLE child (a int CONSTRAINT fk REFERENCES parent, b int CONSTRAINT ck CHECK (b > 0))
CREATE UNIQUE INDEX ix ON child (a, b DESC)
CREATE TYPE code FROM char(3) NOT NULL
INSERT parent DEFAULT VALUES
GO

CREATE TRIGGER tr ON child
AFTER UPDATE AS RETURN
GO

EXEC sp_helpindex child
EXEC sp_helpconstraint child
EXEC sp_helpconstraint parent, 'nomsg'
EXEC sp_helptrigger child
EXEC sp_help code
----
index_name | index_description | index_keys
ix | nonclustered, unique located on PRIMARY | a, b(-)
Object Name
child
constraint_type | constraint_name | delete_action | update_action | status_enabled | status_for_replication | constraint_keys
CHECK on column b | ck | (n/a) | (n/a) | Enabled | Is_For_Replication | ([b]>(0))
FOREIGN KEY | fk | No Action | No Action | Enabled | Is_For_Replication | a
' ' | ' ' | ' ' | ' ' | ' ' | ' ' | REFERENCES test.dbo.parent (id)
Print: No foreign keys reference table 'child', or you do not have permissions on referencing tables.
constraint_type | constraint_name | delete_action | update_action | status_enabled | status_for_replication | constraint_keys
DEFAULT on column name | df | (n/a) | (n/a) | (n/a) | (n/a) | ('x')
PRIMARY KEY (clustered) | pk | (n/a) | (n/a) | (n/a) | (n/a) | id
Table is referenced by foreign key
test.dbo.child: fk
trigger_name | trigger_owner | isupdate | isdelete | isinsert | isafter | isinsteadof | trigger_schema
tr | dbo | 1 | 0 | 0 | 1 | 0 | dbo
Type_name | Storage_type | Length | Prec | Scale | Nullable | Default_name | Rule_name | Collation
code | char | 3 | 3 | NULL | no | none | none | SQL_Latin1_General_CP1_CI_AS

DECLARE @lines TABLE (number int IDENTITY, line nvarchar(255))
INSERT @lines EXEC sp_helptext tr
SELECT REPLACE(line, NCHAR(10), '\n') AS line FROM @lines ORDER BY number
----
line
CREATE TRIGGER tr ON child\n
AFTER UPDATE AS RETURN

DECLARE @status int
EXEC @status = sp_help missing
SELECT @status AS status
----
Msg 15009, Level 16, State 1: The object 'missing' does not exist in database 'test' or is invalid for this operation.
status
1

EXEC sp_helptext parent
----
Msg 15197, Level 16, State 1: There is no text for object 'parent'.

EXEC sp_MSforeachtable 'SELECT ''?'' AS name, COUNT(*) AS rows FROM ?', @whereand = 'AND o.name LIKE ''p%'''
----
name | rows
[dbo].[parent] | 1

DECLARE @who TABLE (spid int, ecid int, status nchar(30), login sysname, host nchar(128), blocker char(5), db sysname,
    command nchar(26), request int)
INSERT @who EXEC sp_who 'active'
SELECT RTRIM(status) AS status, login, db FROM @who WHERE spid = @@SPID
----
status | login | db
runnable | sa | test

EXEC sp_configure 'show advanced options', 1
RECONFIGURE
EXEC sp_configure 'nested triggers'
EXEC sp_configure 'clr enabled', 1
----
name | minimum | maximum | config_value | run_value
nested triggers | 0 | 1 | 1 | 1
Msg 40517, Level 16, State 1: Changing the option 'clr enabled' is not supported in this version of HopSQL.

EXEC sp_addmessage 50001, 16, N'A message'
----
Msg 40517, Level 16, State 1: sp_addmessage is not supported in this version of HopSQL.
