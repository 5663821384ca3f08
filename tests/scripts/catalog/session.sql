-- Source: the documentation of each function; the version and edition are our own choice.
-- @types
SELECT SERVERPROPERTY('ProductVersion') AS version, SERVERPROPERTY('engineedition') AS edition,
    SERVERPROPERTY('Collation') AS collation, SERVERPROPERTY('CollationID') AS id, SERVERPROPERTY('Bogus') AS bogus,
    @@MICROSOFTVERSION / 0x01000000 AS major
----
version sql_variant | edition sql_variant | collation sql_variant | id sql_variant | bogus sql_variant | major int
16.0.4135.4 | 3 | SQL_Latin1_General_CP1_CI_AS | 872468488 | NULL | 16

SELECT SQL_VARIANT_PROPERTY(SERVERPROPERTY('EngineEdition'), 'BaseType') AS number,
    SQL_VARIANT_PROPERTY(SERVERPROPERTY('Edition'), 'BaseType') AS text,
    IIF(@@VERSION LIKE 'Microsoft SQL Server 2022%HopSQL% on Linux%', 1, 0) AS named
----
number | text | named
int | nvarchar | 1

-- @types
SELECT DB_NAME() AS db, DB_ID('master') AS master, DB_NAME(99) AS none, SCHEMA_NAME() AS [schema], CURRENT_USER AS [user],
    SYSTEM_USER AS login, SUSER_SNAME(0x01) AS sa, DATABASEPROPERTYEX('test', 'Updateability') AS updates
----
db nvarchar(128) | master smallint | none nvarchar(128) | schema nvarchar(128) | user nvarchar(128) | login nvarchar(128) | sa nvarchar(128) | updates sql_variant
test | 1 | NULL | dbo | dbo | sa | sa | READ_WRITE

SET LOCK_TIMEOUT 250 SET DATEFIRST 1 SET ANSI_NULLS OFF SET TRANSACTION ISOLATION LEVEL SERIALIZABLE SET CONTEXT_INFO 0x01
GO

SELECT @@LOCK_TIMEOUT AS timeout, @@DATEFIRST AS first_day, SESSIONPROPERTY('ANSI_NULLS') AS nulls,
    DATALENGTH(CONTEXT_INFO()) AS context, CONNECTIONPROPERTY('net_transport') AS transport
SELECT s.lock_timeout, s.transaction_isolation_level, s.status, r.status AS request, c.client_net_address
FROM sys.dm_exec_sessions s
JOIN sys.dm_exec_requests r ON r.session_id = s.session_id
JOIN sys.dm_exec_connections c ON c.session_id = s.session_id
WHERE s.session_id = @@SPID
----
timeout | first_day | nulls | context | transport
250 | 1 | 0 | 128 | TCP
lock_timeout | transaction_isolation_level | status | request | client_net_address
250 | 4 | running | running | 127.0.0.1

CREATE TABLE stamped (v rowversion)
INSERT stamped DEFAULT VALUES
SELECT IIF(v = @@DBTS, 1, 0) AS is_last, IIF(v < MIN_ACTIVE_ROWVERSION(), 1, 0) AS is_done FROM stamped
----
is_last | is_done
1 | 1

-- An open transaction holds MIN_ACTIVE_ROWVERSION at its first value, though later ones have committed.
-- @connection other
BEGIN TRANSACTION
INSERT stamped VALUES (DEFAULT), (DEFAULT)
GO

INSERT stamped DEFAULT VALUES
SELECT CAST(@@DBTS AS int) AS last, CAST(MIN_ACTIVE_ROWVERSION() AS int) AS active
----
last | active
2004 | 2002

-- @connection other
ROLLBACK
GO

SELECT CAST(MIN_ACTIVE_ROWVERSION() AS int) AS active
----
active
2005

ALTER DATABASE test SET RECOVERY SIMPLE, ALLOW_SNAPSHOT_ISOLATION ON
SELECT recovery_model_desc, snapshot_isolation_state_desc, state_desc, compatibility_level FROM sys.databases
WHERE name = DB_NAME()
----
recovery_model_desc | snapshot_isolation_state_desc | state_desc | compatibility_level
SIMPLE | ON | ONLINE | 160

SELECT SID_BINARY('S-1-5-32-544') AS administrators, FILE_NAME(2) AS [log], sys.fn_varbintohexstr(0xAB) AS hex,
    (SELECT current_utc_offset FROM sys.time_zone_info WHERE name = 'India Standard Time') AS india
----
administrators | log | hex | india
0x01020000000000052000000020020000 | test_log | 0xab | +05:30

BEGIN TRAN
SELECT COUNT(*) AS during FROM sys.dm_tran_session_transactions WHERE session_id = @@SPID
COMMIT
SELECT COUNT(*) AS [after] FROM sys.dm_tran_session_transactions
----
during
1
after
0
