-- Source: recordings of SQL Server in mirek/bitsql (result-metadata, fidelity-traps, derived-untyped-null), and the
-- documentation of precision, scale and length.
CREATE TABLE t (id int NOT NULL, n int, f float NOT NULL, s varchar(5) NOT NULL, d decimal(6, 2) NOT NULL)
INSERT t VALUES (1, NULL, 2, 'ab', 1.5)
GO

-- @nullable
SELECT 1 AS a, 2147483648 AS b, -2147483648 AS c, 1.50 AS d, 1e0 AS e, '' AS f, N'ab' AS g, NULL AS h, 0x01 AS i, $1 AS j
----
a int not null | b numeric(10,0) not null | c int not null | d numeric(3,2) not null | e float not null | f varchar(1) not null | g nvarchar(2) not null | h int null | i varbinary(1) not null | j money not null
1 | 2147483648 | -2147483648 | 1.50 | 1.0 | '' | ab | NULL | 0x01 | 1.0000

-- Exact arithmetic and casts are nullable; float arithmetic, concatenation and the bitwise operators are not.
-- @nullable
SELECT id + 1 AS a, f * 2 AS b, s + 'c' AS c, id & 1 AS d, CAST(id AS int) AS e, ISNULL(n, 0) AS f, COALESCE(n, 0) AS g,
    CASE WHEN n = 1 THEN 1 ELSE 0 END AS h, CASE WHEN n = 1 THEN 1 END AS i, NULLIF(id, 1) AS j
FROM t
----
a int null | b float not null | c varchar(6) not null | d int not null | e int null | f int not null | g int null | h int not null | i int null | j int null
2 | 4.0 | abc | 1 | 1 | 0 | 0 | 0 | NULL | NULL

-- An integer literal beside a decimal has only the digits that it shows.
-- @types
SELECT d * 2 AS literal, d * id AS [column], 1 / 3.0 AS third, IIF(id = 1, 1, 2.5) AS choice FROM t
----
literal decimal(8,2) | column decimal(17,2) | third numeric(8,6) | choice numeric(2,1)
3.00 | 1.50 | 0.333333 | 1.0

-- A CASE that constants decide is its chosen branch.
-- @nullable
SELECT CASE WHEN 1 = 1 THEN N'a' ELSE N'longer' END AS a, CASE WHEN 1 = 1 THEN 'a' ELSE N'longer' END AS b,
    IIF(id = 1, N'a', N'longer') AS c, COALESCE(NULL, 'a', 'bcd') AS d, CASE WHEN 1 = 0 THEN 1 / 0 ELSE 7 END AS e
FROM t
----
a nvarchar(1) not null | b nvarchar(6) not null | c nvarchar(6) not null | d varchar(1) not null | e int not null
a | a | a | a | 7

-- ISNULL takes its first argument's type.
-- @types
SELECT ISNULL(CAST(NULL AS varchar(2)), 'abcd') AS a, COALESCE(CAST(NULL AS varchar(2)), 'abcd') AS b, CHOOSE(2, 1, 2.5) AS c
----
a varchar(2) | b varchar(4) | c numeric(2,1)
ab | abcd | 2.5

-- @nullable
SELECT x.id, y.id, (SELECT 1) AS one, COUNT(*) OVER () AS n, ROW_NUMBER() OVER (ORDER BY x.id) AS r FROM t x LEFT JOIN t y ON 1 = 0
----
id int not null | id int null | one int null | n int null | r bigint null
1 | NULL | 1 | 1 | 1

-- A bare NULL gives way to any type, even through a derived table.
-- @types
SELECT NULL AS a UNION ALL SELECT CAST('2020-01-01' AS date)
SELECT o FROM (SELECT NULL AS o) s UNION ALL SELECT N'abc'
DECLARE @g TABLE (g uniqueidentifier)
INSERT @g SELECT * FROM (VALUES (NULL), (NULL)) v (g)
SELECT COUNT(*) AS n FROM @g
----
a date
NULL
2020-01-01
o nvarchar(3)
NULL
abc
n int
2

DECLARE @g uniqueidentifier = (SELECT NULL)
----
Msg 206, Level 16, State 2: Operand type clash: int is incompatible with uniqueidentifier

SELECT CASE WHEN 1 = 1 THEN NULL + NULL END
----
Msg 8133, Level 16, State 1: At least one of the result expressions in a CASE specification must be an expression other than the NULL constant.

SELECT COALESCE(NULL, NULL)
----
Msg 4127, Level 16, State 1: At least one of the arguments to COALESCE must be an expression that is not the NULL constant.

SELECT NULLIF(NULL, 1)
----
Msg 4151, Level 16, State 1: The type of the first argument to NULLIF cannot be the NULL constant because the type of the first argument has to be known.

SELECT MAX(NULL)
----
Msg 8117, Level 16, State 1: Operand data type NULL is invalid for max operator.

SELECT CAST(1 AS nope)
----
Msg 243, Level 16, State 1: Type nope is not a defined system type.

SELECT IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,10)))))))))) AS ten FROM t
----
ten
10

SELECT IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,IIF(id=0,0,11))))))))))) FROM t
----
Msg 125, Level 15, State 4: Case expressions may only be nested to level 10.

-- NULLIF gives an integer literal the smallest type that holds it; ISNULL sees through constants.
-- @nullable
SELECT NULLIF(1, id) AS a, NULLIF(300, 1) AS b, NULLIF(32768, id) AS c, ISNULL(n, 1 + 1) AS d, ISNULL(n, 1 / 0 + id) AS e,
    CAST('a' AS char(2)) + NULL AS f, IIF(1 = 1, CAST('a' AS char(2)), 'abc') AS g, GREATEST(7, d) AS h
FROM t WHERE 1 = 0
----
a tinyint null | b smallint not null | c int null | d int not null | e int null | f varchar(3) null | g char(2) null | h decimal(6,2) not null

SELECT 1.5 & 1
----
Msg 402, Level 16, State 1: The data types numeric and int are incompatible in the '&' operator.

SELECT CAST(1 AS geography)
----
Msg 40517, Level 16, State 1: The geography type is not supported in this version of HopSQL.

SELECT MIN(o) FROM (SELECT NULL AS o) s
----
Msg 8117, Level 16, State 1: Operand data type NULL is invalid for min operator.
