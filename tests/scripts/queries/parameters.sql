-- Source: the rules of simple deduction on the page of sp_describe_undeclared_parameters. The CASE and the derived table
-- are our own reading.
CREATE TABLE t (id int, born date, name nvarchar(10))
GO

CREATE PROCEDURE types_of @sql nvarchar(max) AS
DECLARE @described TABLE (
    ordinal int, name sysname, type_id int, type nvarchar(256), c5 int, c6 int, c7 int, c8 int, c9 sysname NULL, c10 sysname NULL,
    c11 sysname NULL, c12 nvarchar(4000), c13 int, c14 sysname NULL, c15 sysname NULL, c16 sysname NULL, c17 bit, c18 bit, c19 bit,
    c20 bit, c21 bit, c22 sysname NULL, c23 int, c24 int)
INSERT @described EXEC sp_describe_undeclared_parameters @sql
SELECT STRING_AGG(CONCAT(name, ' ', type), ', ') WITHIN GROUP (ORDER BY name) AS types FROM @described
GO

EXEC types_of N'UPDATE t SET name = @a WHERE born BETWEEN @b AND @c AND id IN (1, @d)'
EXEC types_of N'SELECT TOP (@a) CAST(@b AS money), UPPER(@c), CASE WHEN @d IS NOT NULL THEN @e ELSE born END FROM t'
EXEC types_of N'INSERT t (born) SELECT x FROM (SELECT @a AS x) d'
----
types
@a nvarchar(10), @b date, @c date, @d int
types
@a bigint, @b money, @c varchar(8000), @d int, @e date
types
@a date
