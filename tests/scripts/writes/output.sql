-- Source: the documentation of the OUTPUT clause.
CREATE TABLE t (id int IDENTITY PRIMARY KEY, name varchar(9) NOT NULL DEFAULT 'none', size AS LEN(name))
CREATE TABLE log (n int IDENTITY(100, 1), id int, note varchar(20) DEFAULT 'logged')
GO

-- @nullable
INSERT t OUTPUT inserted.* VALUES ('a'), (DEFAULT)
----
id int not null | name varchar(9) not null | size int null
1 | a | 1
2 | none | 4

UPDATE x SET name = u.name OUTPUT deleted.name AS old, inserted.name + '!' AS new, inserted.size, u.extra
FROM t x JOIN (VALUES (1, 'abc', 7)) u (id, name, extra) ON u.id = x.id
----
old | new | size | extra
a | abc! | 3 | 7

DELETE t OUTPUT deleted.id INTO log (id) OUTPUT deleted.* WHERE id = 2
DECLARE @ids TABLE (id bigint, name nvarchar(3))
INSERT t OUTPUT inserted.id, inserted.name INTO @ids VALUES ('b')
SELECT * FROM log, @ids
----
id | name | size
2 | none | 4
n | id | note | id | name
100 | 2 | logged | 3 | b

-- A failure in the INTO table undoes both.
DECLARE @names TABLE (name varchar(1))
BEGIN TRY DELETE t OUTPUT deleted.name INTO @names END TRY BEGIN CATCH SELECT ERROR_NUMBER() AS error END CATCH
SELECT (SELECT COUNT(*) FROM t) AS kept, (SELECT COUNT(*) FROM @names) AS names
----
error
2628
kept | names
2 | 0

DELETE t OUTPUT deleted.id WHERE 1 = 0
----
id

INSERT t OUTPUT deleted.id VALUES ('a')
----
Msg 4104, Level 16, State 1: The multi-part identifier "deleted.id" could not be bound.

DELETE t OUTPUT inserted.id
----
Msg 4104, Level 16, State 1: The multi-part identifier "inserted.id" could not be bound.

DELETE t OUTPUT id
----
Msg 207, Level 16, State 1: Invalid column name 'id'.

DELETE t OUTPUT deleted.id, deleted.id INTO log (id)
----
Msg 121, Level 15, State 1: The select list for the INSERT statement contains more items than the insert list. The number of SELECT values must match the number of INSERT columns.

CREATE TABLE checked (id int CONSTRAINT positive CHECK (id > 0))
CREATE TABLE referring (id int CONSTRAINT fk REFERENCES t)
GO

CREATE VIEW v AS SELECT id FROM log
GO

CREATE TRIGGER quiet ON log AFTER INSERT AS RETURN
GO

DELETE t OUTPUT deleted.id INTO checked
----
Msg 333, Level 16, State 1: The target table 'checked' of the OUTPUT INTO clause cannot have any enabled check constraints or any enabled rules. Found check constraint or rule 'positive'.

DELETE t OUTPUT deleted.id INTO referring
----
Msg 332, Level 16, State 1: The target table 'referring' of the OUTPUT INTO clause cannot be on either side of a (primary key, foreign key) relationship. Found reference constraint 'fk'.

DELETE t OUTPUT deleted.id INTO v
----
Msg 330, Level 16, State 1: The target 'v' of the OUTPUT INTO clause cannot be a view or common table expression.

DELETE t OUTPUT deleted.id INTO log (id)
----
Msg 331, Level 16, State 1: The target table 'log' of the OUTPUT INTO clause cannot have any enabled triggers.

INSERT log (id) OUTPUT inserted.n VALUES (1)
----
Msg 334, Level 16, State 1: The target table 'log' of the DML statement cannot have any enabled triggers if the statement contains an OUTPUT clause without INTO clause.

-- Only a trigger for the statement's own action stands in the way.
DELETE log OUTPUT deleted.n
----
n
100
