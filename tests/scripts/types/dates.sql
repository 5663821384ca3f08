-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
-- datetime keeps three-hundredths of a second, and smalldatetime whole minutes.
SELECT s, CAST(s AS datetime), CAST(s AS smalldatetime), CAST(CAST(s AS datetime) AS datetime2)
FROM (VALUES ('00:00:00.001'), ('00:00:00.002'), ('00:00:00.005'), ('00:00:29.998'), ('00:00:29.999'), ('23:59:59.999')) AS v (s)
----
s | ? | ? | ?
00:00:00.001 | 1900-01-01 00:00:00.000 | 1900-01-01 00:00:00 | 1900-01-01 00:00:00.0000000
00:00:00.002 | 1900-01-01 00:00:00.003 | 1900-01-01 00:00:00 | 1900-01-01 00:00:00.0033333
00:00:00.005 | 1900-01-01 00:00:00.007 | 1900-01-01 00:00:00 | 1900-01-01 00:00:00.0066667
00:00:29.998 | 1900-01-01 00:00:29.997 | 1900-01-01 00:00:00 | 1900-01-01 00:00:29.9966667
00:00:29.999 | 1900-01-01 00:00:30.000 | 1900-01-01 00:01:00 | 1900-01-01 00:00:30.0000000
23:59:59.999 | 1900-01-02 00:00:00.000 | 1900-01-02 00:00:00 | 1900-01-02 00:00:00.0000000

SELECT CAST('2024-01-01 23:59:59.9999999' AS datetime2(0)), CAST('23:59:59.9999999' AS time(0)), CAST('10:11:12.12345678' AS time)
----
? | ? | ?
2024-01-02 00:00:00 | 23:59:59 | 10:11:12.1234568

DECLARE @o datetimeoffset(3) = '2024-01-02 03:04:05.678 +05:30'
SELECT CAST(@o AS date), CAST(@o AS time(1)), CAST(@o AS datetime), CAST(CAST(@o AS date) AS datetimeoffset(0)), IIF(@o = '2024-01-01T21:34:05.678Z', 'same instant', 'not')
----
? | ? | ? | ? | ?
2024-01-02 | 03:04:05.7 | 2024-01-02 03:04:05.677 | 2024-01-02 00:00:00 +00:00 | same instant

SELECT CAST(0 AS datetime), CAST(-1.25 AS datetime), CAST(CAST('1900-01-02 12:00' AS datetime) AS int), CAST(CAST('1900-01-02 06:00' AS datetime) AS float)
----
? | ? | ? | ?
1900-01-01 00:00:00.000 | 1899-12-30 18:00:00.000 | 2 | 1.25

SELECT CAST(CAST('2024-01-02T00:04:05.123' AS datetime) AS binary(8)), CAST(0xB0EB0004 AS smalldatetime), CAST(CAST('1900-01-01' AS date) AS varbinary)
----
? | ? | ?
0x0000B0EB00011F41 | 2024-01-02 00:04:00 | 0x5B950A

-- The older and the newer types read text by different rules.
SELECT s, TRY_CAST(s AS datetime) AS older, TRY_CAST(s AS datetimeoffset(3)) AS newer FROM (VALUES
    (''), ('2024'), ('240102'), ('20240102'), ('2024010'), ('1/2/49'), ('1/2/50'), ('1 / 2 / 2024'), ('2024.1.2'), ('1/2-2024'),
    ('1/2024/2'), ('1/2/024'), ('13/1/2024'), ('Jan 2 2024'), ('2024 2 Jan'), ('24 Jan 2'), ('Jan 2024'), ('Jan 2'), ('Sept 2 2024'),
    ('02-JAN-24'), ('Jan-2-2024'), ('January 2, 2024'), ('Jan, 2 2024'), ('4pm'), ('12 AM'), ('13 AM'), ('24:00'), ('10:11:12:5'),
    ('10:11.5'), ('10:11:12.1234'), ('10:11 1/2/2024'), ('2024-01-02T10:11:12Z'), ('2024-01-02T10:11'), ('2024-01-02Z'),
    ('2024-01-02 10:11:12 -5:30'), ('2024-01-02 10:11 +0530'), ('2024-01-02 10:11 +14:01'), ('1752-12-31')
) AS v (s)
----
s | older | newer
'' | 1900-01-01 00:00:00.000 | 1900-01-01 00:00:00.000 +00:00
2024 | 2024-01-01 00:00:00.000 | 2024-01-01 00:00:00.000 +00:00
240102 | 2024-01-02 00:00:00.000 | 2024-01-02 00:00:00.000 +00:00
20240102 | 2024-01-02 00:00:00.000 | 2024-01-02 00:00:00.000 +00:00
2024010 | NULL | NULL
1/2/49 | 2049-01-02 00:00:00.000 | 2049-01-02 00:00:00.000 +00:00
1/2/50 | 1950-01-02 00:00:00.000 | 1950-01-02 00:00:00.000 +00:00
1 / 2 / 2024 | 2024-01-02 00:00:00.000 | 2024-01-02 00:00:00.000 +00:00
2024.1.2 | 2024-01-02 00:00:00.000 | 2024-01-02 00:00:00.000 +00:00
1/2-2024 | 2024-01-02 00:00:00.000 | NULL
1/2024/2 | 2024-01-02 00:00:00.000 | NULL
1/2/024 | 2024-01-02 00:00:00.000 | NULL
13/1/2024 | NULL | NULL
Jan 2 2024 | 2024-01-02 00:00:00.000 | 2024-01-02 00:00:00.000 +00:00
2024 2 Jan | 2024-01-02 00:00:00.000 | 2024-01-02 00:00:00.000 +00:00
24 Jan 2 | 2002-01-24 00:00:00.000 | 2002-01-24 00:00:00.000 +00:00
Jan 2024 | 2024-01-01 00:00:00.000 | 2024-01-01 00:00:00.000 +00:00
Jan 2 | NULL | NULL
Sept 2 2024 | NULL | NULL
02-JAN-24 | 2024-01-02 00:00:00.000 | 2024-01-02 00:00:00.000 +00:00
Jan-2-2024 | NULL | NULL
January 2, 2024 | 2024-01-02 00:00:00.000 | 2024-01-02 00:00:00.000 +00:00
Jan, 2 2024 | 2024-01-02 00:00:00.000 | NULL
4pm | 1900-01-01 16:00:00.000 | 1900-01-01 16:00:00.000 +00:00
12 AM | 1900-01-01 00:00:00.000 | 1900-01-01 00:00:00.000 +00:00
13 AM | NULL | NULL
24:00 | NULL | NULL
10:11:12:5 | 1900-01-01 10:11:12.007 | 1900-01-01 10:11:12.005 +00:00
10:11.5 | 1900-01-01 10:11:00.500 | NULL
10:11:12.1234 | NULL | 1900-01-01 10:11:12.123 +00:00
10:11 1/2/2024 | 2024-01-02 10:11:00.000 | NULL
2024-01-02T10:11:12Z | 2024-01-02 10:11:12.000 | 2024-01-02 10:11:12.000 +00:00
2024-01-02T10:11 | NULL | NULL
2024-01-02Z | 2024-01-02 00:00:00.000 | 2024-01-02 00:00:00.000 +00:00
2024-01-02 10:11:12 -5:30 | NULL | 2024-01-02 10:11:12.000 -05:30
2024-01-02 10:11 +0530 | NULL | NULL
2024-01-02 10:11 +14:01 | NULL | NULL
1752-12-31 | NULL | 1752-12-31 00:00:00.000 +00:00

-- An impossible date ends only the statement for datetime, but the batch for date.
SELECT CAST('2024-02-30' AS datetime); SELECT CAST(CAST('1700-01-01' AS date) AS datetime); SELECT CAST('2024-02-30' AS date); SELECT 'not reached'
----
?
Msg 242, Level 16, State 3: The conversion of a varchar data type to a datetime data type resulted in an out-of-range value.
?
Msg 242, Level 16, State 3: The conversion of a date data type to a datetime data type resulted in an out-of-range value.
?
Msg 241, Level 16, State 1: Conversion failed when converting date and/or time from character string.

SELECT CAST('x' AS smalldatetime)
----
?
Msg 295, Level 16, State 3: Conversion failed when converting character string to smalldatetime data type.

SELECT CAST('0001-01-01 00:00 +01:00' AS datetimeoffset)
----
?
Msg 8114, Level 16, State 31: Error converting data type varchar to datetimeoffset.

SELECT CAST(CAST('2024-01-02' AS date) AS time)
----
Msg 529, Level 16, State 2: Explicit conversion from data type date to time is not allowed.

SELECT 1 WHERE CAST('10:00' AS time) < GETDATE()
----
Msg 402, Level 16, State 1: The data types time and datetime are incompatible in the less than operator.

SET DATEFORMAT dmy
SELECT CAST('03/04/2024' AS date), CAST('2024-03-04' AS date), CAST('2024-03-04' AS datetime), CAST('2024-03-04T00:00:00' AS datetime), CAST('20240304' AS datetime)
----
? | ? | ? | ? | ?
2024-04-03 | 2024-03-04 | 2024-04-03 00:00:00.000 | 2024-03-04 00:00:00.000 | 2024-03-04 00:00:00.000

SET DATEFORMAT ydm
SELECT TRY_CAST('24/03/04' AS date), CAST('24/03/04' AS datetime), CAST('2024-03-04' AS date), CONVERT(date, '2024-03-04Z', 101)
----
? | ? | ? | ?
NULL | 2024-04-03 00:00:00.000 | 2024-03-04 | 2024-03-04

SET LANGUAGE French
SELECT CAST('2 février 2024' AS date), CONVERT(varchar, CAST('20240802' AS date), 106), @@DATEFIRST
----
? | ? | ?
2024-02-02 | 02 août 2024 | 1
