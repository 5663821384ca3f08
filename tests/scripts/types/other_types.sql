-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
-- uniqueidentifier sorts by its last group first.
SELECT g, CAST(g AS binary(16)) FROM (SELECT CAST(s AS uniqueidentifier) FROM (VALUES
    ('00000000-0000-0000-0000-000000000001'), ('00000000-0000-0000-0100-000000000000'), ('00000000-0001-0000-0000-000000000000'),
    ('00000001-0000-0000-0000-000000000000'), ('{01000000-0000-0000-0000-000000000000}'), ('ffffffff-ffff-ffff-ffff-ffffffffffffEXTRA')
) AS v (s)) AS guids (g) ORDER BY g
----
g | ?
01000000-0000-0000-0000-000000000000 | 0x00000001000000000000000000000000
00000001-0000-0000-0000-000000000000 | 0x01000000000000000000000000000000
00000000-0001-0000-0000-000000000000 | 0x00000000010000000000000000000000
00000000-0000-0000-0100-000000000000 | 0x00000000000000000100000000000000
00000000-0000-0000-0000-000000000001 | 0x00000000000000000000000000000001
FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF | 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF

SELECT CAST('6F9619FF8B86D011B42D00C04FC964FF' AS uniqueidentifier)
----
?
Msg 8169, Level 16, State 2: Conversion failed when converting from a character string to uniqueidentifier.

SELECT 1 WHERE NEWID() = 1
----
Msg 206, Level 16, State 2: Operand type clash: uniqueidentifier is incompatible with int

-- sql_variant sorts by family before value.
CREATE TABLE t (v sql_variant); INSERT t VALUES (2); INSERT t VALUES (1e0); INSERT t VALUES (CAST(N'z' AS nvarchar(3))); INSERT t VALUES (1.5)
INSERT t VALUES (CAST('2024-01-02' AS date)); INSERT t VALUES (CAST(0x01 AS binary(1))); INSERT t VALUES (NULL)
GO

SELECT v, SQL_VARIANT_PROPERTY(v, 'BaseType'), SQL_VARIANT_PROPERTY(v, 'Precision'), SQL_VARIANT_PROPERTY(v, 'MaxLength'), SQL_VARIANT_PROPERTY(v, 'TotalBytes') FROM t ORDER BY v
----
v | ? | ? | ? | ?
NULL | NULL | NULL | NULL | NULL
0x01 | binary | 0 | 1 | 5
z | nvarchar | 0 | 6 | 10
1.5 | numeric | 2 | 5 | 9
2 | int | 10 | 4 | 6
1.0 | float | 53 | 8 | 10
2024-01-02 | date | 10 | 3 | 5

SELECT CAST(v AS varchar(5)) FROM t WHERE v = 2.0
----
?
2

DECLARE @v sql_variant = 1; DECLARE @i int = @v
----
Msg 257, Level 16, State 3: Implicit conversion from data type sql_variant to int is not allowed. Use the CONVERT function to run this query.

SELECT CAST(CAST('a' AS varchar(max)) AS sql_variant)
----
Msg 529, Level 16, State 1: Explicit conversion from data type varchar(max) to sql_variant is not allowed.

-- xml is checked and normalised.
-- @types
SELECT CAST('<?xml version="1.0"?> <a x=''1"''> <b></b> <![CDATA[<&]]>&#65;</a>text' AS xml)
----
? xml
<a x="1&quot;"><b/>&lt;&amp;A</a>text

SELECT CAST(CONVERT(xml, '<a> <b/> </a>', 1) AS varchar(20))
----
?
<a> <b/> </a>

SELECT CAST('<a>' AS xml)
----
?
Msg 9400, Level 16, State 1: XML parsing: line 1, character 3, unexpected end of input

SELECT CAST('<a></b>' AS xml)
----
?
Msg 9436, Level 16, State 1: XML parsing: line 1, character 7, end tag does not match start tag

SELECT CAST(CAST('<abc/>' AS xml) AS varchar(3))
----
?
Msg 6354, Level 16, State 10: Target string size is too small to represent the XML instance

DECLARE @x xml = '<a/>'; SELECT 1 WHERE @x = @x
----
Msg 305, Level 16, State 1: The XML data type cannot be compared or sorted, except when using the IS NULL operator.

-- Where two types meet, the one of higher precedence wins, widened to hold both.
-- @types
DECLARE @never bit = 0
SELECT IIF(@never = 1, CAST(1 AS decimal(5,2)), CAST(1 AS int)), IIF(@never = 1, CAST('a' AS varchar(10)), CAST(N'b' AS nchar(2))), IIF(@never = 1, 1, '2'),
    IIF(@never = 1, CAST('2024' AS datetime2(2)), CAST('2024' AS date)), IIF(@never = 1, GETDATE(), 1), IIF(@never = 1, 1e0, $1)
----
? decimal(12,2) | ? nvarchar(10) | ? int | ? datetime2(2) | ? datetime | ? float
1.00 | 'b ' | 2 | 2024-01-01 00:00:00.00 | 1900-01-02 00:00:00.000 | 1.0

-- @types
SELECT CAST(1 AS float(24)), CAST(1 AS dec), CAST('a' AS sysname), CAST('a' AS national character varying(2)), CAST(1 AS double precision)
----
? real | ? decimal(18,0) | ? nvarchar(128) | ? nvarchar(2) | ? float
1.0 | 1 | a | a | 1.0

SELECT CAST(1 AS decimal(2,3))
----
Msg 192, Level 15, State 1: The scale must be less than or equal to the precision.

SELECT CAST('10:00' AS time(8))
----
Msg 1002, Level 15, State 1: Line 1: Specified scale 8 is invalid.

SELECT 123456789012345678901234567890123456789
----
Msg 1007, Level 15, State 1: The number '123456789012345678901234567890123456789' is out of the range for numeric representation (maximum precision 38).

-- An index on one type serves a value of another.
DECLARE @k TABLE (d decimal(10,2) PRIMARY KEY, b varbinary(2) UNIQUE); INSERT @k VALUES (1.5, 0x0100), (2, 0x02); SELECT d FROM @k WHERE d = 1.500; SELECT d FROM @k WHERE d = 2; SELECT d FROM @k WHERE d > 1.5001; SELECT d FROM @k WHERE b = 0x01
----
d
1.50
d
2.00
d
2.00
d
1.50
