-- Source: the documentation of CREATE VIEW (updatable views, WITH CHECK OPTION).
CREATE TABLE team (id int PRIMARY KEY, name varchar(9))
CREATE TABLE person (id int IDENTITY PRIMARY KEY, name varchar(9), age int DEFAULT 30, team int)
INSERT team VALUES (1, 'red')
GO

CREATE VIEW adult (number, called, age, months) AS SELECT id, name, age, age * 12 FROM person WHERE age >= 18 WITH CHECK OPTION
GO

CREATE VIEW young AS SELECT called, age FROM adult WHERE age < 40
GO

CREATE VIEW member AS SELECT p.name, p.team, t.name AS team_name FROM person p JOIN team t ON t.id = p.team
GO

CREATE VIEW sizes AS SELECT team, COUNT(*) AS n FROM person GROUP BY team
GO

INSERT adult (called) VALUES ('ann')
INSERT young VALUES ('old', 70)
INSERT member (name, team) VALUES ('bob', 1)
INSERT person (name, age) VALUES ('kid', 5)
UPDATE young SET age += 1 OUTPUT deleted.age AS was, inserted.called, inserted.age
UPDATE member SET team_name = 'blue'
DELETE adult WHERE months > 600
SELECT p.name, age, t.name AS team FROM person p LEFT JOIN team t ON t.id = p.team ORDER BY p.id
----

-- The option holds through the views above it.
INSERT adult (called, age) VALUES ('kid', 17)
UPDATE young SET age = NULL
----

UPDATE adult SET months = 1
----

UPDATE adult SET number = 1
----

UPDATE member SET name = 'a', team_name = 'b'
----

DELETE member
----

UPDATE sizes SET team = 1
----

DELETE sizes
----

CREATE SYNONYM people FOR person
GO

UPDATE people SET age = 6 WHERE name = 'kid'; SELECT age FROM person WHERE name = 'kid'
----
