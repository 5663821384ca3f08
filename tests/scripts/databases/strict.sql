-- Source: AS COPY OF is Azure SQL Database's; SQL Server 2022 does not parse it.
-- @server --strict
CREATE DATABASE copy AS COPY OF test
----
Msg 102, Level 15, State 1: Incorrect syntax near 'test'.
