-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
-- @types
SELECT LEFT('abcdef', 3), RIGHT(N'abcdef', 10), SUBSTRING('abcdef', 0, 3), SUBSTRING('abcdef', 9, 2), SUBSTRING(0x010203, 2, 1), LEFT(12345, 2)
----
? varchar(3) | ? nvarchar(6) | ? varchar(3) | ? varchar(2) | ? varbinary(1) | ? varchar(2)
abc | abcdef | ab | '' | 0x02 | 12

SELECT LEFT('abc', -1)
----
Msg 536, Level 16, State 6: Invalid length parameter passed to the left function.

DECLARE @n int = -1; SELECT SUBSTRING('abc', 1, @n); SELECT RIGHT('abc', @n)
----
?
Msg 537, Level 16, State 2: Invalid length parameter passed to the LEFT or SUBSTRING function.
?
Msg 536, Level 16, State 4: Invalid length parameter passed to the RIGHT function.

-- @types
SELECT LEN('ab  '), LEN('  '), LEN(CAST('a' AS varchar(max))), LEN(12.5), DATALENGTH('ab  '), DATALENGTH(N'ab'), DATALENGTH(GETDATE()), DATALENGTH(12345678901234567890)
----
? int | ? int | ? bigint | ? int | ? int | ? int | ? int | ? int
2 | 0 | 1 | 4 | 4 | 4 | 8 | 9

SELECT LTRIM('  a  '), RTRIM('  a  '), TRIM('  a  '), TRIM('.,' FROM '.,a.b,'), TRIM(LEADING 'X' FROM 'xxaxx'), RTRIM('123abc.', 'abc.')
----
? | ? | ? | ? | ? | ?
'a  ' |   a | a | a.b | axx | 123

SELECT UPPER(N'straße é ÿ'), LOWER(N'ÀΣЖ'), REVERSE('abc'), REVERSE(1234), CAST(REVERSE(N'😀') AS varbinary), REVERSE(N'a😀' COLLATE Latin1_General_100_CI_AS_SC)
----
? | ? | ? | ? | ? | ?
STRAßE É Ÿ | àσж | cba | 4321 | 0x00DE3DD8 | 😀a

SELECT CHARINDEX('B', 'abcb'), CHARINDEX('b', 'abcb', 3), CHARINDEX('', 'abc'), CHARINDEX('B', 'abc' COLLATE Latin1_General_CS_AS), CHARINDEX('2', 12345), CHARINDEX(N'é', N'cafe' + NCHAR(769)), CHARINDEX(N'a', N'😀a'), CHARINDEX(0x02, 0x0102)
----
? | ? | ? | ? | ? | ? | ? | ?
2 | 4 | 0 | 0 | 2 | 4 | 3 | 2

SELECT PATINDEX('%ter%', 'interesting data'), PATINDEX('%en_ure%', 'Please ensure the door is locked!'), PATINDEX('%[^ 0-9A-Za-z]%', 'Please ensure the door is locked!'), PATINDEX('b%', 'abc'), PATINDEX('%c', 'abcabc')
----
? | ? | ? | ? | ?
3 | 8 | 33 | 0 | 6

-- @types
SELECT REPLACE('abcABC', 'b', '--'), REPLACE('a', '', 'x'), REPLACE(N'straße', 'ss', 'X'), REPLACE('straße', 'ss', 'X'), REPLACE('a', 'a', NULL), TRANSLATE('2*[3+4]/{7-2}', '[]{}', '()()')
----
? varchar(8000) | ? varchar(8000) | ? nvarchar(4000) | ? varchar(8000) | ? varchar(8000) | ? varchar(8000)
a--cA--C | a | straXe | straße | NULL | 2*(3+4)/(7-2)

SELECT TRANSLATE('abc', 'ab', 'x')
----
?
Msg 9828, Level 16, State 1: The second and third arguments of the TRANSLATE built-in function must contain an equal number of characters.

-- @types
SELECT STUFF('abcdef', 2, 3, 'ijklmn'), STUFF('abc', 2, 9, NULL), STUFF('abc', 4, 0, 'x'), STUFF('abc', 0, 1, 'x')
----
? varchar(9) | ? varchar(2) | ? varchar(4) | ? varchar(8000)
aijklmnef | a | NULL | NULL

-- @nullable
SELECT CONCAT('a', 1, NULL, 'b'), CONCAT(N'a', 1.5), CONCAT(NULL, NULL), CONCAT_WS('-', 'a', NULL, 'c'), CONCAT_WS(NULL, 'a', 'b')
----
? varchar(14) not null | ? nvarchar(42) not null | ? varchar(1) not null | ? varchar(4) not null | ? varchar(2) not null
a1b | a1.5 | '' | a-c | ab

SELECT CONCAT('a')
----
Msg 189, Level 15, State 1: The concat function requires 2 to 254 arguments.

-- @types
SELECT REPLICATE('ab', 3), REPLICATE('a', -1), SPACE(2), LEN(REPLICATE('abc', 5000)), LEN(REPLICATE(CAST('abc' AS varchar(max)), 5000))
----
? varchar(6) | ? varchar(2) | ? varchar(2) | ? int | ? bigint
ababab | NULL | '  ' | 7998 | 15000

SELECT REPLICATE(CAST('ab' AS varchar(max)), 2000000000)
----
?
Msg 7119, Level 16, State 1: Attempting to grow LOB beyond maximum allowed size of 2147483647 bytes.

-- @types
SELECT STR(123.45, 6, 1), STR(123.45, 2, 2), STR(FLOOR(123.45), 8, 3), STR(2.5), STR(-0.4, 3), STR(1234.5678, 6, 3)
----
? varchar(6) | ? varchar(2) | ? varchar(8) | ? varchar(10) | ? varchar(3) | ? varchar(6)
 123.5 | ** |  123.000 |          3 |  -0 | 1234.6

SELECT QUOTENAME('a]b'), QUOTENAME('a''b', ''''), QUOTENAME('a', '>'), QUOTENAME('a', 'x'), QUOTENAME(REPLICATE('a', 129))
----
? | ? | ? | ? | ?
[a]]b] | 'a''b' | <a> | NULL | NULL

SELECT PARSENAME('s.[d.]]b]..o', 1), PARSENAME('s.[d.]]b]..o', 2), PARSENAME('s.[d.]]b]..o', 3), PARSENAME('a.b.c.d.e', 1), PARSENAME('a', 5)
----
? | ? | ? | ? | ?
o | NULL | d.]b | NULL | NULL

SELECT ASCII('€'), ASCII(''), ASCII(65), UNICODE(N'😀'), UNICODE(N'😀' COLLATE Latin1_General_100_CI_AS_SC), CHAR(128), CHAR(256), NCHAR(248), NCHAR(128512)
----
? | ? | ? | ? | ? | ? | ? | ? | ?
128 | NULL | 54 | 55357 | 128512 | € | NULL | ø | NULL

SELECT SOUNDEX('Smith'), SOUNDEX('Smythe'), SOUNDEX('Pfister'), SOUNDEX('1a'), DIFFERENCE('Green', 'Greene'), DIFFERENCE('Blotchet-Halls', 'Greene')
----
? | ? | ? | ? | ? | ?
S530 | S530 | P236 | 0000 | 4 | 0

SELECT STRING_ESCAPE('a"/\' + CHAR(10) + CHAR(1), 'json')
----
?
a\"\/\\\n\u0001

SELECT FORMATMESSAGE('%s has %d', 'Ann', 3), FORMATMESSAGE('[%5d] [%-5d] [%05d] [%+d] [%#x] [%o]', 1, 2, -3, 4, 255, 8), FORMATMESSAGE('[%*.*s] %I64d 100%% %s', 5, 2, 'abc', CAST(1 AS bigint))
----
? | ? | ?
Ann has 3 | [    1] [2    ] [-0003] [+4] [0xff] [10] | [   ab] 1 100% (null)

SELECT FORMATMESSAGE('%d', 'a')
----
?
Msg 2786, Level 16, State 1: The data type of substitution parameter 1 does not match the expected type of the format specification.

SELECT s, ISNUMERIC(s) FROM (VALUES ('12'), ('1e5'), ('$1,000'), ('-'), ('.'), (''), ('1 2'), ('0x1'), (NULL)) AS v (s)
----
s | ?
12 | 1
1e5 | 1
$1,000 | 1
- | 1
. | 1
'' | 0
1 2 | 0
0x1 | 0
NULL | 0

-- Long varchar is searched whole, even for nvarchar.
DECLARE @v varchar(8000) = REPLICATE('a', 7000) + 'b'; SELECT CHARINDEX(N'b', @v), PATINDEX(N'%b', @v)
----
? | ?
7001 | 7001

-- STR gives the decimals the room that the unrounded number leaves.
SELECT STR(99.99, 4, 1), STR(9.96, 4, 1), STR(123.456, 4, 3), STR(2.675, 4, 2), STR(0.1, 20, 17)
----
? | ? | ? | ? | ?
**** | 10.0 |  123 | 2.67 |   0.1000000000000000
