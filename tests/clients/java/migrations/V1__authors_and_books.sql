CREATE TABLE Author (id bigint IDENTITY PRIMARY KEY, name nvarchar(20))
CREATE SEQUENCE Book_SEQ START WITH 1 INCREMENT BY 50
CREATE TABLE Book (id bigint PRIMARY KEY, author_id bigint NOT NULL, heading nvarchar(200), version int NOT NULL)
GO
INSERT Author VALUES ('Existing')
