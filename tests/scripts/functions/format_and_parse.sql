-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
SELECT f, FORMAT(-1234.5678, f), FORMAT(1234, f), FORMAT(0.00001234e0, f) FROM (VALUES
    ('C'), ('D6'), ('E2'), ('F1'), ('G'), ('G3'), ('N'), ('P1'), ('R'), ('x'), ('Q'),
    ('#,##0.00'), ('000000'), ('#.##'), ('0.0;(0.0);zero'), ('#,##0,K'), ('0.0%'), ('0.00E+00'), ('##-##'), ('\#0'' units''')
) AS v (f)
----
f | ? | ? | ?
C | ($1,234.57) | $1,234.00 | $0.00
D6 | NULL | 001234 | NULL
E2 | -1.23E+003 | 1.23E+003 | 1.23E-005
F1 | -1234.6 | 1234.0 | 0.0
G | -1234.5678 | 1234 | 1.234E-05
G3 | -1.23E+03 | 1.23E+03 | 1.23E-05
N | -1,234.57 | 1,234.00 | 0.00
P1 | -123,456.8% | 123,400.0% | 0.0%
R | NULL | NULL | 1.234E-05
x | NULL | 4d2 | NULL
Q | NULL | NULL | NULL
#,##0.00 | -1,234.57 | 1,234.00 | 0.00
000000 | -001235 | 001234 | 000000
#.## | -1234.57 | 1234 | ''
0.0;(0.0);zero | (1234.6) | 1234.0 | zero
#,##0,K | -1K | 1K | 0K
0.0% | -123456.8% | 123400.0% | 0.0%
0.00E+00 | -1.23E+03 | 1.23E+03 | 1.23E-05
##-## | -12-35 | 12-34 | -
\#0' units' | -#1235 units | #1234 units | #0 units

SELECT c, FORMAT(-1234.5, 'C', c), FORMAT(d, 'd', c), FORMAT(d, 'D', c), FORMAT(d, 't', c)
FROM (VALUES ('en-US'), ('en-GB'), ('de-DE'), ('nl_NL'), ('pt-BR'), ('ja-JP'), ('zh-CN'), ('iv')) AS v (c), (SELECT CAST('2024-03-05 14:07' AS datetime2)) AS t (d)
----
c | ? | ? | ? | ?
en-US | ($1,234.50) | 3/5/2024 | Tuesday, March 5, 2024 | 2:07 PM
en-GB | -£1,234.50 | 05/03/2024 | 05 March 2024 | 14:07
de-DE | -1.234,50 € | 05.03.2024 | Dienstag, 5. März 2024 | 14:07
nl_NL | € -1.234,50 | 5-3-2024 | dinsdag 5 maart 2024 | 14:07
pt-BR | -R$ 1.234,50 | 05/03/2024 | terça-feira, 5 de março de 2024 | 14:07
ja-JP | -¥1,235 | 2024/03/05 | 2024年3月5日 | 14:07
zh-CN | ¥-1,234.50 | 2024/3/5 | 2024年3月5日 | 14:07
iv | (¤1,234.50) | 03/05/2024 | Tuesday, 05 March 2024 | 14:07

SELECT f, FORMAT(CAST('2024-03-05 14:07:09.12 +05:30' AS datetimeoffset), f), FORMAT(CAST('14:07:09.12' AS time), f) FROM (VALUES
    ('G'), ('o'), ('R'), ('s'), ('u'), ('c'), ('K'), ('%h'), ('yyyy-MM-dd HH:mm:ss.fff zzz'), ('ddd d MMM yy h tt'), ('hh\:mm'), ('ss\.FFFF')
) AS v (f)
----
f | ? | ?
G | 3/5/2024 2:07:09 PM | 0:14:07:09.1200000
o | 2024-03-05T14:07:09.1200000+05:30 | NULL
R | Tue, 05 Mar 2024 08:37:09 GMT | NULL
s | 2024-03-05T14:07:09 | NULL
u | 2024-03-05 08:37:09Z | NULL
c | NULL | 14:07:09.1200000
K | NULL | NULL
%h | 2 | 14
yyyy-MM-dd HH:mm:ss.fff zzz | 2024-03-05 14:07:09.120 +05:30 | NULL
ddd d MMM yy h tt | Tue 5 Mar 24 2 PM | NULL
hh\:mm | 02:07 | 14:07
ss\.FFFF | 09.12 | 09.12

-- @types
SELECT FORMAT($2, 'G'), FORMAT(-0.001, 'N2'), FORMAT(123456789012345678901e0, 'G'), FORMAT(CAST(-1 AS smallint), 'X'), FORMAT(CAST(NULL AS int), 'N')
----
? nvarchar(4000) | ? nvarchar(4000) | ? nvarchar(4000) | ? nvarchar(4000) | ? nvarchar(4000)
2.0000 | 0.00 | 1.23456789012346E+20 | FFFF | NULL

SELECT FORMAT('1', 'N')
----
Msg 8116, Level 16, State 1: Argument data type varchar is invalid for argument 1 of format function.

SELECT FORMAT(1, 'N', 'Klingon')
----
?
Msg 9818, Level 16, State 1: The culture parameter 'Klingon' provided in the function call is not supported.

SELECT FORMAT(1, 'N', 'th-TH')
----
?
Msg 40517, Level 16, State 1: Culture 'th-TH' is not supported in this version of HopSQL.

SELECT PARSE('1,234' AS int), PARSE('12.0-' AS int), PARSE('1.234,56' AS decimal(6,1) USING 'de-DE'), PARSE(N'€345,98' AS money USING 'de-DE'), PARSE('($5)' AS money), PARSE('1e3' AS float)
----
? | ? | ? | ? | ? | ?
1234 | -12 | 1234.6 | 345.9800 | -5.0000 | 1000.0

SELECT PARSE('Monday, 13 December 2010' AS date), PARSE('01/02/2010' AS date USING 'en-GB'), PARSE('2. Januar 2024' AS date USING 'de-DE'), PARSE('23 de novembro de 2009' AS date USING 'pt-BR')
----
? | ? | ? | ?
2010-12-13 | 2010-02-01 | 2024-01-02 | 2009-11-23

SELECT PARSE('1/2/24 3:04 PM' AS datetime), PARSE('2024-01-02T03:04:05.5-08:00' AS datetimeoffset(1))
----
? | ?
2024-01-02 15:04:00.000 | 2024-01-02 03:04:05.5 -08:00

SELECT TRY_PARSE('1.5' AS int), TRY_PARSE('256' AS tinyint), TRY_PARSE('' AS int), TRY_PARSE('Tuesday, 13 December 2010' AS date), TRY_PARSE('Jabberwokkie' AS datetime2)
----
? | ? | ? | ? | ?
NULL | NULL | NULL | NULL | NULL

SELECT PARSE('x' AS decimal(5,2) USING 'en-US')
----
?
Msg 9819, Level 16, State 1: Error converting string value 'x' into data type numeric using culture 'en-US'.

SELECT PARSE('x' AS varchar(5))
----
Msg 10761, Level 16, State 2: Invalid data type varchar in function PARSE.
