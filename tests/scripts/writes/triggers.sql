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

-- The triggers of a cascade fire first, and only if it reached a row.
INSERT child VALUES (1), (1)
DELETE t WHERE id = 1
DELETE t WHERE id = 9
----

-- MERGE fires once for each of its actions, with the count of all.
MERGE t USING (VALUES (2), (7)) s (id) ON s.id = t.id
WHEN MATCHED THEN UPDATE SET b = 0 WHEN NOT MATCHED THEN INSERT (a) VALUES (7);
----

-- A constraint fails before the trigger runs.
INSERT t (a) VALUES (NULL)
----

DROP TRIGGER after_t
GO

-- INSTEAD OF runs before constraints, sees no identity, and does not fire itself.
CREATE TRIGGER instead_t ON t INSTEAD OF INSERT AS
SELECT * FROM inserted
INSERT t (a, b) SELECT ISNULL(a, 0), b FROM inserted
GO

INSERT t (b) VALUES (3); SELECT a, b FROM t WHERE b = 3
----

MERGE t USING (VALUES (2)) s (id) ON s.id = t.id WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT (a) VALUES (7);
----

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

CREATE TRIGGER bad ON child AFTER INSERT AS DELETE inserted
GO

INSERT child VALUES (2)
----
