-- Source: our own choice: no rewrite raises an error on a row that the query excludes.
CREATE TABLE kind (id int CONSTRAINT pk_kind PRIMARY KEY, name varchar(10))
CREATE TABLE setting (kind int, value varchar(10))
INSERT kind VALUES (1, 'number'), (2, 'word')
INSERT setting VALUES (1, '2'), (1, '7'), (2, 'blue')
GO

SELECT value FROM setting s JOIN kind k ON k.id = s.kind AND k.name = 'number' WHERE CAST(value AS int) > 5
----

-- As a hash key and as a seek key.
SELECT other.name FROM setting s JOIN kind k ON k.id = s.kind AND k.name = 'number' JOIN kind other ON other.id = s.value OPTION (HASH JOIN)
----

SELECT other.name FROM setting s JOIN kind k ON k.id = s.kind AND k.name = 'number' JOIN kind other ON other.id = s.value OPTION (LOOP JOIN)
----

SELECT n FROM (SELECT CAST(value AS int) AS n FROM setting WHERE ISNUMERIC(value) = 1) numbers WHERE n > 5
----

SELECT CASE WHEN 1 = 0 THEN 1 / 0 ELSE 1 END AS one
----

-- Rows are computed in batches, but an error past the last row wanted is not raised.
SELECT TOP (2) CAST(value AS int) AS n FROM setting
----

-- Where nothing excludes the row, the error is raised, after the rows before it.
SELECT CAST(value AS int) AS n FROM setting
----

SELECT k.name FROM setting s JOIN kind k ON k.id = s.value OPTION (HASH JOIN)
----

SET SHOWPLAN_TEXT ON
GO

SELECT value FROM setting s JOIN kind k ON k.id = s.kind AND k.name = 'number' WHERE CAST(value AS int) > 5
----
