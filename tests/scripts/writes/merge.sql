-- Source: the documentation of MERGE; 8672 and its reach as recorded in mirek/bitsql (dml/merge-repeated-match).
CREATE TABLE t (id int IDENTITY, k int CONSTRAINT pk PRIMARY KEY, v int DEFAULT -1)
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
$action | old | new | v | given
DELETE | 2 | NULL | NULL | 0
DELETE | 4 | NULL | NULL | NULL
INSERT | NULL | 6 | 60 | 60
UPDATE | 1 | 1 | 21 | 11
UPDATE | 3 | 3 | -1 | NULL

SELECT * FROM t
----
id | k | v
1 | 1 | 21
3 | 3 | -1
5 | 5 | 50
6 | 6 | 60

-- As Entity Framework Core inserts a batch.
-- @nullable
MERGE t USING (VALUES (8, 0), (9, 1)) AS i (k, position) ON 1 = 0
WHEN NOT MATCHED THEN INSERT (k) VALUES (i.k)
OUTPUT inserted.id, position;
----
id int not null | position int not null
7 | 0
8 | 1

-- @counts
MERGE TOP (1) INTO t AS x USING (SELECT 1 AS n) one ON x.k > 7
WHEN MATCHED THEN UPDATE SET x.v = (SELECT COUNT(*) FROM s WHERE s.k < x.k);
MERGE t USING (VALUES (9), (9)) AS twice (k) ON t.k = twice.k WHEN MATCHED THEN DELETE;
SELECT k, v FROM t WHERE k > 7
----
(1 affected)
(1 affected)
k | v
8 | 4
(1 affected)

MERGE t USING (VALUES (1), (1)) AS twice (k) ON t.k = twice.k WHEN MATCHED THEN UPDATE SET v = 0;
SELECT 'not reached'
----
Msg 8672, Level 16, State 1: The MERGE statement attempted to UPDATE or DELETE the same row more than once. This happens when a target row matches more than one source row. A MERGE statement cannot UPDATE/DELETE the same row of the target table multiple times. Refine the ON clause to ensure a target row matches at most one source row, or use the GROUP BY clause to group the source rows.

MERGE t USING (VALUES (20), (20)) AS twice (k) ON t.k = twice.k WHEN NOT MATCHED THEN INSERT (k) VALUES (k);
----
Msg 2627, Level 14, State 1: Violation of PRIMARY KEY constraint 'pk'. Cannot insert duplicate key in object 'dbo.t'. The duplicate key value is (20).
Msg 3621, Level 0, State 0: The statement has been terminated.

MERGE t USING s ON t.k = s.k WHEN NOT MATCHED THEN INSERT (k) VALUES (t.k);
----
Msg 4104, Level 16, State 1: The multi-part identifier "t.k" could not be bound.

-- A CTE as the target confines NOT MATCHED BY SOURCE.
WITH low AS (SELECT * FROM t WHERE k < 5)
MERGE low USING s ON low.k = s.k WHEN NOT MATCHED BY SOURCE THEN DELETE;
SELECT k FROM t
----
k
1
5
6
8

DECLARE @v TABLE (k int, n int)
DECLARE @round int = 0
WHILE @round < 2 BEGIN
    MERGE @v v USING (SELECT 1 AS k) s ON v.k = s.k
    WHEN MATCHED THEN UPDATE SET n += 1 WHEN NOT MATCHED THEN INSERT VALUES (s.k, 1);
    SET @round += 1
END
SELECT * FROM @v
----
k | n
1 | 2
