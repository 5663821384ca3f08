-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
DECLARE @o datetimeoffset(4) = '2024-01-02 03:04:05.1267 +05:30'
SELECT style, TRY_CONVERT(varchar(40), CAST(@o AS datetime), style) AS [datetime], TRY_CONVERT(varchar(40), @o, style) AS [datetimeoffset],
    TRY_CONVERT(varchar(40), CAST(@o AS date), style) AS [date], TRY_CONVERT(varchar(40), CAST(@o AS time(4)), style) AS [time]
FROM (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9), (10), (11), (12), (13), (14), (15), (20), (21), (22), (23),
    (101), (107), (112), (126), (127), (131)) AS v (style)
----
style | datetime | datetimeoffset | date | time
0 | Jan  2 2024  3:04AM | Jan  2 2024  3:04AM +05:30 | Jan  2 2024 | 3:04AM
1 | 01/02/24 | 01/02/24 | 01/02/24 | NULL
2 | 24.01.02 | 24.01.02 | 24.01.02 | NULL
3 | 02/01/24 | 02/01/24 | 02/01/24 | NULL
4 | 02.01.24 | 02.01.24 | 02.01.24 | NULL
5 | 02-01-24 | 02-01-24 | 02-01-24 | NULL
6 | 02 Jan 24 | 02 Jan 24 | 02 Jan 24 | NULL
7 | Jan 02, 24 | Jan 02, 24 | Jan 02, 24 | NULL
8 | 03:04:05 | 03:04:05 +05:30 | NULL | 03:04:05
9 | Jan  2 2024  3:04:05:127AM | Jan  2 2024  3:04:05.1267AM +05:30 | Jan  2 2024 | 3:04:05.1267AM
10 | 01-02-24 | 01-02-24 | 01-02-24 | NULL
11 | 24/01/02 | 24/01/02 | 24/01/02 | NULL
12 | 240102 | 240102 | 240102 | NULL
13 | 02 Jan 2024 03:04:05:127 | 02 Jan 2024 03:04:05.1267 +05:30 | 02 Jan 2024 | 03:04:05.1267
14 | 03:04:05:127 | 03:04:05.1267 +05:30 | NULL | 03:04:05.1267
15 | NULL | NULL | NULL | NULL
20 | 2024-01-02 03:04:05 | 2024-01-02 03:04:05 +05:30 | 2024-01-02 | 03:04:05
21 | 2024-01-02 03:04:05.127 | 2024-01-02 03:04:05.1267 +05:30 | 2024-01-02 | 03:04:05.1267
22 | 01/02/24  3:04:05 AM | 01/02/24  3:04:05 AM +05:30 | 01/02/24 |  3:04:05 AM
23 | 2024-01-02 | 2024-01-02 | 2024-01-02 | NULL
101 | 01/02/2024 | 01/02/2024 | 01/02/2024 | NULL
107 | Jan 02, 2024 | Jan 02, 2024 | Jan 02, 2024 | NULL
112 | 20240102 | 20240102 | 20240102 | NULL
126 | 2024-01-02T03:04:05.127 | 2024-01-02T03:04:05.1267+05:30 | 2024-01-02 | 03:04:05.1267
127 | 2024-01-02T03:04:05.127 | 2024-01-01T21:34:05.1267Z | 2024-01-02 | 03:04:05.1267
131 | 21/06/1445  3:04:05:127AM | 21/06/1445  3:04:05.1267AM +05:30 | 21/06/1445 |  3:04:05.1267AM

SELECT CAST(CAST('2024-01-02 15:04' AS datetime) AS varchar), CAST(CAST('2024-01-02 15:04' AS datetime2(2)) AS varchar), CONVERT(varchar, CAST('2024-01-02' AS datetime), 126), CONVERT(char(7), CAST('2024-01-02' AS date), 120)
----
? | ? | ? | ?
Jan  2 2024  3:04PM | 2024-01-02 15:04:00.00 | 2024-01-02T00:00:00 | 2024-01

SELECT CONVERT(varchar, GETDATE(), 15)
----
?
Msg 281, Level 16, State 1: 15 is not a valid style number when converting from datetime to a character string.

SELECT CONVERT(varchar, CAST('10:00' AS time), 101)
----
?
Msg 8114, Level 16, State 5: Error converting data type time to varchar.

SELECT CONVERT(date, '02/01/2024', 103), CONVERT(date, '02.01.24', 4), CONVERT(datetime, '2024-31-12', 103), CONVERT(date, '20/06/1445', 131)
----
? | ? | ? | ?
2024-01-02 | 2024-01-02 | 2024-12-31 00:00:00.000 | 2024-01-01

SELECT TRY_CONVERT(date, '02/01/24', 103), TRY_CONVERT(date, '02/01/2024', 3), TRY_CONVERT(date, '2024/12/31', 101)
----
? | ? | ?
NULL | NULL | NULL

SELECT CONVERT(date, '2024-01-02', 112)
----
?
Msg 9807, Level 16, State 0: The input character string does not follow style 112, either change the input character string or use a different style.

SELECT CONVERT(datetime2, N'2024-01-02', 99)
----
?
Msg 9809, Level 16, State 1: The style 99 is not supported for conversions from nvarchar to datetime2.
