-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
-- @nullable
SELECT * FROM STRING_SPLIT('a,,b c,', ',', 1)
----
value varchar(7) not null | ordinal bigint not null
a | 1
'' | 2
b c | 3
'' | 4

SELECT COUNT(*) FROM STRING_SPLIT('', ','); SELECT COUNT(*) FROM STRING_SPLIT(NULL, ','); SELECT value FROM STRING_SPLIT(N'aXbxc', 'x')
----
?
1
?
0
value
a
b
c

SELECT * FROM STRING_SPLIT('a', ',,')
----
value
Msg 214, Level 16, State 11: Procedure expects parameter 'separator' of type 'nchar(1)/nvarchar(1)'.

DECLARE @ordinal bit = 1; SELECT * FROM STRING_SPLIT('a', ',', @ordinal)
----
Msg 8748, Level 16, State 1: The enable_ordinal argument for string_split only supports constant values (not variables or columns).

-- @nullable
SELECT * FROM GENERATE_SERIES(3, 1); SELECT * FROM GENERATE_SERIES(0.0, 1.0, 0.4); SELECT * FROM GENERATE_SERIES(1, 3, -1)
----
value int not null
3
2
1
value numeric(2,1) not null
0.0
0.4
0.8
value int not null

SELECT * FROM GENERATE_SERIES(2147483646, 2147483647, 5)
----
value
2147483646

-- Rows are made only as they are asked for.
SELECT TOP (1) * FROM GENERATE_SERIES(CAST(1 AS bigint), CAST(9223372036854775807 AS bigint))
----
value
1

SELECT * FROM GENERATE_SERIES(1, 2, 0)
----
Msg 4199, Level 16, State 1: Argument value 0 is invalid for argument 3 of generate_series function.

SELECT * FROM GENERATE_SERIES(1, 2.5)
----
Msg 5373, Level 16, State 1: All the input parameters should be of the same type. Supported types are tinyint, smallint, int, bigint, decimal and numeric.

SELECT * FROM GENERATE_SERIES(1)
----
Msg 313, Level 16, State 3: An insufficient number of arguments were supplied for the procedure or function GENERATE_SERIES.
