-- One of every kind of object, and a row of every type. tests/wire/format.rs reads them back.
CREATE LOGIN reader WITH PASSWORD = 'Format-Passw0rd';
CREATE DATABASE kinds COLLATE Latin1_General_CI_AI;
GO
USE kinds;
GO
CREATE SCHEMA shop;
GO
CREATE TYPE shop.code FROM char(3) NOT NULL;
CREATE TYPE shop.list AS TABLE (id int PRIMARY KEY);
CREATE SEQUENCE shop.numbers AS int START WITH 10 INCREMENT BY 10;
GO
CREATE TABLE every_type (
    a bit, b tinyint, c smallint, d int, e bigint, f decimal(38, 10), g money, h smallmoney, i float, j real,
    k char(2), l varchar(max), m nchar(1), n nvarchar(9), o binary(2), p varbinary(max), q text, r ntext, s image,
    t date, u time(3), v smalldatetime, w datetime, x datetime2, y datetimeoffset(0), z uniqueidentifier,
    aa sql_variant, ab xml, ac rowversion
);
INSERT every_type VALUES (
    1, 255, -3, 4, 9223372036854775807, 1234567890123456789012345678.0123456789, 7.25, 8.5, 0.25, 0.5,
    'k', 'é', N'Ж', N'日本', 0x0F, 0x1234, 'q', N'r', 0x01,
    '2024-02-29', '12:34:56.789', '2024-01-02 03:04', '2024-01-02 03:04:05.007', '2024-01-02 03:04:05.1234567',
    '2024-01-02 03:04:05 +05:30', '6F9619FF-8B86-D011-B42D-00C04FC964FF', CAST(1.5 AS decimal(2, 1)), '<a>b</a>', DEFAULT
);

CREATE TABLE shop.customers (id int IDENTITY PRIMARY KEY, name nvarchar(20) UNIQUE, dropped int);
CREATE TABLE shop.orders (
    number int PRIMARY KEY DEFAULT NEXT VALUE FOR shop.numbers,
    customer int REFERENCES shop.customers ON DELETE CASCADE,
    amount int CHECK (amount > 0),
    doubled AS amount * 2 PERSISTED,
    INDEX large (amount DESC) INCLUDE (customer) WHERE amount > 5
);
CREATE TABLE shop.log (line varchar(20));
CREATE STATISTICS by_customer ON shop.orders (customer);
CREATE SYNONYM orders FOR shop.orders;
INSERT shop.customers VALUES (N'Zoë', 1), (N'Ann', 2);
INSERT shop.orders (customer, amount) VALUES (1, 3), (2, 7);
ALTER TABLE shop.customers DROP COLUMN dropped;
ALTER TABLE shop.customers ADD country shop.code DEFAULT 'NLD';

CREATE TABLE person (name varchar(9)) AS NODE;
CREATE TABLE knows (since int, CONSTRAINT people CONNECTION (person TO person) ON DELETE CASCADE) AS EDGE;
INSERT person VALUES ('a'), ('b'), ('c');
INSERT knows SELECT x.$node_id, y.$node_id, 2000 FROM person x, person y WHERE ASCII(y.name) = ASCII(x.name) + 1;
GO
CREATE VIEW shop.total WITH SCHEMABINDING AS SELECT SUM(amount) AS amount FROM shop.orders;
GO
CREATE FUNCTION shop.twice (@n int) RETURNS int AS BEGIN RETURN @n * 2 END;
GO
CREATE FUNCTION shop.orders_of (@customer int) RETURNS TABLE AS RETURN SELECT number FROM shop.orders WHERE customer = @customer;
GO
CREATE FUNCTION shop.pair () RETURNS @pair TABLE (n int PRIMARY KEY) AS BEGIN INSERT @pair VALUES (1), (2); RETURN END;
GO
CREATE PROCEDURE shop.count_of @ids shop.list READONLY WITH EXECUTE AS OWNER AS SELECT COUNT(*), USER_NAME() FROM @ids;
GO
CREATE TRIGGER shop.logged ON shop.orders AFTER INSERT AS INSERT shop.log SELECT number FROM inserted;
GO
EXEC sp_addextendedproperty 'note', 42, 'SCHEMA', 'shop', 'TABLE', 'orders', 'COLUMN', 'amount';
CREATE USER reader;
CREATE ROLE readers;
ALTER ROLE readers ADD MEMBER reader;
GRANT SELECT ON shop.total TO readers;
GO

-- Data that is shared copy-on-write, under a layer of later changes.
CREATE DATABASE earlier ON (NAME = kinds, FILENAME = 'unused') AS SNAPSHOT OF kinds;
UPDATE shop.orders SET amount = 8 WHERE amount = 7;
BACKUP DATABASE kinds TO DISK = 'kinds.bak' WITH INIT;
