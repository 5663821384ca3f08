ALTER TABLE Author ALTER COLUMN name nvarchar(80) NOT NULL
EXEC sp_rename 'Book.heading', 'title', 'COLUMN'
ALTER TABLE Book ADD price numeric(8, 2) NOT NULL DEFAULT 10, added datetimeoffset(7),
    CONSTRAINT fk_author FOREIGN KEY (author_id) REFERENCES Author
GO
CREATE VIEW Shelf AS SELECT name, title FROM Author JOIN Book ON author_id = Author.id
