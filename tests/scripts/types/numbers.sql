-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
SELECT CAST(-2.9 AS int), CAST(-2.9e0 AS int), CAST($2.5 AS int), CAST(2.345 AS decimal(5,2)), CAST(2.5e0 AS decimal(5,0)), CAST(10.3496847 AS money), CAST(0.5 AS bit)
----
? | ? | ? | ? | ? | ? | ?
-2 | -2 | 3 | 2.35 | 3 | 10.3497 | 1

SELECT CAST('' AS int), CAST('-' AS int), CAST(' + 7 ' AS int), CAST(' true ' AS bit), CAST('00' AS bit), CAST(' 00012.3456 ' AS decimal(6,2)), CAST('-.5' AS decimal(3,1))
----
? | ? | ? | ? | ? | ? | ?
0 | 0 | 7 | 1 | 0 | 12.35 | -0.5

SELECT CAST('$1,234.56789' AS money), CAST('-£5' AS money), CAST('' AS money), CAST(' 1d3 ' AS float), CAST('' AS float)
----
? | ? | ? | ? | ?
1234.5679 | -5.0000 | 0.0000 | 1000.0 | 0.0

SELECT CAST(256 AS tinyint); SELECT CAST(40000 AS smallint); SELECT CAST(3000000000 AS int); SELECT CAST(1e30 AS int)
----
?
Msg 220, Level 16, State 2: Arithmetic overflow error for data type tinyint, value = 256.
?
Msg 220, Level 16, State 1: Arithmetic overflow error for data type smallint, value = 40000.
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type int.
?
Msg 232, Level 16, State 3: Arithmetic overflow error for type int, value = 1000000000000000000000000000000.000000.

SELECT CAST(9.995 AS decimal(3,2)); SELECT CAST('12345.6' AS decimal(5,1)); SELECT CAST('9223372036854775808' AS bigint)
----
?
Msg 8115, Level 16, State 8: Arithmetic overflow error converting numeric to data type numeric.
?
Msg 8115, Level 16, State 8: Arithmetic overflow error converting varchar to data type numeric.
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type bigint.

-- Text that is no number ends the batch, and the transaction with it.
BEGIN TRANSACTION; SELECT CAST('1.5' AS int); SELECT 'not reached'
----
?
Msg 245, Level 16, State 1: Conversion failed when converting the varchar value '1.5' to data type int.

SELECT @@TRANCOUNT
----
?
0

SELECT CAST(N'x' AS bigint)
----
?
Msg 8114, Level 16, State 5: Error converting data type nvarchar to bigint.

SELECT CAST('256' AS tinyint)
----
?
Msg 244, Level 16, State 1: The conversion of the varchar value '256' overflowed an INT1 column. Use a larger integer column.

SELECT CAST('2147483648' AS int)
----
?
Msg 248, Level 16, State 1: The conversion of the varchar value '2147483648' overflowed an int column.

SELECT CAST('1e2' AS decimal(5,0))
----
?
Msg 8114, Level 16, State 5: Error converting data type varchar to numeric.

SELECT CAST('yes' AS bit)
----
?
Msg 245, Level 16, State 1: Conversion failed when converting the varchar value 'yes' to data type bit.

SELECT CAST('214748.3648' AS smallmoney)
----
?
Msg 294, Level 16, State 0: The conversion from char data type to smallmoney data type resulted in a smallmoney overflow error.

SELECT TRY_CAST('x' AS int), TRY_CAST(256 AS tinyint), TRY_CONVERT(date, '2024-02-30'), TRY_CAST('12' AS int), TRY_CONVERT(varchar(20), GETDATE(), 15)
----
? | ? | ? | ? | ?
NULL | NULL | NULL | 12 | NULL

SELECT TRY_CAST(1 AS date)
----
Msg 529, Level 16, State 2: Explicit conversion from data type int to date is not allowed.

SELECT TRY_CAST(REPLICATE(CAST(N'0' AS nvarchar(max)), 4001) AS int)
----
?
Msg 8152, Level 16, State 10: String or binary data would be truncated.

SELECT CAST(1234567e0 AS varchar), CAST(1.234575e0 AS varchar), CAST(100000e0 AS varchar), CAST(0.0001e0 AS varchar), CAST(0.00001e0 AS varchar), CAST(0e0 AS varchar)
----
? | ? | ? | ? | ? | ?
1.23457e+006 | 1.23458 | 100000 | 0.0001 | 1e-005 | 0

SELECT CONVERT(varchar, 1234567e0, 1), CONVERT(varchar, 0.1e0, 2), CONVERT(varchar, 0.1e0, 3), CONVERT(varchar, CAST(1.5 AS real), 126)
----
? | ? | ? | ?
1.2345670e+006 | 1.000000000000000e-001 | 1.0000000000000001e-001 | 1.5000000e+000

SELECT CAST($12345.6789 AS varchar), CONVERT(varchar, -$123456789, 1), CONVERT(varchar, $123, 1), CONVERT(varchar, $12345.6789, 2), CAST(-0.5 AS varchar)
----
? | ? | ? | ? | ?
12345.68 | -123,456,789.00 | 123.00 | 12345.6789 | -0.5

-- A number is never cut to fit.
SELECT CAST(123 AS varchar(2)); SELECT CAST(123 AS nvarchar(2)); SELECT CAST(123.45 AS varchar(4))
----
?
*
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type nvarchar.
?
Msg 8115, Level 16, State 5: Arithmetic overflow error converting numeric to data type varchar.

SELECT CAST($123.45 AS varchar(4))
----
?
Msg 234, Level 16, State 2: There is insufficient result space to convert a money value to varchar.

SELECT CAST(123.45e0 AS varchar(4))
----
?
Msg 232, Level 16, State 2: Arithmetic overflow error for type varchar, value = 123.450000.
