-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
CREATE TABLE t (j nvarchar(max)); INSERT t VALUES (N'{"a": [1, {"b": "x\u00e9\n"}], "c d": true, "n": null, "e": 1.50}')
GO

-- @types
SELECT JSON_VALUE(j, '$.a[0]'), JSON_VALUE(j, '$."c d"'), JSON_VALUE(j, '$.e'), JSON_VALUE(j, '$.a'), JSON_VALUE(j, '$.A[0]'), JSON_QUERY(j, '$.a[1]'), JSON_QUERY(j, '$.e') FROM t
----
? nvarchar(4000) | ? nvarchar(4000) | ? nvarchar(4000) | ? nvarchar(4000) | ? nvarchar(4000) | ? nvarchar(max) | ? nvarchar(max)
1 | true | 1.50 | NULL | NULL | {"b": "x\u00e9\n"} | NULL

SELECT CAST(JSON_VALUE(j, '$.a[1].b') AS varbinary), JSON_PATH_EXISTS(j, '$.n'), JSON_PATH_EXISTS(j, '$.a[2]'), JSON_PATH_EXISTS('{"a":1,"b":x}', '$.a') FROM t
----
? | ? | ? | ?
0x7800E9000A00 | 1 | 0 | 0

SELECT JSON_VALUE(j, 'strict $.z') FROM t
----
?
Msg 13608, Level 16, State 2: Property cannot be found on the specified JSON path.

SELECT JSON_VALUE(j, 'strict $.a') FROM t
----
?
Msg 13623, Level 16, State 1: Scalar value cannot be found in the specified JSON path.

-- Only as much is read as the path needs.
SELECT JSON_VALUE('[1,x]', '$[0]'); SELECT JSON_VALUE('[1,x]', '$[1]')
----
?
1
?
Msg 13609, Level 16, State 1: JSON text is not properly formatted. Unexpected character 'x' is found at position 3.

SELECT JSON_VALUE('{}', '$.a-b')
----
Msg 13607, Level 16, State 22: JSON path is not properly formatted. Unexpected character '-' is found at position 3.

SELECT s, ISJSON(s), ISJSON(s, VALUE), ISJSON(s, SCALAR), ISJSON(s, ARRAY) FROM (VALUES ('{}'), (' [1] '), ('-1.5e3'), ('true'), ('01'), ('[1,]'), ('{} x'), (''), (NULL)) AS v (s)
----
s | ? | ? | ? | ?
{} | 1 | 1 | 0 | 0
' [1] ' | 1 | 1 | 0 | 1
-1.5e3 | 0 | 1 | 1 | 0
true | 0 | 1 | 0 | 0
01 | 0 | 0 | 0 | 0
[1,] | 0 | 0 | 0 | 0
{} x | 0 | 0 | 0 | 0
'' | 0 | 0 | 0 | 0
NULL | NULL | NULL | NULL | NULL

SELECT ISJSON(REPLICATE('[', 200))
----
?
Msg 13606, Level 16, State 1: JSON text/path that has more than 128 nesting levels cannot be parsed.

SELECT p, JSON_MODIFY('{"a":1, "b":[2] }', p, 'x'), JSON_MODIFY('{"a":1, "b":[2] }', p, NULL)
FROM (VALUES ('$.a'), ('strict $.a'), ('$.b'), ('$.c'), ('$.b[0]'), ('$.b[1]'), ('$.c.d'), ('append $.b'), ('append $.c'), ('append $.a')) AS v (p)
----
p | ? | ?
$.a | {"a":"x", "b":[2] } | { "b":[2] }
strict $.a | {"a":"x", "b":[2] } | {"a":null, "b":[2] }
$.b | {"a":1, "b":"x" } | {"a":1 }
$.c | {"a":1, "b":[2] ,"c":"x"} | {"a":1, "b":[2] }
$.b[0] | {"a":1, "b":["x"] } | {"a":1, "b":[null] }
$.b[1] | {"a":1, "b":[2] } | {"a":1, "b":[2] }
$.c.d | {"a":1, "b":[2] } | {"a":1, "b":[2] }
append $.b | {"a":1, "b":[2,"x"] } | {"a":1, "b":[2,null] }
append $.c | {"a":1, "b":[2] ,"c":["x"]} | {"a":1, "b":[2] ,"c":[null]}
append $.a | {"a":1, "b":[2] } | {"a":1, "b":[2] }

SELECT JSON_MODIFY('{}', '$.a', JSON_QUERY('[1]')), JSON_MODIFY('{}', '$.a', '[1]'), JSON_MODIFY('{}', '$.a', CAST(1 AS bit)), JSON_MODIFY('{}', '$.a', 1.50)
----
? | ? | ? | ?
{"a":[1]} | {"a":"[1]"} | {"a":true} | {"a":1.50}

SELECT JSON_MODIFY('{}', 'strict $.a', 1)
----
?
Msg 13608, Level 16, State 2: Property cannot be found on the specified JSON path.

SELECT JSON_OBJECT('a':1, 'b':NULL, 'c':JSON_ARRAY(1, NULL, 'x/y')), JSON_OBJECT('a':NULL ABSENT ON NULL), JSON_ARRAY(NULL NULL ON NULL), JSON_ARRAY()
----
? | ? | ? | ?
{"a":1,"b":null,"c":[1,"x\/y"]} | {} | [null] | []

SELECT JSON_ARRAY(0.5e0, $3, 0x0102, CAST('2024-01-02' AS date), CAST('2024-01-02 03:04:05.007' AS datetime), CAST('2024-01-02' AS datetimeoffset))
----
?
[5.000000000000000e-001,3.0000,"AQI=","2024-01-02","2024-01-02T03:04:05.007","2024-01-02T00:00:00Z"]

-- @nullable
SELECT o.* FROM t CROSS APPLY OPENJSON(j) AS o
----
key nvarchar(4000) not null | value nvarchar(max) null | type tinyint not null
a | [1, {"b": "x\u00e9\n"}] | 4
c d | true | 3
n | NULL | 0
e | 1.50 | 2

SELECT [key], value FROM OPENJSON('{"a":[10,"b"]}', '$.a'); SELECT COUNT(*) FROM OPENJSON('{"a":1}', '$.z'); SELECT COUNT(*) FROM OPENJSON(NULL)
----
key | value
0 | 10
1 | b
?
0
?
0

-- @types
SELECT * FROM OPENJSON('[{"id":1,"who":{"name":"Annabel"},"ok":true,"raw":"AQI="},{"id":"2"}]')
WITH (id int, name varchar(3) '$.who.name', who nvarchar(max) AS JSON, ok bit, raw varbinary(5))
----
id int | name varchar(3) | who nvarchar(max) | ok bit | raw varbinary(5)
1 | Ann | {"name":"Annabel"} | 1 | 0x0102
2 | NULL | NULL | NULL | NULL

SELECT * FROM OPENJSON('{"id":1}') WITH (id int); SELECT * FROM OPENJSON('[1,2]') WITH (n int '$')
----
id
1
n
1
2

SELECT * FROM OPENJSON('[{"id":1},{"id":"x"}]') WITH (id int)
----
id
1
Msg 245, Level 16, State 1: Conversion failed when converting the nvarchar value 'x' to data type int.

SELECT * FROM OPENJSON('{}') WITH (a varchar(10) AS JSON)
----
Msg 13618, Level 16, State 1: AS JSON option can be specified only for column of nvarchar(max) type in WITH clause.

-- Long input does not overrun a result's declared length.
SELECT LEN(JSON_QUERY('["' + REPLICATE('a', 5000) + '"]')), LEN([key]) FROM OPENJSON('{"' + REPLICATE('a', 5000) + '":1}')
----
? | ?
5004 | 4000
