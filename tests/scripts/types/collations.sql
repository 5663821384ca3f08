-- Source: recordings of SQL Server in mirek/bitsql; where those are silent, our reading of SQL Server.
CREATE TABLE words (v varchar(10), n nvarchar(10));
INSERT words SELECT w, w FROM (VALUES (N'ab'), (N'a-c'), (N'B'), (N'á'), (N'a'), (N'_'), (N'10'), (N'9')) AS v (w)
GO

-- Only the nvarchar order passes over hyphens. An index gives the same order as a sort.
SELECT STRING_AGG(v, ' ') WITHIN GROUP (ORDER BY v) FROM words; SELECT STRING_AGG(n, ' ') WITHIN GROUP (ORDER BY n) FROM words
----
?
_ 10 9 a á a-c ab B
?
_ 10 9 a á ab a-c B

CREATE INDEX by_v ON words (v); CREATE INDEX by_n ON words (n)
SELECT v FROM words WHERE v > 'A' AND v <= 'AB' ORDER BY v; SELECT n FROM words WHERE n > N'A' AND n <= N'AB' ORDER BY n
----
v
á
a-c
ab
n
á
ab

-- A varchar column takes the nvarchar order when it meets nvarchar, index or no index.
SELECT v FROM words WHERE v > N'ab' ORDER BY n
----
v
a-c
B

SELECT STRING_AGG(n, ' ') WITHIN GROUP (ORDER BY n COLLATE Latin1_General_BIN2) FROM words
----
?
10 9 B _ a a-c ab á

SELECT a, b, IIF(a = b, 1, 0) AS ci_as, IIF(a = b COLLATE Latin1_General_CS_AS, 1, 0) AS cs_as,
    IIF(a = b COLLATE Latin1_General_CI_AI, 1, 0) AS ci_ai, IIF(a = b COLLATE Latin1_General_100_BIN2, 1, 0) AS bin2
FROM (VALUES (N'a', N'A'), (N'a', N'a  '), (N'e', N'é'), (N'ß', N'ss'), (N'Ａ', N'A'), (N'あ', N'ア'), (N'😀', N'😁')) AS v (a, b)
----
a | b | ci_as | cs_as | ci_ai | bin2
a | A | 1 | 0 | 1 | 0
a | 'a  ' | 1 | 1 | 1 | 1
e | é | 0 | 0 | 1 | 0
ß | ss | 1 | 1 | 1 | 0
Ａ | A | 1 | 1 | 1 | 0
あ | ア | 1 | 1 | 1 | 0
😀 | 😁 | 1 | 1 | 1 | 0

SELECT COUNT(DISTINCT w), COUNT(DISTINCT w COLLATE Latin1_General_CS_AS), IIF('ß' = 'ss', 1, 0) FROM (VALUES ('a'), ('A'), ('a ')) AS v (w)
----
? | ? | ?
1 | 2 | 0

CREATE TABLE mixed (ci varchar(5), cs varchar(5) COLLATE Latin1_General_CS_AS); INSERT mixed VALUES ('a', 'A')
GO

SELECT IIF(ci = 'A', 1, 0), IIF(cs = 'a', 1, 0), IIF(ci = cs COLLATE DATABASE_DEFAULT, 1, 0) FROM mixed
----
? | ? | ?
1 | 0 | 1

SELECT 1 FROM mixed WHERE ci = cs
----
Msg 468, Level 16, State 9: Cannot resolve the collation conflict between "Latin1_General_CS_AS" and "SQL_Latin1_General_CP1_CI_AS" in the equal to operation.

SELECT 'a' COLLATE Nonsense
----
Msg 448, Level 16, State 1: Invalid collation 'Nonsense'.

SELECT 'a' COLLATE Japanese_CI_AS
----
Msg 40517, Level 16, State 1: Collation 'Japanese_CI_AS' is not supported in this version of HopSQL.

-- A UTF-8 varchar counts bytes, and is cut between characters.
CREATE TABLE utf (v varchar(5) COLLATE Latin1_General_100_CI_AS_SC_UTF8, c char(4) COLLATE Latin1_General_100_CI_AS_SC_UTF8); INSERT utf VALUES (N'😀a', N'é')
GO

SELECT v, LEN(v), DATALENGTH(v), CAST(v AS varbinary), LEFT(v, 1), CAST(v AS varchar(4)), c, v COLLATE Latin1_General_CI_AS FROM utf
----
v | ? | ? | ? | ? | ? | c | ?
😀a | 2 | 5 | 0xF09F988061 | 😀 | 😀 | 'é  ' | ??a

INSERT utf (v) VALUES (N'ééé')
----
Msg 2628, Level 16, State 1: String or binary data would be truncated in table 'test.dbo.utf', column 'v'. Truncated value: 'éé'.
Msg 3621, Level 0, State 0: The statement has been terminated.

SELECT s, p, IIF(s LIKE p ESCAPE '!', 1, 0) AS narrow, IIF(CAST(s AS nvarchar) LIKE p ESCAPE '!', 1, 0) AS wide FROM (VALUES
    ('abc', 'A_C'), ('abc ', 'abc'), ('abc', 'abc '), ('', '%'), ('abcbd', '%b_'), ('é', 'e'), ('é', '[a-f]'), ('g', '[^a-f]'), ('-', '[a-]'),
    ('5%', '5[%]'), ('5%', '5!%'), ('55', '5!%'), ('[', '[[]'), (']', ']'), ('[', '['), ('a', 'a!')
) AS v (s, p)
----
s | p | narrow | wide
abc | A_C | 1 | 1
'abc ' | abc | 1 | 0
abc | 'abc ' | 0 | 0
'' | % | 1 | 1
abcbd | %b_ | 1 | 1
é | e | 0 | 0
é | [a-f] | 1 | 1
g | [^a-f] | 1 | 1
- | [a-] | 1 | 1
5% | 5[%] | 1 | 1
5% | 5!% | 1 | 1
55 | 5!% | 0 | 0
[ | [[] | 1 | 1
] | ] | 1 | 1
[ | [ | 0 | 0
a | a! | 0 | 0

SELECT IIF('B' LIKE '[a-c]' COLLATE Latin1_General_CS_AS, 1, 0), IIF('B' LIKE '[a-c]' COLLATE Latin1_General_BIN2, 1, 0), IIF(N'😀' LIKE N'__', 1, 0)
----
? | ? | ?
1 | 0 | 1

SELECT 1 WHERE 'a' LIKE 'a' ESCAPE 'ab'
----
?
Msg 506, Level 16, State 1: The invalid escape character "ab" was specified in a LIKE predicate.

-- Text that takes on a UTF-8 collation loses nothing, though it needs more bytes.
DECLARE @t TABLE (v varchar(20) COLLATE Latin1_General_100_CI_AS_SC_UTF8); INSERT @t VALUES ('ééé'); SELECT v + 'ééé', REPLACE(v, 'ééé', 'x'), IIF(v = 'x', v, 'éééé') FROM @t WHERE v = 'ééé' AND v LIKE 'éé_'
----
? | ? | ?
éééééé | x | éééé

-- varchar takes its collation's code page.
DECLARE @t TABLE (v varchar(5) COLLATE Cyrillic_General_CI_AS); INSERT @t VALUES (N'Алло'), (N'é中')
SELECT CAST(v AS nvarchar(5)) AS n, CAST(v AS varbinary), ASCII(v), CAST(UPPER(v) AS nvarchar(5)), v COLLATE Greek_CI_AS FROM @t ORDER BY v
----
n | ? | ? | ? | ?
e? | 0x653F | 101 | E? | e?
Алло | 0xC0EBEBEE | 192 | АЛЛО | ????
