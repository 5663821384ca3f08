-- Source: the documentation of CREATE TRIGGER, of the inserted and deleted tables, and of MERGE.
CREATE TABLE t (id int IDENTITY PRIMARY KEY, a int NOT NULL, b int, doubled AS a * 2)
CREATE TABLE child (id int REFERENCES t ON DELETE CASCADE)
GO

CREATE TRIGGER after_t ON t AFTER INSERT, UPDATE, DELETE AS
PRINT CONCAT('t: ', @@ROWCOUNT, ' rows', IIF(UPDATE(a), ', a', ''), IIF(UPDATE(b), ', b', ''))
IF EXISTS (SELECT * FROM inserted UNION ALL SELECT * FROM deleted)
    SELECT d.doubled AS old, i.doubled AS new FROM deleted d FULL JOIN inserted i ON i.id = d.id ORDER BY 1, 2
GO

CREATE TRIGGER after_child ON child AFTER DELETE AS PRINT CONCAT('child: ', @@ROWCOUNT)
GO

INSERT t (a) VALUES (1), (2)
UPDATE t SET a = 5 WHERE id = 1
UPDATE t SET b = 1 WHERE id = 9
----
Print: t: 2 rows, a, b
old | new
NULL | 2
NULL | 4
Print: t: 1 rows, a
old | new
2 | 10
Print: t: 0 rows, b

-- The triggers of a cascade fire first, and only if it reached a row.
INSERT child VALUES (1), (1)
DELETE t WHERE id = 1
DELETE t WHERE id = 9
----
Print: child: 2
Print: t: 1 rows
old | new
10 | NULL
Print: t: 0 rows

-- MERGE fires once for each of its actions, with the count of all.
MERGE t USING (VALUES (2), (7)) s (id) ON s.id = t.id
WHEN MATCHED THEN UPDATE SET b = 0 WHEN NOT MATCHED THEN INSERT (a) VALUES (7);
----
Print: t: 2 rows, a, b
old | new
NULL | 14
Print: t: 2 rows, b
old | new
4 | 4

-- A constraint fails before the trigger runs.
INSERT t (a) VALUES (NULL)
----
Msg 515, Level 16, State 2: Cannot insert the value NULL into column 'a', table 'test.dbo.t'; column does not allow nulls. INSERT fails.
Msg 3621, Level 0, State 0: The statement has been terminated.

DROP TRIGGER after_t
GO

-- INSTEAD OF runs before constraints, sees no identity, and does not fire itself.
CREATE TRIGGER instead_t ON t INSTEAD OF INSERT AS
SELECT * FROM inserted
INSERT t (a, b) SELECT ISNULL(a, 0), b FROM inserted
GO

INSERT t (b) VALUES (3); SELECT a, b FROM t WHERE b = 3
----
id | a | b | doubled
0 | NULL | 3 | NULL
a | b
0 | 3

MERGE t USING (VALUES (2)) s (id) ON s.id = t.id WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT (a) VALUES (7);
----
Msg 5316, Level 16, State 1: The target 't' of the MERGE statement has an INSTEAD OF trigger on some, but not all, of the actions specified in the MERGE statement. In a MERGE statement, if any action has an enabled INSTEAD OF trigger on the target, then all actions must have enabled INSTEAD OF triggers.

-- It makes any view writable.
CREATE VIEW totals AS SELECT b, SUM(a) AS total FROM t GROUP BY b
GO

CREATE TRIGGER instead_totals ON totals INSTEAD OF INSERT, UPDATE, DELETE AS
SELECT 'old' AS side, * FROM deleted UNION ALL SELECT 'new', * FROM inserted
GO

INSERT totals (total) VALUES (4)
UPDATE totals SET total += 1 WHERE b = 0
DELETE x FROM totals x JOIN t ON t.b = x.b WHERE t.b = 3
----
side | b | total
new | NULL | 4
side | b | total
old | 0 | 2
new | 0 | 3
side | b | total
old | 3 | 0

CREATE TRIGGER bad ON child AFTER INSERT AS DELETE inserted
----
Msg 286, Level 16, State 1: The logical tables INSERTED and DELETED cannot be updated.
