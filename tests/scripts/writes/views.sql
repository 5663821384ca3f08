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
was | called | age
30 | ann | 31
30 | bob | 31
name | age | team
ann | 31 | NULL
bob | 31 | blue
kid | 5 | NULL

-- The option holds through the views above it.
INSERT adult (called, age) VALUES ('kid', 17)
UPDATE young SET age = NULL
----
Msg 550, Level 16, State 1: The attempted insert or update failed because the target view either specifies WITH CHECK OPTION or spans a view that specifies WITH CHECK OPTION and one or more rows resulting from the operation did not qualify under the CHECK OPTION constraint.
Msg 3621, Level 0, State 0: The statement has been terminated.
Msg 550, Level 16, State 1: The attempted insert or update failed because the target view either specifies WITH CHECK OPTION or spans a view that specifies WITH CHECK OPTION and one or more rows resulting from the operation did not qualify under the CHECK OPTION constraint.
Msg 3621, Level 0, State 0: The statement has been terminated.

UPDATE adult SET months = 1
----
Msg 4406, Level 16, State 1: Update or insert of view or function 'adult' failed because it contains a derived or constant field.

UPDATE adult SET number = 1
----
Msg 8102, Level 16, State 1: Cannot update identity column 'id'.

UPDATE member SET name = 'a', team_name = 'b'
----
Msg 4405, Level 16, State 1: View or function 'member' is not updatable because the modification affects multiple base tables.

DELETE member
----
Msg 4405, Level 16, State 1: View or function 'member' is not updatable because the modification affects multiple base tables.

UPDATE sizes SET team = 1
----
Msg 4403, Level 16, State 1: Cannot update the view or function 'sizes' because it contains aggregates, or a DISTINCT or GROUP BY clause, or PIVOT or UNPIVOT operator.

DELETE sizes
----
Msg 4403, Level 16, State 1: Cannot update the view or function 'sizes' because it contains aggregates, or a DISTINCT or GROUP BY clause, or PIVOT or UNPIVOT operator.

CREATE SYNONYM people FOR person
GO

UPDATE people SET age = 6 WHERE name = 'kid'; SELECT age FROM person WHERE name = 'kid'
----
age
6
