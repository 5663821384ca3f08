-- Source: the documentation of unique indexes and of IGNORE_DUP_KEY, and SQL Server's list of messages.
CREATE TABLE t (
    id int CONSTRAINT pk PRIMARY KEY,
    name nvarchar(20) CONSTRAINT uq UNIQUE,
    a int, b date,
    INDEX ix UNIQUE (a DESC, b))
INSERT t VALUES (1, N'Ann', 1, '2020-01-02'), (2, NULL, NULL, NULL)
GO

INSERT t VALUES (1, 'x', 2, NULL)
INSERT t VALUES (3, 'ANN  ', 2, NULL)
INSERT t VALUES (3, NULL, 2, NULL)
INSERT t VALUES (3, 'x', 1, '2020-01-02')
INSERT t VALUES (3, 'x', 3, NULL), (4, 'X', 4, NULL)
SELECT COUNT(*) AS n FROM t
----

-- A change that leaves a key equal still reaches the index.
UPDATE t SET name = 'ANN' WHERE id = 1
SELECT name FROM t WHERE name = 'ann'
----

-- A filtered index holds only the rows that pass, as they come and go.
CREATE TABLE f (k int, active bit)
CREATE UNIQUE INDEX one_active ON f (k) WHERE active = 1
INSERT f VALUES (1, 0), (1, 0), (1, 1), (1, NULL)
UPDATE f SET active = 1
UPDATE f SET active = 0 WHERE active = 1
UPDATE TOP (1) f SET active = 1
INSERT f VALUES (1, 1)
DELETE f WHERE active = 1
INSERT f VALUES (1, 1)
SELECT COUNT(*) AS n FROM f
----

-- So does an index on a computed column that is not stored.
CREATE TABLE c (k int, parity AS k % 2 CONSTRAINT one_each UNIQUE)
INSERT c VALUES (1), (2)
INSERT c VALUES (3)
UPDATE c SET k += 1
DELETE c WHERE k = 2
INSERT c VALUES (4)
SELECT * FROM c ORDER BY k
----

-- @counts
CREATE TABLE lenient (k int CONSTRAINT pk_lenient PRIMARY KEY WITH (IGNORE_DUP_KEY = ON), n int)
INSERT lenient VALUES (1, 1), (1, 2), (2, 3)
UPDATE lenient SET k = 1
SELECT * FROM lenient
----

-- Equal keys of a clustered index that is not unique stay apart.
CREATE TABLE same (k int INDEX cx CLUSTERED, n int INDEX nx)
INSERT same VALUES (2, 1), (1, 2), (2, 3)
UPDATE same SET k = 1 WHERE n = 3
DELETE same WHERE n = 2
SELECT * FROM same WHERE n > 0 ORDER BY k
----

CREATE TABLE shown (g uniqueidentifier, d datetime, m money, b binary(2), CONSTRAINT pk_shown PRIMARY KEY (g, d, m, b))
INSERT shown SELECT 'ABCDEF00-0000-0000-0000-000000000001', '2020-01-02 15:04', 1.5, 0xAB FROM GENERATE_SERIES(1, 2)
----

CREATE TABLE long (k varchar(2000))
CREATE INDEX ix ON long (k)
INSERT long VALUES (REPLICATE('x', 1700))
INSERT long VALUES (REPLICATE('x', 1701))
----
