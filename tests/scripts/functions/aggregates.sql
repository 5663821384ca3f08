-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
CREATE TABLE t (i int, small tinyint, d decimal(5,2), m smallmoney, r real, s varchar(5), flag bit)
INSERT t VALUES (1, 200, 1.00, 1, 0.5, 'b', 0), (2, 200, 1.00, 1, 1.5, 'A', 1), (4, 201, 2.00, 0, 4, NULL, 1)
GO

-- @types
SELECT SUM(i), AVG(i), SUM(small), SUM(d), AVG(d), SUM(m), AVG(m), SUM(r), AVG(r), COUNT_BIG(*), CHECKSUM_AGG(i) FROM t
----
? int | ? int | ? int | ? decimal(38,2) | ? decimal(38,6) | ? money | ? money | ? float | ? float | ? bigint | ? int
7 | 2 | 601 | 4.00 | 1.333333 | 2.0000 | 0.6666 | 6.0 | 2.0 | 3 | 7

-- @types
SELECT VAR(r), VARP(i * 3), STDEV(r * 2), STDEVP(flag * 0), APPROX_COUNT_DISTINCT(small), PRODUCT(i), PRODUCT(d) FROM t
----
? float | ? float | ? float | ? float | ? bigint | ? int | ? decimal(38,6)
3.25 | 14.0 | 3.605551275463989 | 0.0 | 2 | 8 | 2.000000

SELECT MIN(s), MAX(s), COUNT(s) FROM t
----
? | ? | ?
A | b | 2
Msg 8153, Level 0, State 1: Warning: Null value is eliminated by an aggregate or other SET operation.

SELECT COUNT(*), SUM(i), AVG(d), MIN(s), VAR(i), STRING_AGG(s, ','), JSON_ARRAYAGG(i) FROM t WHERE i > 9; SELECT VAR(i), VARP(i) FROM t WHERE i = 1
----
? | ? | ? | ? | ? | ? | ?
0 | NULL | NULL | NULL | NULL | NULL | NULL
? | ?
NULL | 0.0

-- @types
SELECT STRING_AGG(s, ', ') WITHIN GROUP (ORDER BY i), STRING_AGG(d, NULL) WITHIN GROUP (ORDER BY i) FROM t
----
? varchar(8000) | ? nvarchar(4000)
b, A | 1.001.002.00

SELECT JSON_ARRAYAGG(s) FROM t
----
?
["b","A"]

-- @types
SELECT APPROX_PERCENTILE_CONT(0.75) WITHIN GROUP (ORDER BY i), APPROX_PERCENTILE_DISC(0.5) WITHIN GROUP (ORDER BY i) FROM t
----
? float | ? int
3.0 | 2

SELECT APPROX_PERCENTILE_CONT(0.75) WITHIN GROUP (ORDER BY i DESC) FROM t
----
?
1.5

SELECT SUM(i + 2147483640) FROM t
----
?
Msg 8115, Level 16, State 2: Arithmetic overflow error converting expression to data type int.

SELECT STRING_AGG(REPLICATE(N'a', 2000), ',') FROM t
----
?
Msg 9829, Level 16, State 1: STRING_AGG aggregation result exceeded the limit of 8000 bytes. Use LOB types to avoid result truncation.

SELECT STRING_AGG(s, N',') FROM t
----
Msg 8116, Level 16, State 1: Argument data type nvarchar is invalid for argument 2 of string_agg function.

SELECT SUM(flag) FROM t
----
Msg 8117, Level 16, State 1: Operand data type bit is invalid for sum operator.

SELECT MAX(flag) FROM t
----
Msg 8117, Level 16, State 1: Operand data type bit is invalid for max operator.

SELECT AVG(s) FROM t
----
Msg 8117, Level 16, State 1: Operand data type varchar is invalid for avg operator.

SELECT JSON_ARRAYAGG(s ORDER BY i DESC), JSON_OBJECTAGG(i:s) FROM t
----
? | ?
["A","b"] | {"4":null,"2":"A","1":"b"}
