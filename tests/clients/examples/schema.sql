CREATE DATABASE template
GO
USE template
CREATE TABLE account (id int PRIMARY KEY, balance int NOT NULL CHECK (balance >= 0))
INSERT account VALUES (1, 100), (2, 50)
