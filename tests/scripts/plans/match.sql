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

SELECT a.name FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND c.id = 9
----

SELECT a.name, c.name FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND b.name = 'p9'
----

SELECT COUNT(*) FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c)
----

-- Ids are compared as integers.
SELECT p.name FROM knows e JOIN Person p ON p.$node_id = e.$to_id WHERE e.$from_id = (SELECT $node_id FROM Person WHERE id = 1)
----

SET SHOWPLAN_TEXT OFF
GO

SELECT COUNT(*) AS n FROM Person a, knows e, Person b, knows f, Person c WHERE MATCH(a-(e)->b-(f)->c) AND a.id = 1
----
