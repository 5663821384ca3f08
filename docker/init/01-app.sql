-- Runs once, when the volume is new.
CREATE DATABASE app
GO
USE app
CREATE TABLE Person (id int IDENTITY PRIMARY KEY, name nvarchar(100) NOT NULL) AS NODE
CREATE TABLE knows AS EDGE
