-- Source: the documentation of DECLARE CURSOR, FETCH, @@FETCH_STATUS and CURSOR_STATUS.
CREATE TABLE t (id int PRIMARY KEY, n int)
INSERT t VALUES (1, 10), (2, 20), (3, 30)
GO

-- Variables are read at DECLARE, not at OPEN.
DECLARE @from int = 2, @id int, @seen varchar(20) = ''
DECLARE c CURSOR LOCAL FOR SELECT id FROM t WHERE id >= @from ORDER BY id
SET @from = 1
OPEN c
FETCH c INTO @id
WHILE @@FETCH_STATUS = 0
BEGIN
    SET @seen += CAST(@id AS varchar(9))
    IF @id = 2 UPDATE t SET n += 1 WHERE CURRENT OF c ELSE DELETE t WHERE CURRENT OF c
    FETCH NEXT FROM c INTO @id
END
CLOSE c
SELECT @seen AS seen, CURSOR_STATUS('local', 'c') AS closed, CURSOR_STATUS('global', 'c') AS missing
SELECT * FROM t ORDER BY id
----
seen | closed | missing
23 | -1 | -3
id | n
1 | 10
2 | 21

DECLARE s CURSOR STATIC FOR SELECT id FROM t ORDER BY id
OPEN s
SELECT @@CURSOR_ROWS AS cursor_rows
----
cursor_rows
2

-- A global cursor outlives its batch.
FETCH LAST FROM s
FETCH RELATIVE -1 FROM s
FETCH PRIOR FROM s
SELECT @@FETCH_STATUS AS status
FETCH ABSOLUTE -1 FROM s
----
id
2
id
1
id
status
-1
id
2

-- @numbers
DECLARE @a int, @b int, @c CURSOR
DECLARE s CURSOR FOR SELECT 1
OPEN s
FETCH s INTO @a, @b
UPDATE t SET n = 0 WHERE CURRENT OF s
OPEN @c
SET @c = CURSOR FORWARD_ONLY FOR SELECT id FROM t
FETCH @c INTO @a
OPEN @c
FETCH LAST FROM @c INTO @a
DEALLOCATE s
CLOSE s
----
Msg 16915
Msg 16905
Msg 16924
Msg 16929
Msg 3621
Msg 16950
Msg 16917
Msg 16911
Msg 16916

CREATE PROCEDURE gives @c CURSOR VARYING OUTPUT AS
DECLARE @least int = 2
SET @c = CURSOR FOR SELECT n FROM t WHERE id >= @least
OPEN @c
GO

DECLARE @c CURSOR
EXEC gives @c OUTPUT
FETCH @c
----
n
21

-- The default kind sees later changes to its rows, a keyset keeps a deleted row's place, and a
-- static cursor sees nothing.
CREATE TABLE u (id int PRIMARY KEY, n int)
INSERT u VALUES (1, 1), (2, 2), (3, 3)
DECLARE live CURSOR LOCAL READ_ONLY FOR SELECT id, n * 2 AS twice FROM u ORDER BY id
DECLARE keys CURSOR LOCAL KEYSET FOR SELECT n FROM u ORDER BY id
DECLARE still CURSOR LOCAL STATIC FOR SELECT n FROM u ORDER BY id
OPEN live OPEN keys OPEN still
DELETE u WHERE id = 1
UPDATE u SET n = 20 WHERE id = 2
FETCH live
UPDATE u SET n = 30 WHERE id = 3
FETCH live
DECLARE @n int
FETCH keys INTO @n
SELECT @@FETCH_STATUS AS deleted
FETCH keys
FETCH ABSOLUTE 2 FROM still
----
id | twice
2 | 40
id | twice
3 | 60
deleted
-2
n
20
n
2
