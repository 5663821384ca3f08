-- Source: our own choice: no rewrite raises an error on a row that the query excludes.
CREATE TABLE kind (id int CONSTRAINT pk_kind PRIMARY KEY, name varchar(10))
CREATE TABLE setting (kind int, value varchar(10))
INSERT kind VALUES (1, 'number'), (2, 'word')
INSERT setting VALUES (1, '2'), (1, '7'), (2, 'blue')
GO

SELECT value FROM setting s JOIN kind k ON k.id = s.kind AND k.name = 'number' WHERE CAST(value AS int) > 5
----
value
7

-- As a hash key and as a seek key.
SELECT other.name FROM setting s JOIN kind k ON k.id = s.kind AND k.name = 'number' JOIN kind other ON other.id = s.value OPTION (HASH JOIN)
----
name
word

SELECT other.name FROM setting s JOIN kind k ON k.id = s.kind AND k.name = 'number' JOIN kind other ON other.id = s.value OPTION (LOOP JOIN)
----
name
word

SELECT n FROM (SELECT CAST(value AS int) AS n FROM setting WHERE ISNUMERIC(value) = 1) numbers WHERE n > 5
----
n
7

SELECT CASE WHEN 1 = 0 THEN 1 / 0 ELSE 1 END AS one
----
one
1

-- Rows are computed in batches, but an error past the last row wanted is not raised.
SELECT TOP (2) CAST(value AS int) AS n FROM setting
----
n
2
7

-- Where nothing excludes the row, the error is raised, after the rows before it.
SELECT CAST(value AS int) AS n FROM setting
----
n
2
7
Msg 245, Level 16, State 1: Conversion failed when converting the varchar value 'blue' to data type int.

SELECT k.name FROM setting s JOIN kind k ON k.id = s.value OPTION (HASH JOIN)
----
name
word
Msg 245, Level 16, State 1: Conversion failed when converting the varchar value 'blue' to data type int.

SET SHOWPLAN_TEXT ON
GO

SELECT value FROM setting s JOIN kind k ON k.id = s.kind AND k.name = 'number' WHERE CAST(value AS int) > 5
----
StmtText
SELECT value FROM setting s JOIN kind k ON k.id = s.kind AND k.name = 'number' WHERE CAST(value AS int) > 5
StmtText
  |--Hash Match(Inner Join, HASH:([s].[kind])=([k].[id]), RESIDUAL:(CONVERT(int,[s].[value])>(5)))
       |--Table Scan(OBJECT:([test].[dbo].[setting] AS [s]), WHERE:(TENTATIVE(CONVERT(int,[s].[value])>(5))))
       |--Clustered Index Scan(OBJECT:([test].[dbo].[kind].[pk_kind] AS [k]), WHERE:([k].[name]='number'))
