-- Source: the documentation of CREATE, ALTER and DROP INDEX and of statistics; the states of 1088, 1913, 3701 and 3723 are
-- recorded from the real server (mirek/bitsql).
CREATE TABLE t (id int NOT NULL CONSTRAINT pk PRIMARY KEY, a int, b int, body text, now AS GETDATE(), next AS a + 1);
INSERT t (id, a, b) VALUES (1, 1, NULL), (2, 1, NULL), (3, 2, 5); CREATE INDEX ix ON t (a)
GO

CREATE INDEX ix ON dbo.nosuch (a)
----
Msg 1088, Level 16, State 12: Cannot find the object "dbo.nosuch" because it does not exist or you do not have permissions.

CREATE INDEX ix ON t (b)
----
Msg 1913, Level 16, State 1: The operation failed because an index or statistics with name 'ix' already exists on table 't'.

CREATE INDEX other ON t (nosuch)
----
Msg 1911, Level 16, State 1: Column name 'nosuch' does not exist in the target table or view.

CREATE INDEX other ON t (body)
----
Msg 1919, Level 16, State 1: Column 'body' in table 't' is of a type that is invalid for use as a key column in an index.

CREATE INDEX other ON t (a) INCLUDE (body)
----
Msg 1999, Level 16, State 1: Column 'body' in table 't' is of a type that is invalid for use as included column in an index.

CREATE INDEX other ON t (a) INCLUDE (a)
----
Msg 1909, Level 16, State 2: Cannot use duplicate column names in index. Column name 'a' listed more than once.

CREATE INDEX other ON t (now)
----
Msg 2729, Level 16, State 1: Column 'now' in table 't' cannot be used in an index or statistics or as a partition key because it is non-deterministic.

CREATE CLUSTERED INDEX other ON t (a)
----
Msg 1902, Level 16, State 3: Cannot create more than one clustered index on table 't'. Drop the existing clustered index 'pk' before creating another.

CREATE INDEX other ON t (a) WHERE a = 1 OR b = 1
----
Msg 10735, Level 15, State 1: Incorrect WHERE clause for filtered index 'other' on table 't'.

CREATE INDEX other ON t (a) WHERE next > 1
----
Msg 10609, Level 16, State 1: Filtered index 'other' cannot be created on table 't' because the column 'next' in the filter expression is a computed column. Rewrite the filter expression so that it does not include this column.

CREATE INDEX other ON t (a) WITH (IGNORE_DUP_KEY = ON)
----
Msg 1916, Level 16, State 4: CREATE INDEX options nonunique and ignore_dup_key are mutually exclusive.

CREATE INDEX other ON t (a) WITH (FILLFACTOR = 101)
----
Msg 129, Level 15, State 1: Fillfactor 101 is not a valid percentage; fillfactor must be between 1 and 100.

CREATE UNIQUE INDEX other ON t (a)
----
Msg 1505, Level 16, State 1: The CREATE UNIQUE INDEX statement terminated because a duplicate key was found for the object name 'dbo.t' and the index name 'other'. The duplicate key value is (1).
Msg 3621, Level 0, State 0: The statement has been terminated.

CREATE UNIQUE INDEX other ON t (b)
----
Msg 1505, Level 16, State 1: The CREATE UNIQUE INDEX statement terminated because a duplicate key was found for the object name 'dbo.t' and the index name 'other'. The duplicate key value is (<NULL>).
Msg 3621, Level 0, State 0: The statement has been terminated.

CREATE UNIQUE INDEX ux ON t (b) WHERE b IS NOT NULL WITH (FILLFACTOR = 80, ONLINE = ON) ON [PRIMARY]; CREATE INDEX ix_next ON t (next)
GO

SELECT id FROM t WHERE next = 3
----
id
3

INSERT t (id, b) VALUES (4, 5)
----
Msg 2601, Level 14, State 1: Cannot insert duplicate key row in object 'dbo.t' with unique index 'ux'. The duplicate key value is (5).
Msg 3621, Level 0, State 0: The statement has been terminated.

-- A disabled index is not enforced, and a rebuild finds what got in meanwhile.
ALTER INDEX ux ON t DISABLE; INSERT t (id, b) VALUES (4, 5)
GO

ALTER INDEX ux ON t REORGANIZE
----
Msg 1973, Level 16, State 1: Cannot perform the specified operation on disabled index 'ux' on table 't'.

ALTER INDEX ALL ON t REBUILD
----
Msg 1505, Level 16, State 1: The CREATE UNIQUE INDEX statement terminated because a duplicate key was found for the object name 'dbo.t' and the index name 'ux'. The duplicate key value is (5).
Msg 3621, Level 0, State 0: The statement has been terminated.

DELETE t WHERE id = 4; ALTER INDEX ALL ON t REBUILD; INSERT t (id, b) VALUES (4, 5)
----
Msg 2601, Level 14, State 1: Cannot insert duplicate key row in object 'dbo.t' with unique index 'ux'. The duplicate key value is (5).
Msg 3621, Level 0, State 0: The statement has been terminated.

ALTER INDEX nosuch ON t REBUILD
----
Msg 2727, Level 11, State 1: Cannot find index 'nosuch'.

ALTER INDEX pk ON t DISABLE
----
Msg 40517, Level 16, State 1: Disabling a clustered index is not supported in this version of HopSQL.

CREATE INDEX ix ON t (b DESC, a) WITH (DROP_EXISTING = ON); SELECT id FROM t WITH (INDEX (ix)) WHERE b = 5
----
id
3

CREATE INDEX other ON t (a) WITH (DROP_EXISTING = ON)
----
Msg 7999, Level 16, State 9: Could not find any index named 'other' for table 't'.

CREATE UNIQUE CLUSTERED INDEX pk ON t (id) WITH (DROP_EXISTING = ON); CREATE CLUSTERED INDEX pk ON t (id) WITH (DROP_EXISTING = ON)
----
Msg 1907, Level 16, State 1: Cannot recreate index 'pk'. The new index definition does not match the constraint being enforced by the existing index.

DROP INDEX pk ON dbo.t
----
Msg 3723, Level 16, State 4: An explicit DROP INDEX is not allowed on index 'dbo.t.pk'. It is being used for PRIMARY KEY constraint enforcement.

DROP INDEX nosuch ON dbo.t
----
Msg 3701, Level 11, State 7: Cannot drop the index 'dbo.t.nosuch', because it does not exist or you do not have permission.

DROP INDEX IF EXISTS nosuch ON t; DROP INDEX t.ix; CREATE COLUMNSTORE INDEX cs ON t (a, b);
SELECT index_id, name, type_desc, fill_factor, filter_definition FROM sys.indexes WHERE object_id = OBJECT_ID('t') ORDER BY 1
----
index_id | name | type_desc | fill_factor | filter_definition
1 | pk | CLUSTERED | 0 | NULL
2 | cs | NONCLUSTERED COLUMNSTORE | 0 | NULL
3 | ux | NONCLUSTERED | 80 | ([b] IS NOT NULL)
4 | ix_next | NONCLUSTERED | 0 | NULL

-- A clustered index that is not unique keeps equal rows apart.
CREATE TABLE h (a int); INSERT h VALUES (2), (1), (2); CREATE CLUSTERED INDEX cx ON h (a); INSERT h VALUES (2); DROP INDEX cx ON h;
INSERT h VALUES (1); SELECT a, COUNT(*) AS n FROM h GROUP BY a ORDER BY a
----
a | n
1 | 2
2 | 3

CREATE STATISTICS st ON t (a, b) WITH FULLSCAN; UPDATE STATISTICS t; UPDATE STATISTICS t st
GO

CREATE STATISTICS st ON t (a)
----
Msg 1927, Level 16, State 2: There are already statistics on table 't' named 'st'.

UPDATE STATISTICS t nosuch
----
Msg 2767, Level 16, State 1: Could not locate statistics 'nosuch' in the system catalogs.

DROP STATISTICS t.ux
----
Msg 3739, Level 11, State 1: Cannot DROP the index 't.ux' because it is not a statistics collection.

DROP STATISTICS t.st; DROP STATISTICS t.st
----
Msg 3701, Level 11, State 6: Cannot drop the statistics 't.st', because it does not exist or you do not have permission.

CREATE VIEW v AS SELECT id FROM t
GO

CREATE UNIQUE CLUSTERED INDEX cx ON v (id)
----
Msg 1939, Level 16, State 1: Cannot create index on view 'v' because the view is not schema bound.
