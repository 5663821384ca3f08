-- Source: the documentation of the OUTPUT clause.
CREATE TABLE t (id int IDENTITY PRIMARY KEY, name varchar(9) NOT NULL DEFAULT 'none', size AS LEN(name))
CREATE TABLE log (n int IDENTITY(100, 1), id int, note varchar(20) DEFAULT 'logged')
GO

-- @nullable
INSERT t OUTPUT inserted.* VALUES ('a'), (DEFAULT)
----

UPDATE x SET name = u.name OUTPUT deleted.name AS old, inserted.name + '!' AS new, inserted.size, u.extra
FROM t x JOIN (VALUES (1, 'abc', 7)) u (id, name, extra) ON u.id = x.id
----

DELETE t OUTPUT deleted.id INTO log (id) OUTPUT deleted.* WHERE id = 2
DECLARE @ids TABLE (id bigint, name nvarchar(3))
INSERT t OUTPUT inserted.id, inserted.name INTO @ids VALUES ('b')
SELECT * FROM log, @ids
----

-- A failure in the INTO table undoes both.
DECLARE @names TABLE (name varchar(1))
BEGIN TRY DELETE t OUTPUT deleted.name INTO @names END TRY BEGIN CATCH SELECT ERROR_NUMBER() AS error END CATCH
SELECT (SELECT COUNT(*) FROM t) AS kept, (SELECT COUNT(*) FROM @names) AS names
----

DELETE t OUTPUT deleted.id WHERE 1 = 0
----

INSERT t OUTPUT deleted.id VALUES ('a')
----

DELETE t OUTPUT inserted.id
----

DELETE t OUTPUT id
----

DELETE t OUTPUT deleted.id, deleted.id INTO log (id)
----

CREATE TABLE checked (id int CONSTRAINT positive CHECK (id > 0))
CREATE TABLE referring (id int CONSTRAINT fk REFERENCES t)
GO

CREATE VIEW v AS SELECT id FROM log
GO

CREATE TRIGGER quiet ON log AFTER INSERT AS RETURN
GO

DELETE t OUTPUT deleted.id INTO checked
----

DELETE t OUTPUT deleted.id INTO referring
----

DELETE t OUTPUT deleted.id INTO v
----

DELETE t OUTPUT deleted.id INTO log (id)
----

INSERT log (id) OUTPUT inserted.n VALUES (1)
----

-- Only a trigger for the statement's own action stands in the way.
DELETE log OUTPUT deleted.n
----
