-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
-- @types
SELECT ABS(-7.45), SIGN(-7.45), CEILING(-7.45), FLOOR(-7.45), ABS(CAST(-7 AS smallint)), ABS(CAST(1 AS bit)), ABS('-7.45'), FLOOR($-1.2)
----
? numeric(3,2) | ? numeric(3,2) | ? numeric(3,0) | ? numeric(3,0) | ? int | ? float | ? float | ? money
7.45 | -1.00 | -7 | -8 | 7 | 1.0 | 7.45 | -2.0000

-- @types
SELECT ROUND(123.4545, 2), ROUND(123.45, -2), ROUND(150.75, 0, 1), ROUND(748.58, -4), ROUND(-1250, -2), ROUND(2.5e0, 0), ROUND(1.005e0, 2), ROUND(123.456e0, -1)
----
? numeric(7,4) | ? numeric(5,2) | ? numeric(5,2) | ? numeric(5,2) | ? int | ? float | ? float | ? float
123.4500 | 100.00 | 150.00 | 0.00 | -1300 | 3.0 | 1.0 | 120.0

SELECT ROUND(748.58, -3); SELECT ROUND(2147483647, -1); SELECT ABS(CAST(-2147483648 AS int)); SELECT POWER(10, 10); SELECT EXP(1000); SELECT POWER(0, -1)
----
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type numeric.
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type int.
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type int.
?
Msg 232, Level 16, State 3: Arithmetic overflow error for type int, value = 10000000000.000000.
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type float.
?
Msg 8134, Level 16, State 1: Divide by zero error encountered.

-- @types
SELECT POWER(2, 10), POWER(2, -1), POWER(2.0, 0.5), POWER(2e0, 0.5), POWER(CAST(-7.45 AS decimal(5,2)), 2), SQUARE(-7.45)
----
? int | ? int | ? numeric(38,1) | ? float | ? decimal(38,2) | ? float
1024 | 0 | 1.4 | 1.4142135623730951 | 55.50 | 55.502500000000005

-- @types
SELECT DEGREES(1), DEGREES(1e0), RADIANS(1e0), DEGREES(PI() / 2), RADIANS(180.0)
----
? int | ? float | ? float | ? float | ? numeric(38,18)
57 | 57.29577951308232 | 0.017453292519943295 | 90.0 | 3.141592653589793116

SELECT SQRT(16), EXP(0), LOG(EXP(2)), LOG(8, 2), LOG10(1000), SIN(0), COS(0), TAN(0), ASIN(0), ACOS(1), ATAN(0), ATN2(1, 0), ROUND(COT(1), 6)
----
? | ? | ? | ? | ? | ? | ? | ? | ? | ? | ? | ? | ?
4.0 | 1.0 | 2.0 | 3.0 | 3.0 | 0.0 | 1.0 | 0.0 | 0.0 | 0.0 | 0.0 | 1.5707963267948966 | 0.642093

SELECT SQRT(-1); SELECT 'not reached'
----
?
Msg 3623, Level 16, State 1: An invalid floating point operation occurred.

SELECT LOG(0)
----
?
Msg 3623, Level 16, State 1: An invalid floating point operation occurred.

SELECT ROUND(1.55, '1')
----
Msg 8116, Level 16, State 1: Argument data type varchar is invalid for argument 2 of round function.

SELECT ROUND(1.5)
----
Msg 189, Level 15, State 1: The round function requires 2 to 3 arguments.

-- A seed fixes the numbers that follow, and one call gives every row the same number.
SELECT CAST(RAND(100) AS decimal(15,15)), CAST(RAND() AS decimal(15,15)), CAST(RAND() AS decimal(15,15))
----
? | ? | ?
0.715436657367485 | 0.284633807679820 | 0.013103908285036

SELECT COUNT(DISTINCT r), COUNT(DISTINCT id) FROM (SELECT RAND(), NEWID() FROM GENERATE_SERIES(1, 50)) AS v (r, id)
----
? | ?
1 | 50

-- @types
SELECT GREATEST(6.62, 3.1415, N'7'), LEAST(3, NULL, 2), GREATEST('a', 'B'), LEAST(CAST(1 AS decimal(9,2)), 2), GREATEST(NULL, NULL)
----
? numeric(5,4) | ? int | ? varchar(1) | ? decimal(9,2) | ? int
7.0000 | 2 | B | 1.00 | NULL

-- @types
SELECT LEFT_SHIFT(12345, 5), RIGHT_SHIFT(-1, 28), LEFT_SHIFT(255, -4), LEFT_SHIFT(CAST(129 AS tinyint), 1), RIGHT_SHIFT(0x0180, 1), LEFT_SHIFT(1, 32), 5 << 1
----
? int | ? int | ? int | ? tinyint | ? varbinary(2) | ? int | ? int
395040 | 15 | 15 | 2 | 0x00C0 | 0 | 10

-- @types
SELECT BIT_COUNT(0xABCDEF), BIT_COUNT(-1), GET_BIT(0xABCDEF, 2), GET_BIT(0xABCDEF, 4), SET_BIT(0x00, 2), SET_BIT(0xABCDEF, 0, 0)
----
? bigint | ? bigint | ? bit | ? bit | ? varbinary(1) | ? varbinary(3)
17 | 32 | 1 | 0 | 0x04 | 0xABCDEE

SELECT GET_BIT(1, 32); SELECT SET_BIT(1, 0, 2)
----
?
Msg 9838, Level 16, State 1: Parameter 2 in function 'get_bit' is out of range 0 to 31.
?
Msg 9839, Level 16, State 1: Parameter 3 in function 'set_bit' must be 0 or 1.
