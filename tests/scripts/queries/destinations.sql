-- Source: the documentation of SELECT @local_variable, the INTO clause and the IDENTITY function.
CREATE TABLE t (id int IDENTITY(10, 5), name varchar(5) NOT NULL)
INSERT t VALUES ('a'), ('b'), ('c')
GO

-- Assignments run for each row in turn, left to right; with no row nothing changes.
DECLARE @s varchar(10) = '', @n int = 0, @copy int
SELECT @s = @s + name, @n += 1, @copy = @n FROM t ORDER BY name DESC
SELECT @s AS s, @n AS n, @copy AS copy
SELECT @n = 99 FROM t WHERE 1 = 0
SELECT TOP (1) @s = name FROM t ORDER BY id
SELECT @n AS n, @s AS s
SELECT @n = (SELECT id FROM t WHERE 1 = 0), @copy = COUNT(*) FROM t
SELECT @n AS n, @copy AS copy
----
s | n | copy
cba | 3 | 3
n | s
3 | a
n | copy
NULL | 3

-- An identity column is inherited only as it is, once, from a single table.
SELECT id, name, id + 1 AS next INTO kept FROM t
SELECT x.id INTO joined FROM t x JOIN t y ON x.id = y.id
SELECT id, id AS again INTO twice FROM t
SELECT IDENTITY(smallint, 100, -1) AS n, name INTO numbered FROM t ORDER BY name DESC
INSERT kept (name) VALUES ('d')
SELECT OBJECT_NAME(object_id) AS t, name, is_identity, is_nullable FROM sys.columns
WHERE OBJECT_NAME(object_id) IN ('kept', 'joined', 'twice', 'numbered') ORDER BY object_id, column_id
SELECT id FROM kept WHERE name = 'd'
SELECT * FROM numbered ORDER BY n
----
t | name | is_identity | is_nullable
kept | id | 1 | 0
kept | name | 0 | 0
kept | next | 0 | 1
joined | id | 0 | 0
twice | id | 0 | 0
twice | again | 0 | 0
numbered | n | 1 | 0
numbered | name | 0 | 0
id
25
n | name
98 | a
99 | b
100 | c

-- @numbers
SELECT id + 1 INTO unnamed FROM t
----
Msg 1038

SELECT IDENTITY(int) AS n FROM t
----
Msg 177, Level 15, State 1: The IDENTITY function can only be used when the SELECT statement has an INTO clause.

-- @numbers
SELECT IDENTITY(int) AS n, id INTO two FROM t
----
Msg 8108

-- Browse mode adds the missing key as a hidden column.
CREATE TABLE keyed (id int PRIMARY KEY, name varchar(5))
INSERT keyed VALUES (7, 'a')
GO

SELECT name FROM keyed FOR BROWSE
----
name | id
a | 7
