-- Source: the documentation of SELECT and FROM, and Microsoft's list of error messages.
CREATE SCHEMA sales
GO

CREATE TABLE t (id int IDENTITY PRIMARY KEY, a int NOT NULL, b varchar(5))
CREATE TABLE sales.u (a int, c int)
INSERT t VALUES (1, 'x'), (2, NULL)
INSERT sales.u VALUES (1, 10)
GO

-- A column is named as it is written.
SELECT A, t.B, dbo.t.a, test.dbo.t.a, $identity, 1, alias = a, a AS [two words] FROM t WHERE id = 1
----
A | B | a | a | id | ? | alias | two words
1 | x | 1 | 1 | 1 | 1 | 1 | 1

SELECT u.*, t.b FROM t, sales.u WHERE t.a = sales.u.a
----
a | c | b
1 | 10 | x

-- Every unknown column is reported, in the order in which the clauses are bound.
SELECT nope, x.a FROM t WHERE missing = 1
----
Msg 207, Level 16, State 1: Invalid column name 'missing'.
Msg 207, Level 16, State 1: Invalid column name 'nope'.
Msg 4104, Level 16, State 1: The multi-part identifier "x.a" could not be bound.

SELECT a FROM t, sales.u
----
Msg 209, Level 16, State 1: Ambiguous column name 'a'.

-- An alias hides the table's own name.
SELECT t.a FROM t AS x
----
Msg 4104, Level 16, State 1: The multi-part identifier "t.a" could not be bound.

SELECT x.* FROM t
----
Msg 107, Level 15, State 1: The column prefix 'x' does not match with a table name or alias name used in the query.

SELECT *
----
Msg 263, Level 16, State 1: Must specify table to select from.

SELECT * FROM nowhere.dbo.t
----
Msg 208, Level 16, State 1: Invalid object name 'nowhere.dbo.t'.

SELECT * FROM t, dbo.t
----
Msg 1013, Level 16, State 1: The objects "dbo.t" and "t" in the FROM clause have the same exposed names. Use correlation names to distinguish them.

SELECT * FROM t x, sales.u x
----
Msg 1011, Level 16, State 1: The correlation name 'x' is specified multiple times in a FROM clause.

SELECT * FROM t, sales.u t
----
Msg 1012, Level 16, State 1: The correlation name 't' has the same exposed name as table 't'.

-- A select-list alias is not in scope in WHERE.
SELECT a AS z FROM t WHERE z = 1
----
Msg 207, Level 16, State 1: Invalid column name 'z'.

SELECT @nope
----
Msg 137, Level 15, State 2: Must declare the scalar variable "@nope".

SELECT * FROM @nope
----
Msg 1087, Level 15, State 2: Must declare the table variable "@nope".

SELECT nope(1)
----
Msg 195, Level 15, State 10: 'nope' is not a recognized built-in function name.

SELECT dbo.nope(1)
----
Msg 4121, Level 16, State 1: Cannot find either column "dbo" or the user-defined function or aggregate "dbo.nope", or the name is ambiguous.

-- An inner name hides an outer one, and a prefix binds to the innermost table that bears it.
SELECT (SELECT MAX(a) FROM sales.u) AS inner_a, (SELECT b FROM sales.u) AS outer_b FROM t WHERE id = 1
----
inner_a | outer_b
1 | x

SELECT (SELECT t.b FROM sales.u t) FROM t
----
Msg 207, Level 16, State 1: Invalid column name 'b'.

-- A derived table needs a distinct name for each column.
SELECT * FROM (SELECT 1, 2 AS two, 3) d
----
Msg 8155, Level 16, State 2: No column name was specified for column 1 of 'd'.
Msg 8155, Level 16, State 2: No column name was specified for column 3 of 'd'.

SELECT * FROM (SELECT a, a FROM t) d
----
Msg 8156, Level 16, State 1: The column 'a' was specified multiple times for 'd'.

SELECT * FROM (SELECT a, b FROM t) d (x)
----
Msg 8158, Level 16, State 1: 'd' has more columns than were specified in the column list.

SELECT * FROM (VALUES (1)) d (x, y)
----
Msg 8159, Level 16, State 1: 'd' has fewer columns than were specified in the column list.

-- A synonym stands for its object.
CREATE SYNONYM s FOR sales.u
CREATE SYNONYM broken FOR gone
GO

SELECT s.c FROM s
----
c
10

SELECT * FROM broken
----
Msg 5313, Level 16, State 1: Synonym 'broken' refers to an invalid object.

-- Hints that change nothing are checked and ignored.
SELECT a FROM t WITH (NOLOCK, INDEX(1)) WHERE id = 1 OPTION (RECOMPILE, MAXDOP 1, FAST 1)
----
a
1

SELECT a FROM t WITH (NOLOCK, UPDLOCK)
----
Msg 1047, Level 15, State 1: Conflicting locking hints specified.

SELECT a FROM t WITH (INDEX(nope))
----
Msg 308, Level 16, State 1: Index 'nope' on table 't' (specified in the FROM clause) does not exist.

SELECT a FROM t WITH (NOEXPAND)
----
Msg 8171, Level 16, State 2: Hint 'noexpand' on object 't' is invalid.

-- An unknown column has its own line, and a missing table its statement's.
-- @lines
SELECT a,
    nope
FROM t
----
Msg 207, Level 16, State 1, Line 2: Invalid column name 'nope'.

-- @lines
SELECT a
FROM nope
----
Msg 208, Level 16, State 1, Line 1: Invalid object name 'nope'.
