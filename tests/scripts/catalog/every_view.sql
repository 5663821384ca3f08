-- Source: our own check, that each view can be read and keeps the promises of its declaration.
CREATE TYPE code FROM char(3)
CREATE TYPE ids AS TABLE (id int PRIMARY KEY DEFAULT 1 CHECK (id > 0))
GO

CREATE TABLE n (id int IDENTITY PRIMARY KEY, c code DEFAULT 'x' CHECK (c > ''), d AS id + 1, x xml, t text) AS NODE
CREATE TABLE e (n int REFERENCES n, CONNECTION (n TO n)) AS EDGE
CREATE STATISTICS s ON e (n)
CREATE SEQUENCE q
CREATE SYNONYM y FOR n
CREATE USER u WITHOUT LOGIN
GRANT SELECT ON n TO u
EXEC sp_addextendedproperty 'a', 'b'
GO

CREATE VIEW v WITH SCHEMABINDING AS SELECT id FROM dbo.n
GO

CREATE FUNCTION f (@ids ids READONLY, @c code) RETURNS TABLE RETURN SELECT 1 AS one
GO

CREATE TRIGGER r ON n AFTER UPDATE AS RETURN
GO

-- Copying a view into a table fails on a NULL in a NOT NULL column, and on a value that does not fit its type.
DECLARE views CURSOR LOCAL FOR SELECT SCHEMA_NAME(schema_id) + '.' + name FROM sys.system_views
DECLARE @name sysname, @read int = 0
OPEN views
FETCH views INTO @name
WHILE @@FETCH_STATUS = 0
BEGIN
    EXEC ('SELECT * INTO #copy FROM ' + @name + ' DECLARE @json nvarchar(max) = (SELECT * FROM #copy FOR JSON PATH)')
    SET @read += 1
    FETCH views INTO @name
END
SELECT IIF(@read > 150, 'all', 'too few') AS [read]
----
read
all

-- @nullable
SELECT TOP 0 name, object_id, principal_id, type, type_desc, create_date, is_node FROM sys.tables
----
name nvarchar(128) not null | object_id int not null | principal_id int null | type char(2) null | type_desc nvarchar(60) null | create_date datetime not null | is_node bit null

SELECT COUNT(*) AS absent FROM sys.fulltext_indexes
----
absent
0
