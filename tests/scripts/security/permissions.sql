-- Source: the documentation of GRANT, DENY, REVOKE, the permissions hierarchy and the fixed database roles.
CREATE SCHEMA s
GO

CREATE TABLE t (x int); CREATE TABLE s.t (x int); INSERT t VALUES (1); INSERT s.t VALUES (2); CREATE SEQUENCE seq;
CREATE TABLE n (x int) AS NODE; CREATE TABLE e AS EDGE;
CREATE LOGIN ann WITH PASSWORD = 'Pass-word-1'; CREATE USER ann; CREATE ROLE inner_role; CREATE ROLE outer_role;
ALTER ROLE inner_role ADD MEMBER ann; ALTER ROLE outer_role ADD MEMBER inner_role
GO

-- @connection ann ann Pass-word-1 test
SELECT x FROM t; INSERT t VALUES (1); DELETE t; SELECT NEXT VALUE FOR seq
----
Msg 229, Level 14, State 5: The SELECT permission was denied on the object 't', database 'test', schema 'dbo'.
Msg 229, Level 14, State 5: The INSERT permission was denied on the object 't', database 'test', schema 'dbo'.
Msg 229, Level 14, State 5: The DELETE permission was denied on the object 't', database 'test', schema 'dbo'.
Msg 229, Level 14, State 5: The UPDATE permission was denied on the object 'seq', database 'test', schema 'dbo'.

-- @connection ann
SELECT COUNT(*) AS visible, OBJECT_ID('t') AS id FROM sys.tables
----
visible | id
0 | NULL

-- @connection ann
CREATE TABLE mine (x int)
----
Msg 262, Level 14, State 1: CREATE TABLE permission denied in database 'test'.

-- @connection ann
ALTER TABLE t ADD y int
----
Msg 1088, Level 16, State 13: Cannot find the object "t" because it does not exist or you do not have permissions.

-- @connection ann
TRUNCATE TABLE t
----
Msg 4701, Level 16, State 1: Cannot find the object "t" because it does not exist or you do not have permissions.

-- @connection ann
CREATE INDEX ix ON t (x)
----
Msg 1088, Level 16, State 12: Cannot find the object "t" because it does not exist or you do not have permissions.

-- @connection ann
DROP TABLE t; EXEC sp_rename 't', 'u'; GRANT SELECT ON t TO public; ALTER ROLE db_owner ADD MEMBER ann; CREATE USER u WITHOUT LOGIN
----
Msg 3701, Level 14, State 20: Cannot drop the table 't', because it does not exist or you do not have permission.
Msg 15225, Level 11, State 1: No item by the name of 't' could be found in the current database 'test', given that @itemtype was input as '(null)'.
Msg 15151, Level 16, State 1: Cannot find the object 't', because it does not exist or you do not have permission.
Msg 15151, Level 16, State 1: Cannot alter the role 'db_owner', because it does not exist or you do not have permission.
Msg 15247, Level 16, State 1: User does not have permission to perform this action.

-- @connection ann
CREATE DATABASE copy AS COPY OF test
----
Msg 262, Level 14, State 1: CREATE DATABASE permission denied in database 'master'.

GRANT SELECT ON SCHEMA::s TO outer_role; GRANT UPDATE ON t TO ann; GRANT SELECT ON n TO ann
GO

-- An update that reads a column needs SELECT as well.
-- @connection ann
UPDATE t SET x = 5; UPDATE t SET x = x + 1; SELECT x FROM s.t
----
Msg 229, Level 14, State 5: The SELECT permission was denied on the object 't', database 'test', schema 'dbo'.
x
2

-- A path query needs every table that it walks.
-- @connection ann
SELECT COUNT(b.x) WITHIN GROUP (GRAPH PATH) FROM n a, e FOR PATH, n FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+))
----
Msg 229, Level 14, State 5: The SELECT permission was denied on the object 'e', database 'test', schema 'dbo'.

-- A denial to any role, at any level, beats a grant; and it holds for a plan that is already cached.
GRANT SELECT ON s.t TO ann; DENY SELECT ON SCHEMA::s TO inner_role
GO

-- @connection ann
UPDATE t SET x = 5; UPDATE t SET x = x + 1; SELECT x FROM s.t
----
Msg 229, Level 14, State 5: The SELECT permission was denied on the object 't', database 'test', schema 'dbo'.
Msg 229, Level 14, State 5: The SELECT permission was denied on the object 't', database 'test', schema 's'.

REVOKE SELECT ON SCHEMA::s FROM inner_role; ALTER ROLE db_datareader ADD MEMBER ann; EXEC sp_addrolemember 'db_denydatawriter', 'ann'
GO

-- @connection ann
UPDATE t SET x = 6; SELECT a.x, b.x, IS_MEMBER('outer_role') AS member FROM t a, s.t b
----
Msg 229, Level 14, State 5: The UPDATE permission was denied on the object 't', database 'test', schema 'dbo'.
x | x | member
5 | 2 | 1

-- Creating takes the permission on the database and ALTER on the schema; a foreign key takes REFERENCES.
GRANT CREATE TABLE TO ann; CREATE TABLE parent (id int PRIMARY KEY)
GO

-- @connection ann
CREATE TABLE s.mine (x int)
----
Msg 2760, Level 16, State 1: The specified schema name "s" either does not exist or you do not have permission to use it.

GRANT ALTER ON SCHEMA::s TO ann
GO

-- @connection ann
CREATE TABLE s.mine (x int REFERENCES dbo.parent)
----
Msg 229, Level 14, State 5: The REFERENCES permission was denied on the object 'parent', database 'test', schema 'dbo'.

-- @connection ann
CREATE TABLE s.mine (x int); DROP TABLE s.mine; CREATE TABLE #mine (x int); CREATE INDEX ix ON #mine (x); INSERT #mine VALUES (1); DROP TABLE #mine
GO

GRANT EXECUTE ON t TO ann; GRANT SELECT ON nosuch TO ann; GRANT SELECT ON t TO nobody; GRANT SELECT ON t TO db_owner
----
Msg 4606, Level 16, State 1: Granted or revoked privilege EXECUTE is not compatible with object.
Msg 15151, Level 16, State 1: Cannot find the object 'nosuch', because it does not exist or you do not have permission.
Msg 15151, Level 16, State 1: Cannot find the user 'nobody', because it does not exist or you do not have permission.
Msg 4617, Level 16, State 1: Cannot grant, deny or revoke permissions to or from special roles.

GRANT SELECT ON t TO dbo
----
Msg 4624, Level 0, State 2: Cannot grant, deny, or revoke permissions to sa, dbo, entity owner, information_schema, sys, or yourself.

GRANT VIEW SERVER STATE TO ann
----
Msg 4621, Level 16, State 10: Permissions at the server scope can only be granted when the current database is master

GRANT SELECT (x) ON t TO ann
----
Msg 40517, Level 16, State 1: A permission on columns is not supported in this version of HopSQL.

-- What was passed on goes with the right to pass it on.
CREATE USER bob WITHOUT LOGIN; GRANT SELECT ON parent TO ann WITH GRANT OPTION
GO

-- @connection ann
GRANT SELECT ON parent TO bob; GRANT DELETE ON parent TO bob
----
Msg 15151, Level 16, State 1: Cannot find the object 'parent', because it does not exist or you do not have permission.

REVOKE SELECT ON parent FROM ann; DROP USER ann
----
Msg 4611, Level 16, State 1: To revoke or deny grantable privileges, specify the CASCADE option.
Msg 15284, Level 16, State 1: The database principal has granted or denied permissions to objects in the database and cannot be dropped.

REVOKE GRANT OPTION FOR SELECT ON parent FROM ann CASCADE;
SELECT USER_NAME(grantee_principal_id) AS grantee, state_desc FROM sys.database_permissions WHERE major_id = OBJECT_ID('parent')
----
grantee | state_desc
ann | GRANT

-- A new user that gets a dropped one's id does not get its permissions.
GRANT CONTROL TO bob; DROP USER bob; CREATE USER carl WITHOUT LOGIN
GO

EXECUTE AS USER = 'carl'; SELECT x FROM t; REVERT
----
Msg 229, Level 14, State 5: The SELECT permission was denied on the object 't', database 'test', schema 'dbo'.
