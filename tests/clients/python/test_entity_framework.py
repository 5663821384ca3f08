"""The statement shapes that Entity Framework Core documents, since it cannot run without .NET."""

import pytest
from drivers import rows

LOCK = """DECLARE @result int;
    EXEC @result = sp_getapplock @Resource = '__EFMigrationsLock', @LockOwner = 'Session', @LockMode = 'Exclusive'{};
    SELECT @result"""
UNLOCK = """DECLARE @result int;
    EXEC @result = sp_releaseapplock @Resource = '__EFMigrationsLock', @LockOwner = 'Session';
    SELECT @result"""


@pytest.fixture
def connection(database):
    connection = database.pyodbc()
    rows(
        connection,
        """IF OBJECT_ID(N'[Blogs]') IS NULL
        BEGIN
            CREATE TABLE [Blogs] ([Id] int NOT NULL IDENTITY, [Name] nvarchar(max) NULL, [Version] rowversion NOT NULL,
                CONSTRAINT [PK_Blogs] PRIMARY KEY ([Id]));
        END;""",
    )
    return connection


def insert_batch(connection):
    return rows(
        connection,
        """SET IMPLICIT_TRANSACTIONS OFF; SET NOCOUNT ON;
        MERGE [Blogs] USING (VALUES (?, 0), (?, 1), (?, 2)) AS i ([Name], _Position) ON 1=0
        WHEN NOT MATCHED THEN INSERT ([Name]) VALUES (i.[Name])
        OUTPUT INSERTED.[Id], INSERTED.[Version], i._Position;""",
        *"abc",
    )


def test_a_batch_insert_returns_keys_by_position(connection):
    keys = {position: key for key, _, position in insert_batch(connection)}
    assert rows(connection, "SELECT [Id], [Name] FROM [Blogs] ORDER BY [Name]") == [
        (keys[position], name) for position, name in enumerate("abc")
    ]


def test_a_concurrency_token_guards_an_update(connection):
    key, version, _ = insert_batch(connection)[0]
    update = "UPDATE [Blogs] SET [Name] = ? OUTPUT INSERTED.[Version] WHERE [Id] = ? AND [Version] = ?;"
    [(newer,)] = rows(connection, update, "new", key, version)
    assert newer > version
    assert rows(connection, update, "stale", key, version) == []
    assert rows(connection, "DELETE FROM [Blogs] OUTPUT 1 WHERE [Id] = ? AND [Version] = ?;", key, newer) == [(1,)]


def test_a_list_parameter_through_openjson(connection):
    insert_batch(connection)
    query = """SELECT [b].[Name] FROM [Blogs] AS [b]
        WHERE [b].[Name] IN (SELECT [n].[value] FROM OPENJSON(?) WITH ([value] nvarchar(max) '$') AS [n])
        ORDER BY [b].[Id] OFFSET ? ROWS FETCH NEXT ? ROWS ONLY"""
    assert rows(connection, query, '["a","c","z"]', 1, 10) == [("c",)]


def test_the_migration_lock_admits_one_session(connection, database):
    other = database.pyodbc()
    assert rows(connection, "SET NOCOUNT ON;" + LOCK.format("")) == [(0,)]
    assert rows(other, "SET NOCOUNT ON;" + LOCK.format(", @LockTimeout = 0")) == [(-1,)]
    assert rows(connection, UNLOCK) == [(0,)]
    assert rows(other, LOCK.format("")) == [(0,)]


def test_a_migration_drops_a_default_whose_name_it_looks_up(connection):
    rows(connection, "ALTER TABLE [Blogs] ADD [Rating] int NOT NULL DEFAULT 3;")
    rows(
        connection,
        """SET NOCOUNT ON; DECLARE @var0 sysname;
        SELECT @var0 = [d].[name] FROM [sys].[default_constraints] [d]
        INNER JOIN [sys].[columns] [c]
            ON [d].[parent_column_id] = [c].[column_id] AND [d].[parent_object_id] = [c].[object_id]
        WHERE ([d].[parent_object_id] = OBJECT_ID(N'[Blogs]') AND [c].[name] = N'Rating');
        IF @var0 IS NOT NULL EXEC(N'ALTER TABLE [Blogs] DROP CONSTRAINT [' + @var0 + '];');
        ALTER TABLE [Blogs] DROP COLUMN [Rating];""",
    )
    assert rows(connection, "SELECT COL_LENGTH('Blogs', 'Rating')") == [(None,)]
