-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
-- @types
SELECT 1, 2147483648, 1.50, 0.05, 1e3, $1.5, 'ab', N'', 0x0102
----
? int | ? numeric(10,0) | ? numeric(3,2) | ? numeric(2,2) | ? float | ? money | ? varchar(2) | ? nvarchar(1) | ? varbinary(2)
1 | 2147483648 | 1.50 | 0.05 | 1000.0 | 1.5000 | ab | '' | 0x0102

-- @types
SELECT 7 / 2, -7 / 2, -7 % 3, 7 % -3, CAST(200 AS tinyint) + 100, CAST(1 AS bit) + CAST(1 AS smallint), ' 41 ' + 1, 0x01 + 1
----
? int | ? int | ? int | ? int | ? int | ? smallint | ? int | ? int
3 | -3 | -1 | 1 | 300 | 2 | 42 | 2

-- @types
SELECT 5 & 3, 5 | 3, 5 ^ 3, ~5, ~CAST(0 AS tinyint), ~CAST(1 AS bit), -CAST(5 AS tinyint)
----
? int | ? int | ? int | ? int | ? tinyint | ? bit | ? smallint
1 | 7 | 6 | -6 | 255 | 0 | -5

-- Overflow and division by zero end only their statement.
SELECT 2147483647 + 1; SELECT CAST(1 AS tinyint) - CAST(2 AS tinyint); SELECT 1 / 0; SELECT 1e308 * 10; SELECT 'still running'
----
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type int.
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type tinyint.
?
Msg 8134, Level 16, State 1: Divide by zero error encountered.
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type float.
?
still running

DECLARE @least int = -2147483648; SELECT @least / -1; SELECT @least % -1; SELECT -@least
----
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type int.
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type int.
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type int.

-- A quotient is truncated; every other result is rounded.
-- @types
SELECT CAST(2 AS decimal(5,2)) / CAST(3 AS decimal(5,2)), CAST(-1 AS decimal(38,0)) / CAST(6 AS decimal(38,0)), 10.0 / 3, 10.0 / CAST(3 AS int), 2 / 2147483649
----
? decimal(13,8) | ? decimal(38,6) | ? numeric(8,6) | ? numeric(14,12) | ? numeric(12,11)
0.66666666 | -0.166666 | 3.333333 | 3.333333333333 | 0.00000000093

-- @types
SELECT 1.5 + 2.25, 1.5 * -2.25, -7.5 % 2, 99.9 - -0.1, $1 + CAST(1 AS decimal(5,2))
----
? numeric(4,2) | ? numeric(6,3) | ? numeric(2,1) | ? numeric(4,1) | ? decimal(20,4)
3.75 | -3.375 | -1.5 | 100.0 | 2.0000

-- Past 38 digits the scale gives way.
-- @types
SELECT CAST(0.0000009000 AS decimal(30,20)) * CAST(1.0000000000 AS decimal(30,20)), CAST(0.0000009000 AS decimal(30,10)) * CAST(1.0000000000 AS decimal(30,10))
----
? decimal(38,17) | ? decimal(38,6)
0.00000090000000000 | 0.000001

-- @types
SELECT CAST(1 AS decimal(30,20)) + CAST(1 AS decimal(38,30)), CAST(0.5 AS decimal(38,38)) + CAST(1 AS decimal(38,0))
----
? decimal(38,28) | ? decimal(38,0)
2.0000000000000000000000000000 | 2

SELECT 99999999999999999999999999999999999999 + 1
----
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type numeric.

-- @types
SELECT $1.00 / 7, $2.00 / 3, $1.0001 * $0.5555, CAST(16777216 AS real) + 1, CAST(1 AS real) + 1e0
----
? money | ? money | ? money | ? real | ? float
0.1428 | 0.6666 | 0.5556 | 16777216.0 | 2.0

-- @types
SELECT 'ab' + N'cd', CAST('a' AS char(2)) + CAST('b' AS char(2)), 0x01 + 0x02, 'a' + CAST('b' AS varchar(max)), LEN(REPLICATE('a', 5000) + REPLICATE('b', 5000))
----
? nvarchar(4) | ? char(4) | ? varbinary(2) | ? varchar(max) | ? int
abcd | 'a b ' | 0x0102 | ab | 8000

DECLARE @d datetime = '2020-01-31T12:00:00'
SELECT @d + 1.5, @d - 0.25, @d + @d, @d + '1900-01-02', @d + 0.0000001, @d - 0.00001, CAST(@d AS smalldatetime) + 0.0004
----
? | ? | ? | ? | ? | ? | ?
2020-02-02 00:00:00.000 | 2020-01-31 06:00:00.000 | 2140-03-02 00:00:00.000 | 2020-02-01 12:00:00.000 | 2020-01-31 12:00:00.010 | 2020-01-31 11:59:59.137 | 2020-01-31 12:01:00

SELECT CAST('9999-12-31' AS datetime) + 1
----
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type datetime.

SELECT CAST('2020-01-01' AS date) + 1
----
Msg 206, Level 16, State 2: Operand type clash: date is incompatible with int

SELECT CAST('2020-01-01' AS datetime) * 2
----
Msg 257, Level 16, State 3: Implicit conversion from data type datetime to int is not allowed. Use the CONVERT function to run this query.

SELECT CAST('2020-01-01' AS datetime) + CAST('2020-01-01' AS date)
----
Msg 402, Level 16, State 1: The data types datetime and date are incompatible in the add operator.

SELECT CAST('2020-01-01' AS date) - CAST('2020-01-01' AS date)
----
Msg 8117, Level 16, State 1: Operand data type date is invalid for subtract operator.

SELECT CAST(1 AS bit) + CAST(1 AS bit)
----
Msg 402, Level 16, State 1: The data types bit and bit are incompatible in the add operator.

SELECT 0x01 * 0x02
----
Msg 8117, Level 16, State 1: Operand data type varbinary is invalid for multiply operator.

SELECT 1e0 % 2
----
Msg 402, Level 16, State 1: The data types float and int are incompatible in the modulo operator.

SELECT 1.5 & CAST(1 AS int)
----
Msg 402, Level 16, State 1: The data types numeric and int are incompatible in the '&' operator.

SELECT -'a'
----
Msg 8117, Level 16, State 1: Operand data type varchar is invalid for minus operator.

SELECT CAST(1 AS sql_variant) + 1
----
Msg 257, Level 16, State 3: Implicit conversion from data type sql_variant to int is not allowed. Use the CONVERT function to run this query.

SET ANSI_WARNINGS OFF; SET ARITHABORT OFF; SET ARITHIGNORE ON
SELECT 1 / 0, CAST(256 AS tinyint)
----
? | ?
NULL | NULL
