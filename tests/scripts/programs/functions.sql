-- Source: the documentation of CREATE FUNCTION.
CREATE FUNCTION factorial (@n int = 5) RETURNS bigint AS
BEGIN
    RETURN IIF(@n <= 1, 1, @n * dbo.factorial(@n - 1))
END
GO

CREATE FUNCTION count_to (@n int) RETURNS @numbers TABLE (id int IDENTITY, square AS id * id, label varchar(9) DEFAULT 'x') AS
BEGIN
    WHILE (SELECT COUNT(*) FROM @numbers) < @n INSERT @numbers DEFAULT VALUES
    UPDATE n SET label = 'last' FROM @numbers AS n WHERE id = @n
    RETURN
END
GO

DECLARE @result bigint
EXEC @result = factorial 4
SELECT dbo.factorial(DEFAULT) AS by_default, @result AS executed
SELECT n.*, dbo.factorial(id) AS f FROM (VALUES (0), (3)) AS v (a) CROSS APPLY count_to(a) AS n ORDER BY id
----
by_default | executed
120 | 24
id | square | label | f
1 | 1 | x | 1
2 | 4 | x | 2
3 | 9 | last | 6

CREATE FUNCTION inverse (@n int) RETURNS int WITH RETURNS NULL ON NULL INPUT AS
BEGIN
    RETURN 10 / ISNULL(@n, 0)
END
GO

-- An error in a function ends the calling statement.
CREATE TABLE t (a int)
INSERT t SELECT dbo.inverse(a) FROM (VALUES (1), (0)) AS v (a)
SELECT COUNT(*) AS kept, dbo.inverse(NULL) AS not_called FROM t
----
Msg 8134, Level 16, State 1: Divide by zero error encountered.
Msg 3621, Level 0, State 0: The statement has been terminated.
kept | not_called
0 | NULL

CREATE FUNCTION writes () RETURNS int AS BEGIN INSERT t VALUES (1) RETURN 1 END
----
Msg 443, Level 16, State 15: Invalid use of a side-effecting operator 'INSERT' within a function.

CREATE FUNCTION selects () RETURNS int AS BEGIN SELECT 1 RETURN 1 END
----
Msg 444, Level 16, State 2: Select statements included within a function cannot return data to a client.
