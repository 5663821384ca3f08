-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
-- @types
SELECT CAST('hello' AS varchar(3)), CAST('hi' AS nchar(4)), CAST(7 AS char(3)), CAST(REPLICATE('a', 40) AS varchar)
----
? varchar(3) | ? nchar(4) | ? char(3) | ? varchar(30)
hel | 'hi  ' | '7  ' | aaaaaaaaaaaaaaaaaaaaaaaaaaaaaa

-- varchar holds code page 1252, and nvarchar counts UTF-16 units.
SELECT CAST(N'café € Āł 中😀' AS varchar(20)), 'Ω', LEN(N'😀'), DATALENGTH(N'😀'), DATALENGTH('€'), CAST('€' AS varbinary(2))
----
? | ? | ? | ? | ? | ?
café € Al ??? | O | 2 | 4 | 1 | 0x80

SELECT CAST(LEFT(N'😀', 1) AS varbinary(4)), LEFT(N'😀', 1) + RIGHT(N'😀', 1), NCHAR(55357) + NCHAR(56832), CAST(CAST(0xFFDB00DC AS nvarchar(2)) AS varbinary(4))
----
? | ? | ? | ?
0x3DD8 | 😀 | 😀 | 0xFFDB00DC

SELECT CAST(258 AS varbinary), CAST(258 AS binary(2)), CAST(258 AS binary(6)), CAST('ab' AS binary(4)), CAST(N'ab' AS varbinary), CAST(1.5e0 AS varbinary), CAST(CAST(12.5 AS numeric(12,3)) AS varbinary)
----
? | ? | ? | ? | ? | ? | ?
0x00000102 | 0x0102 | 0x000000000102 | 0x61620000 | 0x61006200 | 0x3FF8000000000000 | 0x0C030001D4300000

SELECT CAST(0x01000000FF AS tinyint), CAST(0xFFFFFFFF AS int), CAST(0xFF AS int), CAST(0x050201003930000000 AS decimal(5,2)), CAST(0x2710 AS money), CAST(0x4142 AS varchar), CAST(0x4142 AS nvarchar)
----
? | ? | ? | ? | ? | ? | ?
255 | -1 | 255 | -123.45 | 1.0000 | AB | 䉁

SELECT CONVERT(varchar, 0x4142, 1), CONVERT(varchar, 0x4142, 2), CONVERT(varchar(3), 0x0A0B, 1), CONVERT(varbinary, '0x0aFF', 1), CONVERT(varbinary, '0aFF', 2)
----
? | ? | ? | ? | ?
0x4142 | 4142 | 0x | 0x0AFF | 0x0AFF

SELECT CONVERT(varbinary, '0x0', 1)
----
?
Msg 8114, Level 16, State 5: Error converting data type varchar to varbinary.

SELECT CONVERT(varchar, 0x01, 3)
----
?
Msg 9809, Level 16, State 1: The style 3 is not supported for conversions from varbinary to varchar.

SELECT CAST(0x3FF8000000000000 AS float)
----
Msg 529, Level 16, State 2: Explicit conversion from data type varbinary to float is not allowed.

DECLARE @b varbinary(5) = 'a'
----
Msg 257, Level 16, State 3: Implicit conversion from data type varchar to varbinary is not allowed. Use the CONVERT function to run this query.

SELECT IIF(0x01 = 0x0100, 'equal', 'unequal'), IIF(0x01 < 0x0101, 'less', 'not less')
----
? | ?
equal | less

-- Storing may drop padding and nothing else; a variable is cut silently.
CREATE TABLE t (v varchar(3), c char(3), n nvarchar(2), b binary(2))
GO

INSERT t VALUES ('abc   ', 'a', N'😀', 0x01); SELECT * FROM t
----
v | c | n | b
abc | 'a  ' | 😀 | 0x0100

INSERT t (v) VALUES ('abcd')
----
Msg 2628, Level 16, State 1: String or binary data would be truncated in table 'test.dbo.t', column 'v'. Truncated value: 'abc'.
Msg 3621, Level 0, State 0: The statement has been terminated.

DECLARE @v varchar(3) = 'abcd'; SELECT @v
----
?
abc

CREATE TABLE legacy (t text, n ntext, i image); INSERT legacy VALUES ('abc', N'абв', 0x01)
GO

-- @types
SELECT t, n, i, SUBSTRING(t, 2, 1), DATALENGTH(n), CAST(n AS nvarchar(2)) FROM legacy WHERE t LIKE 'a%'
----
t text | n ntext | i image | ? varchar(1) | ? int | ? nvarchar(2)
abc | абв | 0x01 | b | 6 | аб

SELECT 1 FROM legacy WHERE t = 'abc'
----
Msg 402, Level 16, State 1: The data types text and varchar are incompatible in the equal to operator.

SELECT t FROM legacy ORDER BY t
----
Msg 306, Level 16, State 2: The text, ntext, and image data types cannot be compared or sorted, except when using IS NULL or LIKE operator.

SELECT LEN(t) FROM legacy
----
Msg 8116, Level 16, State 1: Argument data type text is invalid for argument 1 of len function.

SELECT CAST(i AS varchar(5)) FROM legacy
----
Msg 529, Level 16, State 2: Explicit conversion from data type image to varchar is not allowed.
