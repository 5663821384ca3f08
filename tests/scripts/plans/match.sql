-- Source: our own choice of plans.
CREATE TABLE Person (id int CONSTRAINT pk_person PRIMARY KEY, name varchar(20)) AS NODE
CREATE TABLE knows AS EDGE
INSERT Person SELECT value, CONCAT('p', value) FROM GENERATE_SERIES(1, 1000)
INSERT knows ($from_id, $to_id) SELECT a.$node_id, b.$node_id FROM Person a, GENERATE_SERIES(1, 4) step, Person b WHERE b.id = a.id + step.value
GO

SET SHOWPLAN_TEXT ON
GO

-- The pattern starts from the filtered node. The one in the middle is not read.
SELECT c.name FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND a.id = 1
----
StmtText
SELECT c.name FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND a.id = 1
StmtText
  |--Nested Loops(Left Outer Join, OUTER REFERENCES:([f].[to_id_<hex>]))
       |--Nested Loops(Inner Join, OUTER REFERENCES:([e].[to_id_<hex>]))
       |    |--Nested Loops(Inner Join, OUTER REFERENCES:([a].[graph_id_<hex>]))
       |    |    |--Index Seek(OBJECT:([test].[dbo].[Person].[pk_person] AS [a]), SEEK:([a].[id]=(1)) ORDERED FORWARD)
       |    |    |--Index Seek(OBJECT:([test].[dbo].[knows].[outgoing] AS [e]), SEEK:([e].[from_obj_id_<hex>]=(1001) AND [e].[from_id_<hex>]=[a].[graph_id_<hex>] AND [e].[to_obj_id_<hex>]=(1001)) ORDERED FORWARD)
       |    |--Index Seek(OBJECT:([test].[dbo].[knows].[outgoing] AS [f]), SEEK:([f].[from_obj_id_<hex>]=(1001) AND [f].[from_id_<hex>]=[e].[to_id_<hex>] AND [f].[to_obj_id_<hex>]=(1001)) ORDERED FORWARD)
       |--Clustered Index Seek(OBJECT:([test].[dbo].[Person].[GRAPH_UNIQUE_INDEX_<hex>] AS [c]), SEEK:([c].[graph_id_<hex>]=[f].[to_id_<hex>]) ORDERED FORWARD)

SELECT a.name FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND c.id = 9
----
StmtText
SELECT a.name FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND c.id = 9
StmtText
  |--Nested Loops(Left Outer Join, OUTER REFERENCES:([e].[from_id_<hex>]))
       |--Nested Loops(Inner Join, OUTER REFERENCES:([f].[from_id_<hex>]))
       |    |--Nested Loops(Inner Join, OUTER REFERENCES:([c].[graph_id_<hex>]))
       |    |    |--Index Seek(OBJECT:([test].[dbo].[Person].[pk_person] AS [c]), SEEK:([c].[id]=(9)) ORDERED FORWARD)
       |    |    |--Index Seek(OBJECT:([test].[dbo].[knows].[incoming] AS [f]), SEEK:([f].[to_obj_id_<hex>]=(1001) AND [f].[to_id_<hex>]=[c].[graph_id_<hex>] AND [f].[from_obj_id_<hex>]=(1001)) ORDERED FORWARD)
       |    |--Index Seek(OBJECT:([test].[dbo].[knows].[incoming] AS [e]), SEEK:([e].[to_obj_id_<hex>]=(1001) AND [e].[to_id_<hex>]=[f].[from_id_<hex>] AND [e].[from_obj_id_<hex>]=(1001)) ORDERED FORWARD)
       |--Clustered Index Seek(OBJECT:([test].[dbo].[Person].[GRAPH_UNIQUE_INDEX_<hex>] AS [a]), SEEK:([a].[graph_id_<hex>]=[e].[from_id_<hex>]) ORDERED FORWARD)

SELECT a.name, c.name FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND b.name = 'p9'
----
StmtText
SELECT a.name, c.name FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND b.name = 'p9'
StmtText
  |--Hash Match(Right Outer Join, HASH:([c].[graph_id_<hex>])=([f].[to_id_<hex>]))
       |--Table Scan(OBJECT:([test].[dbo].[Person] AS [c]))
       |--Nested Loops(Inner Join, OUTER REFERENCES:([e].[to_id_<hex>]))
            |--Nested Loops(Left Outer Join, OUTER REFERENCES:([e].[from_id_<hex>]))
            |    |--Nested Loops(Inner Join, OUTER REFERENCES:([b].[graph_id_<hex>]))
            |    |    |--Table Scan(OBJECT:([test].[dbo].[Person] AS [b]), WHERE:([b].[name]='p9'))
            |    |    |--Index Seek(OBJECT:([test].[dbo].[knows].[incoming] AS [e]), SEEK:([e].[to_obj_id_<hex>]=(1001) AND [e].[to_id_<hex>]=[b].[graph_id_<hex>] AND [e].[from_obj_id_<hex>]=(1001)) ORDERED FORWARD)
            |    |--Clustered Index Seek(OBJECT:([test].[dbo].[Person].[GRAPH_UNIQUE_INDEX_<hex>] AS [a]), SEEK:([a].[graph_id_<hex>]=[e].[from_id_<hex>]) ORDERED FORWARD)
            |--Index Seek(OBJECT:([test].[dbo].[knows].[outgoing] AS [f]), SEEK:([f].[from_obj_id_<hex>]=(1001) AND [f].[from_id_<hex>]=[e].[to_id_<hex>] AND [f].[to_obj_id_<hex>]=(1001)) ORDERED FORWARD)

SELECT COUNT(*) FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c)
----
StmtText
SELECT COUNT(*) FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c)
StmtText
  |--Stream Aggregate(DEFINE:([Expr1024]=COUNT(*)))
       |--Hash Match(Inner Join, HASH:([e].[to_id_<hex>])=([f].[from_id_<hex>]))
            |--Table Scan(OBJECT:([test].[dbo].[knows] AS [e]), WHERE:([e].[from_obj_id_<hex>]=(1001) AND [e].[to_obj_id_<hex>]=(1001)))
            |--Table Scan(OBJECT:([test].[dbo].[knows] AS [f]), WHERE:([f].[from_obj_id_<hex>]=(1001) AND [f].[to_obj_id_<hex>]=(1001)))

-- Ids are compared as integers.
SELECT p.name FROM knows e JOIN Person p ON p.$node_id = e.$to_id WHERE e.$from_id = (SELECT $node_id FROM Person WHERE id = 1)
----
StmtText
SELECT p.name FROM knows e JOIN Person p ON p.$node_id = e.$to_id WHERE e.$from_id = (SELECT $node_id FROM Person WHERE id = 1)
StmtText
  |--Nested Loops(Inner Join, OUTER REFERENCES:([e].[to_id_<hex>]))
       |--Nested Loops(Left Outer Join)
       |    |--Index Seek(OBJECT:([test].[dbo].[knows].[outgoing] AS [e]), SEEK:([e].[from_obj_id_<hex>]=(1001) AND [e].[from_id_<hex>]=SUBQUERY([Person].[graph_id_<hex>]) AND [e].[to_obj_id_<hex>]=(1001)) ORDERED FORWARD)
       |    |--Index Seek(OBJECT:([test].[dbo].[Person].[pk_person]), SEEK:([Person].[id]=(1)) ORDERED FORWARD)
       |--Clustered Index Seek(OBJECT:([test].[dbo].[Person].[GRAPH_UNIQUE_INDEX_<hex>] AS [p]), SEEK:([p].[graph_id_<hex>]=[e].[to_id_<hex>]) ORDERED FORWARD)

SET SHOWPLAN_TEXT OFF
GO

SELECT COUNT(*) AS n FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND a.id = 1
----
n
16
