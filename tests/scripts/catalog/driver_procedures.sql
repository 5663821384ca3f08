-- Source: the documentation of each procedure and of ODBC's catalog functions; the values are our reading of them.
CREATE TABLE a_b (id int IDENTITY CONSTRAINT pk PRIMARY KEY, name nvarchar(20) DEFAULT N'x', notes varchar(max),
    price decimal(9, 2) NOT NULL, day date, version rowversion)
CREATE TABLE axb (id int CONSTRAINT fk REFERENCES a_b ON DELETE CASCADE)
CREATE INDEX ix ON a_b (price DESC, name)
GO

CREATE PROCEDURE p @a varchar(5), @b money OUTPUT AS RETURN
GO

EXEC sp_tables 'a_b', 'dbo', NULL, '''TABLE'',''VIEW'''
EXEC sp_tables 'a_b', @fUsePattern = 0
EXEC sp_tables '', '', '', '%'
----
TABLE_QUALIFIER | TABLE_OWNER | TABLE_NAME | TABLE_TYPE | REMARKS
test | dbo | a_b | TABLE | NULL
test | dbo | axb | TABLE | NULL
TABLE_QUALIFIER | TABLE_OWNER | TABLE_NAME | TABLE_TYPE | REMARKS
test | dbo | a_b | TABLE | NULL
TABLE_QUALIFIER | TABLE_OWNER | TABLE_NAME | TABLE_TYPE | REMARKS
NULL | NULL | NULL | SYSTEM TABLE | NULL
NULL | NULL | NULL | TABLE | NULL
NULL | NULL | NULL | VIEW | NULL

EXEC sp_tables @table_qualifier = 'master'
----
Msg 15250, Level 16, State 1: The database name component of the object qualifier must be the name of the current database.

-- @types
EXEC [sys].sp_columns_100 'a[_]b', NULL, NULL, 'id', 2, 3
----
TABLE_QUALIFIER nvarchar(128) | TABLE_OWNER nvarchar(128) | TABLE_NAME nvarchar(128) | COLUMN_NAME nvarchar(128) | DATA_TYPE smallint | TYPE_NAME nvarchar(128) | PRECISION int | LENGTH int | SCALE smallint | RADIX smallint | NULLABLE smallint | REMARKS varchar(254) | COLUMN_DEF nvarchar(4000) | SQL_DATA_TYPE smallint | SQL_DATETIME_SUB smallint | CHAR_OCTET_LENGTH int | ORDINAL_POSITION int | IS_NULLABLE varchar(254) | SS_IS_SPARSE smallint | SS_IS_COLUMN_SET smallint | SS_IS_COMPUTED smallint | SS_IS_IDENTITY smallint | SS_UDT_CATALOG_NAME nvarchar(128) | SS_UDT_SCHEMA_NAME nvarchar(128) | SS_UDT_ASSEMBLY_TYPE_NAME nvarchar(4000) | SS_XML_SCHEMACOLLECTION_CATALOG_NAME nvarchar(128) | SS_XML_SCHEMACOLLECTION_SCHEMA_NAME nvarchar(128) | SS_XML_SCHEMACOLLECTION_NAME nvarchar(128) | SS_DATA_TYPE tinyint
test | dbo | a_b | id | 4 | int identity | 10 | 4 | 0 | 10 | 0 | NULL | NULL | 4 | NULL | NULL | 1 | NO | 0 | 0 | 0 | 1 | NULL | NULL | NULL | NULL | NULL | NULL | 56

-- An old client is told of text and nvarchar where a new one is told of varchar(max) and date.
DECLARE @old TABLE (q sysname, o sysname, t sysname, name sysname, data_type smallint, type_name sysname, precision int,
    length int, scale smallint, radix smallint, nullable smallint, remarks varchar(254), definition nvarchar(4000),
    sql_type smallint, sub smallint, octets int, position int, is_nullable varchar(254), ss_type tinyint)
INSERT @old EXEC sp_columns 'a[_]b'
SELECT name, data_type, type_name, precision, length, scale, definition FROM @old ORDER BY position
EXEC sp_columns_100 'a[_]b', @column_name = '[nd][oa]%', @ODBCVer = 3
----
name | data_type | type_name | precision | length | scale | definition
id | 4 | int identity | 10 | 4 | 0 | NULL
name | -9 | nvarchar | 20 | 40 | NULL | (N'x')
notes | -1 | text | 2147483647 | 2147483647 | NULL | NULL
price | 3 | decimal | 9 | 11 | 2 | NULL
day | -9 | date | 10 | 20 | NULL | NULL
version | -2 | timestamp | 8 | 8 | NULL | NULL
TABLE_QUALIFIER | TABLE_OWNER | TABLE_NAME | COLUMN_NAME | DATA_TYPE | TYPE_NAME | PRECISION | LENGTH | SCALE | RADIX | NULLABLE | REMARKS | COLUMN_DEF | SQL_DATA_TYPE | SQL_DATETIME_SUB | CHAR_OCTET_LENGTH | ORDINAL_POSITION | IS_NULLABLE | SS_IS_SPARSE | SS_IS_COLUMN_SET | SS_IS_COMPUTED | SS_IS_IDENTITY | SS_UDT_CATALOG_NAME | SS_UDT_SCHEMA_NAME | SS_UDT_ASSEMBLY_TYPE_NAME | SS_XML_SCHEMACOLLECTION_CATALOG_NAME | SS_XML_SCHEMACOLLECTION_SCHEMA_NAME | SS_XML_SCHEMACOLLECTION_NAME | SS_DATA_TYPE
test | dbo | a_b | name | -9 | nvarchar | 20 | 40 | NULL | NULL | 1 | NULL | (N'x') | -9 | NULL | 40 | 2 | YES | 0 | 0 | 0 | 0 | NULL | NULL | NULL | NULL | NULL | NULL | 39
test | dbo | a_b | notes | 12 | varchar | 0 | 0 | NULL | NULL | 1 | NULL | NULL | 12 | NULL | 0 | 3 | YES | 0 | 0 | 0 | 0 | NULL | NULL | NULL | NULL | NULL | NULL | 39
test | dbo | a_b | day | 91 | date | 10 | 6 | NULL | NULL | 1 | NULL | NULL | 9 | 1 | NULL | 5 | YES | 0 | 0 | 0 | 0 | NULL | NULL | NULL | NULL | NULL | NULL | 0

sp_datatype_info_100 93, @ODBCVer = 4
----
TYPE_NAME | DATA_TYPE | PRECISION | LITERAL_PREFIX | LITERAL_SUFFIX | CREATE_PARAMS | NULLABLE | CASE_SENSITIVE | SEARCHABLE | UNSIGNED_ATTRIBUTE | MONEY | AUTO_INCREMENT | LOCAL_TYPE_NAME | MINIMUM_SCALE | MAXIMUM_SCALE | SQL_DATA_TYPE | SQL_DATETIME_SUB | NUM_PREC_RADIX | INTERVAL_PRECISION | USERTYPE
datetime2 | 93 | 27 | ' | ' | scale | 1 | 0 | 3 | NULL | 0 | NULL | datetime2 | 0 | 7 | 9 | 3 | NULL | NULL | 0
datetime | 93 | 23 | ' | ' | NULL | 1 | 0 | 3 | NULL | 0 | NULL | datetime | 3 | 3 | 9 | 3 | NULL | NULL | 12
smalldatetime | 93 | 16 | ' | ' | NULL | 1 | 0 | 3 | NULL | 0 | NULL | smalldatetime | 0 | 0 | 9 | 3 | NULL | NULL | 22

EXEC sp_datatype_info_100 -9, 3
EXEC sp_datatype_info_100 3, 3
----
TYPE_NAME | DATA_TYPE | PRECISION | LITERAL_PREFIX | LITERAL_SUFFIX | CREATE_PARAMS | NULLABLE | CASE_SENSITIVE | SEARCHABLE | UNSIGNED_ATTRIBUTE | MONEY | AUTO_INCREMENT | LOCAL_TYPE_NAME | MINIMUM_SCALE | MAXIMUM_SCALE | SQL_DATA_TYPE | SQL_DATETIME_SUB | NUM_PREC_RADIX | INTERVAL_PRECISION | USERTYPE
nvarchar | -9 | 4000 | N' | ' | max length | 1 | 0 | 3 | NULL | 0 | NULL | nvarchar | NULL | NULL | -9 | NULL | NULL | NULL | 0
sysname | -9 | 128 | N' | ' | NULL | 0 | 0 | 3 | NULL | 0 | NULL | sysname | NULL | NULL | -9 | NULL | NULL | NULL | 18
TYPE_NAME | DATA_TYPE | PRECISION | LITERAL_PREFIX | LITERAL_SUFFIX | CREATE_PARAMS | NULLABLE | CASE_SENSITIVE | SEARCHABLE | UNSIGNED_ATTRIBUTE | MONEY | AUTO_INCREMENT | LOCAL_TYPE_NAME | MINIMUM_SCALE | MAXIMUM_SCALE | SQL_DATA_TYPE | SQL_DATETIME_SUB | NUM_PREC_RADIX | INTERVAL_PRECISION | USERTYPE
decimal | 3 | 38 | NULL | NULL | precision,scale | 1 | 0 | 2 | 0 | 0 | 0 | decimal | 0 | 38 | 3 | NULL | 10 | NULL | 24
money | 3 | 19 | $ | NULL | NULL | 1 | 0 | 2 | 0 | 1 | 0 | money | 4 | 4 | 3 | NULL | 10 | NULL | 11
smallmoney | 3 | 10 | $ | NULL | NULL | 1 | 0 | 2 | 0 | 1 | 0 | smallmoney | 4 | 4 | 3 | NULL | 10 | NULL | 21
decimal() identity | 3 | 38 | NULL | NULL | precision | 0 | 0 | 2 | 0 | 0 | 1 | decimal identity | 0 | 0 | 3 | NULL | 10 | NULL | 24

EXEC sp_pkeys 'a_b'
EXEC sp_fkeys @fktable_name = 'axb', @fktable_owner = 'dbo'
EXEC sp_statistics_100 'a_b'
EXEC sp_special_columns_100 'a_b'
EXEC sp_special_columns 'a_b', @col_type = 'V'
----
TABLE_QUALIFIER | TABLE_OWNER | TABLE_NAME | COLUMN_NAME | KEY_SEQ | PK_NAME
test | dbo | a_b | id | 1 | pk
PKTABLE_QUALIFIER | PKTABLE_OWNER | PKTABLE_NAME | PKCOLUMN_NAME | FKTABLE_QUALIFIER | FKTABLE_OWNER | FKTABLE_NAME | FKCOLUMN_NAME | KEY_SEQ | UPDATE_RULE | DELETE_RULE | FK_NAME | PK_NAME | DEFERRABILITY
test | dbo | a_b | id | test | dbo | axb | id | 1 | 1 | 0 | fk | pk | 7
TABLE_QUALIFIER | TABLE_OWNER | TABLE_NAME | NON_UNIQUE | INDEX_QUALIFIER | INDEX_NAME | TYPE | SEQ_IN_INDEX | COLUMN_NAME | COLLATION | CARDINALITY | PAGES | FILTER_CONDITION
test | dbo | a_b | NULL | NULL | NULL | 0 | NULL | NULL | NULL | 0 | 0 | NULL
test | dbo | a_b | 0 | a_b | pk | 1 | 1 | id | A | 0 | 0 | NULL
test | dbo | a_b | 1 | a_b | ix | 3 | 1 | price | D | NULL | NULL | NULL
test | dbo | a_b | 1 | a_b | ix | 3 | 2 | name | A | NULL | NULL | NULL
SCOPE | COLUMN_NAME | DATA_TYPE | TYPE_NAME | PRECISION | LENGTH | SCALE | PSEUDO_COLUMN
1 | id | 4 | int identity | 10 | 4 | 0 | 1
SCOPE | COLUMN_NAME | DATA_TYPE | TYPE_NAME | PRECISION | LENGTH | SCALE | PSEUDO_COLUMN
NULL | version | -2 | timestamp | 8 | 8 | NULL | 1

EXEC sp_fkeys
----
Msg 15252, Level 16, State 1: The primary or foreign key table name must be given.

EXEC sp_stored_procedures 'p'
EXEC sp_sproc_columns 'p', @ODBCVer = 3
EXEC sp_procedure_params_100_managed 'p'
----
PROCEDURE_QUALIFIER | PROCEDURE_OWNER | PROCEDURE_NAME | NUM_INPUT_PARAMS | NUM_OUTPUT_PARAMS | NUM_RESULT_SETS | REMARKS | PROCEDURE_TYPE
test | dbo | p;1 | -1 | -1 | -1 | NULL | 2
PROCEDURE_QUALIFIER | PROCEDURE_OWNER | PROCEDURE_NAME | COLUMN_NAME | COLUMN_TYPE | DATA_TYPE | TYPE_NAME | PRECISION | LENGTH | SCALE | RADIX | NULLABLE | REMARKS | COLUMN_DEF | SQL_DATA_TYPE | SQL_DATETIME_SUB | CHAR_OCTET_LENGTH | ORDINAL_POSITION | IS_NULLABLE | SS_TYPE_CATALOG_NAME | SS_TYPE_SCHEMA_NAME | SS_UDT_CATALOG_NAME | SS_UDT_SCHEMA_NAME | SS_UDT_ASSEMBLY_TYPE_NAME | SS_XML_SCHEMACOLLECTION_CATALOG_NAME | SS_XML_SCHEMACOLLECTION_SCHEMA_NAME | SS_XML_SCHEMACOLLECTION_NAME | SS_DATA_TYPE
test | dbo | p;1 | @RETURN_VALUE | 5 | 4 | int | 10 | 4 | 0 | 10 | 0 | NULL | NULL | 4 | NULL | NULL | 0 | NO | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | 56
test | dbo | p;1 | @a | 1 | 12 | varchar | 5 | 5 | NULL | NULL | 1 | NULL | NULL | 12 | NULL | 5 | 1 | YES | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | 39
test | dbo | p;1 | @b | 2 | 3 | money | 19 | 21 | 4 | 10 | 1 | NULL | NULL | 3 | NULL | NULL | 2 | YES | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | 110
PROCEDURE_CATALOG | PROCEDURE_SCHEMA | PROCEDURE_NAME | PARAMETER_NAME | ORDINAL_POSITION | PARAMETER_TYPE | PARAMETER_HASDEFAULT | PARAMETER_DEFAULT | IS_NULLABLE | DATA_TYPE | MANAGED_DATA_TYPE | CHARACTER_MAXIMUM_LENGTH | CHARACTER_OCTET_LENGTH | NUMERIC_PRECISION | NUMERIC_SCALE | DESCRIPTION | TYPE_NAME | LOCAL_TYPE_NAME | TYPE_CATALOG_NAME | TYPE_SCHEMA_NAME | XML_CATALOGNAME | XML_SCHEMANAME | XML_SCHEMACOLLECTIONNAME | UDT_CATALOG | UDT_SCHEMA | SS_DATETIME_PRECISION
test | dbo | p;1 | @RETURN_VALUE | 0 | 4 | 0 | NULL | 0 | NULL | 8 | NULL | NULL | 10 | NULL | NULL | int | int | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL
test | dbo | p;1 | @a | 1 | 1 | 0 | NULL | 1 | NULL | 22 | 5 | 5 | NULL | NULL | NULL | varchar | varchar | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL
test | dbo | p;1 | @b | 2 | 2 | 0 | NULL | 1 | NULL | 9 | NULL | NULL | 19 | NULL | NULL | money | money | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL

EXEC sp_table_privileges 'axb'
EXEC sp_column_privileges 'axb'
----
TABLE_QUALIFIER | TABLE_OWNER | TABLE_NAME | GRANTOR | GRANTEE | PRIVILEGE | IS_GRANTABLE
test | dbo | axb | dbo | dbo | DELETE | YES
test | dbo | axb | dbo | dbo | INSERT | YES
test | dbo | axb | dbo | dbo | REFERENCES | YES
test | dbo | axb | dbo | dbo | SELECT | YES
test | dbo | axb | dbo | dbo | UPDATE | YES
TABLE_QUALIFIER | TABLE_OWNER | TABLE_NAME | COLUMN_NAME | GRANTOR | GRANTEE | PRIVILEGE | IS_GRANTABLE
test | dbo | axb | id | dbo | dbo | INSERT | YES
test | dbo | axb | id | dbo | dbo | REFERENCES | YES
test | dbo | axb | id | dbo | dbo | SELECT | YES
test | dbo | axb | id | dbo | dbo | UPDATE | YES

CREATE TABLE #load (a int, b varchar(5))
EXEC tempdb..sp_tablecollations_100 N'.[#load]'
----
colid | name | tds_collation | collation
1 | a | NULL | NULL
2 | b | 0x0904D00034 | SQL_Latin1_General_CP1_CI_AS

EXEC sp_server_info 1
EXEC master.dbo.xp_msver 'ProductVersion'
----
attribute_id | attribute_name | attribute_value
1 | DBMS_NAME | Microsoft SQL Server
Index | Name | Internal_Value | Character_Value
2 | ProductVersion | 1048576 | 16.0.4135.4
