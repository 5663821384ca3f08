-- Source: the documentation of MERGE; 8672 and its reach as recorded in mirek/bitsql (dml/merge-repeated-match).
CREATE TABLE t (id int IDENTITY, k int PRIMARY KEY, v int DEFAULT -1)
CREATE TABLE s (k int, v int)
INSERT t (k, v) VALUES (1, 10), (2, 20), (3, 30), (4, 40), (5, 50)
INSERT s VALUES (1, 11), (2, 0), (6, 60), (7, NULL)
GO

-- @unordered
MERGE t USING s ON t.k = s.k
WHEN MATCHED AND s.v = 0 THEN DELETE
WHEN MATCHED THEN UPDATE SET v += s.v
WHEN NOT MATCHED AND s.v IS NOT NULL THEN INSERT (k, v) VALUES (k, v)
WHEN NOT MATCHED BY SOURCE AND t.k = 3 THEN UPDATE SET v = DEFAULT
WHEN NOT MATCHED BY SOURCE AND t.k = 4 THEN DELETE
OUTPUT $action, deleted.k AS old, inserted.k AS new, inserted.v, s.v AS given;
----

SELECT * FROM t
----

-- As Entity Framework Core inserts a batch.
-- @nullable
MERGE t USING (VALUES (8, 0), (9, 1)) AS i (k, position) ON 1 = 0
WHEN NOT MATCHED THEN INSERT (k) VALUES (i.k)
OUTPUT inserted.id, i.position;
----

-- @counts
MERGE TOP (1) INTO t AS x USING (SELECT 1 AS n) one ON x.k > 7
WHEN MATCHED THEN UPDATE SET x.v = (SELECT COUNT(*) FROM s WHERE s.k < x.k);
MERGE t USING (VALUES (9), (9)) AS twice (k) ON t.k = twice.k WHEN MATCHED THEN DELETE;
SELECT k, v FROM t WHERE k > 7
----

MERGE t USING (VALUES (1), (1)) AS twice (k) ON t.k = twice.k WHEN MATCHED THEN UPDATE SET v = 0;
SELECT 'not reached'
----

MERGE t USING (VALUES (20), (20)) AS twice (k) ON t.k = twice.k WHEN NOT MATCHED THEN INSERT (k) VALUES (k);
----

MERGE t USING s ON t.k = s.k WHEN NOT MATCHED THEN INSERT (k) VALUES (t.k);
----

-- A CTE as the target confines NOT MATCHED BY SOURCE.
WITH low AS (SELECT * FROM t WHERE k < 5)
MERGE low USING s ON low.k = s.k WHEN NOT MATCHED BY SOURCE THEN DELETE;
SELECT k FROM t
----

DECLARE @v TABLE (k int, n int)
DECLARE @round int = 0
WHILE @round < 2 BEGIN
    MERGE @v v USING (SELECT 1 AS k) s ON v.k = s.k
    WHEN MATCHED THEN UPDATE SET n += 1 WHEN NOT MATCHED THEN INSERT VALUES (s.k, 1);
    SET @round += 1
END
SELECT * FROM @v
----
