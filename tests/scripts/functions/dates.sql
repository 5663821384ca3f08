-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
CREATE TABLE t (at datetimeoffset); INSERT t VALUES ('2007-10-30 12:15:32.1234567 +05:10')
GO

SELECT YEAR(at), DATEPART(qq, at), MONTH(at), DATEPART(dy, at), DAY(at), DATEPART(wk, at), DATEPART(dw, at), DATEPART(isowk, at) FROM t
----
? | ? | ? | ? | ? | ? | ? | ?
2007 | 4 | 10 | 303 | 30 | 44 | 3 | 44

SELECT DATEPART(hh, at), DATEPART(n, at), DATEPART(s, at), DATEPART(ms, at), DATEPART(mcs, at), DATEPART(ns, at), DATEPART(tz, at) FROM t
----
? | ? | ? | ? | ? | ? | ?
12 | 15 | 32 | 123 | 123456 | 123456700 | 310

-- @types
SELECT DATENAME(month, at), DATENAME(weekday, at), DATENAME(tz, at), YEAR(0), DATEPART(ms, CAST('00:00:00.007' AS datetime)) FROM t
----
? nvarchar(30) | ? nvarchar(30) | ? nvarchar(30) | ? int | ? int
October | Tuesday | +05:10 | 1900 | 7

SELECT DATEPART(wk, '2007-04-21'), DATEPART(dw, '2007-04-21'), DATEPART(isowk, '2021-01-03'), DATEPART(wk, '2000-12-31')
SET DATEFIRST 6; SELECT DATEPART(wk, '2007-04-21'), DATEPART(dw, '2007-04-21'); SET DATEFIRST 7
----
? | ? | ? | ?
16 | 7 | 53 | 54
? | ?
17 | 1

SELECT DATEPART(hour, CAST('2024-01-02' AS date))
----
Msg 9810, Level 16, State 2: The datepart hour is not supported by date function datepart for data type date.

SELECT DATEPART(fortnight, GETDATE())
----
Msg 155, Level 15, State 1: 'fortnight' is not a recognized datepart option.

-- @types
SELECT DATEADD(month, 1, '2024-01-31'), DATEADD(year, 1, CAST('2024-02-29' AS date)), DATEADD(day, 1.9, 0), DATEADD(hour, 25, CAST('23:30' AS time(0))), DATEADD(ns, 150, at) FROM t
----
? datetime | ? date | ? datetime | ? time(0) | ? datetimeoffset(7)
2024-02-29 00:00:00.000 | 2025-02-28 | 1900-01-02 00:00:00.000 | 00:30:00 | 2007-10-30 12:15:32.1234569 +05:10

SELECT DATEADD(ms, 1, CAST('00:00:00.997' AS datetime)), DATEADD(ms, 2, CAST('00:00:00.997' AS datetime)), DATEADD(s, 29, CAST(0 AS smalldatetime)), DATEADD(s, 30, CAST(0 AS smalldatetime))
----
? | ? | ? | ?
1900-01-01 00:00:00.997 | 1900-01-01 00:00:01.000 | 1900-01-01 00:00:00 | 1900-01-01 00:01:00

SELECT DATEADD(year, 8000, GETDATE())
----
?
Msg 517, Level 16, State 1: Adding a value to a 'datetime' column caused an overflow.

SELECT DATEADD(mcs, 1, GETDATE())
----
Msg 9810, Level 16, State 0: The datepart microsecond is not supported by date function dateadd for data type datetime.

-- DATEDIFF counts the boundaries crossed.
DECLARE @a datetime2 = '2005-12-31 23:59:59.9999999', @b datetime2 = '2006-01-01'
SELECT DATEDIFF(yy, @a, @b), DATEDIFF(q, @a, @b), DATEDIFF(m, @a, @b), DATEDIFF(wk, @a, @b), DATEDIFF(d, @b, @a), DATEDIFF(ms, @a, @b), DATEDIFF(ns, @a, @b)
----
? | ? | ? | ? | ? | ? | ?
1 | 1 | 1 | 1 | -1 | 1 | 100

SELECT DATEDIFF(day, 0, '2024-01-31'), DATEDIFF(hour, '2024-01-01 10:00 +02:00', '2024-01-01 10:00 +00:00'), DATEDIFF_BIG(ms, '1970-01-01', '2024-01-01')
----
? | ? | ?
45320 | 2 | 1704067200000

SELECT DATEDIFF(ms, '1970-01-01', '2024-01-01')
----
?
Msg 535, Level 16, State 0: The datediff function resulted in an overflow. The number of dateparts separating two date/time instances is too large. Try to use datediff with a less precise datepart.

DECLARE @d datetime2(4) = '2021-12-08 11:30:15.1234'
SELECT DATETRUNC(year, @d), DATETRUNC(quarter, @d), DATETRUNC(week, @d), DATETRUNC(iso_week, @d), DATETRUNC(hour, @d), DATETRUNC(millisecond, @d)
----
? | ? | ? | ? | ? | ?
2021-01-01 00:00:00.0000 | 2021-10-01 00:00:00.0000 | 2021-12-05 00:00:00.0000 | 2021-12-06 00:00:00.0000 | 2021-12-08 11:00:00.0000 | 2021-12-08 11:30:15.1230

DECLARE @d date = '2020-04-15', @origin date = '2024-01-31'
SELECT DATE_BUCKET(week, 1, @d), DATE_BUCKET(week, 3, @d), DATE_BUCKET(month, 1, CAST('2024-02-28' AS date), @origin), DATE_BUCKET(minute, 15, CAST('10:44' AS time(0)))
----
? | ? | ? | ?
2020-04-13 | 2020-04-13 | 2024-01-31 | 10:30:00

SELECT DATE_BUCKET(day, 0, GETDATE())
----
?
Msg 9834, Level 16, State 1: Invalid bucket width value passed to date_bucket function. Only positive values are allowed.

SELECT EOMONTH('2024-02-10'), EOMONTH('2024-01-31', -2), EOMONTH('2024-02-10', NULL), ISDATE('2024-02-30'), ISDATE(20240229), ISDATE(''), ISDATE(NULL)
----
? | ? | ? | ? | ? | ? | ?
2024-02-29 | 2023-11-30 | 2024-02-29 | 0 | 1 | 0 | 0

-- @nullable
SELECT DATEFROMPARTS(2010, 12, 31), TIMEFROMPARTS(14, 23, 44, 50, 2), SMALLDATETIMEFROMPARTS(2010, 12, 31, 23, 59), DATETIMEFROMPARTS(2010, 12, 31, 23, 59, 59, 999)
----
? date not null | ? time(2) not null | ? smalldatetime not null | ? datetime not null
2010-12-31 | 14:23:44.50 | 2010-12-31 23:59:00 | 2011-01-01 00:00:00.000

-- @nullable
SELECT DATETIME2FROMPARTS(2011, 8, 15, 14, 23, 44, 5, 1), DATETIMEOFFSETFROMPARTS(2010, 12, 31, 14, 23, 23, 0, -12, -30, 0), DATEFROMPARTS(2010, NULL, 1)
----
? datetime2(1) not null | ? datetimeoffset(0) not null | ? date null
2011-08-15 14:23:44.5 | 2010-12-31 14:23:23 -12:30 | NULL

SELECT DATEFROMPARTS(2023, 2, 29)
----
?
Msg 289, Level 16, State 1: Cannot construct data type date, some of the arguments have values which are not valid.

SELECT SWITCHOFFSET(at, '-08:00'), SWITCHOFFSET(at, 60), TODATETIMEOFFSET(CAST('2024-01-02' AS datetime2(0)), '+13:00') FROM t
----
? | ? | ?
2007-10-29 23:05:32.1234567 -08:00 | 2007-10-30 08:05:32.1234567 +01:00 | 2024-01-02 00:00:00 +13:00

-- The clock stands still within a statement.
SELECT IIF(SYSDATETIMEOFFSET() = SYSUTCDATETIME(), 'same', 'not'), IIF(CURRENT_TIMESTAMP = GETDATE(), 'same', 'not'), DATEDIFF(minute, GETUTCDATE(), GETUTCDATE())
----
? | ? | ?
same | same | 0

-- A skipped hour moves forward; a repeated one is read as the first.
SELECT CAST(s AS datetime2(0)) AT TIME ZONE 'Central European Standard Time'
FROM (VALUES ('2022-03-27 01:01'), ('2022-03-27 02:01'), ('2022-10-30 02:01'), ('2022-10-30 03:01'), ('1800-01-01'), ('9999-07-01')) AS v (s)
----
?
2022-03-27 01:01:00 +01:00
2022-03-27 03:01:00 +02:00
2022-10-30 02:01:00 +02:00
2022-10-30 03:01:00 +01:00
1800-01-01 00:00:00 +01:00
9999-07-01 00:00:00 +02:00

-- @types
SELECT at AT TIME ZONE 'pacific standard time', CAST('2024-07-01' AS datetime) AT TIME ZONE 'UTC' AT TIME ZONE 'India Standard Time' FROM t
----
? datetimeoffset(7) | ? datetimeoffset(3)
2007-10-30 00:05:32.1234567 -07:00 | 2024-07-01 05:30:00.000 +05:30

SELECT GETDATE() AT TIME ZONE 'Europe/Paris'
----
?
Msg 9820, Level 16, State 1: The time zone parameter 'Europe/Paris' provided to AT TIME ZONE clause is invalid.

SELECT '2024-01-01' AT TIME ZONE 'UTC'
----
Msg 8116, Level 16, State 1: Argument data type varchar is invalid for argument 1 of AT TIME ZONE function.
