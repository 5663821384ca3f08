-- Source: the documentation of FOR JSON and FOR XML, and recordings of SQL Server in mirek/bitsql (json, xml).
CREATE TABLE p (id int, name varchar(10))
CREATE TABLE c (p int, item varchar(10))
INSERT p VALUES (1, 'a&b'), (2, NULL)
INSERT c VALUES (1, 'x'), (1, 'y/')
GO

-- @types
SELECT id, name AS [info.name], id * 1.5 AS [info.size] FROM p ORDER BY id FOR JSON PATH
----
JSON_F52E2B61-18A1-11d1-B105-00805F49916B nvarchar(max)
[{"id":1,"info":{"name":"a&b","size":1.5}},{"id":2,"info":{"size":3.0}}]

SELECT id, name AS [info.name] FROM p WHERE id = 2 FOR JSON PATH, ROOT('all')
SELECT id, name AS [info.name] FROM p WHERE id = 2 FOR JSON PATH, INCLUDE_NULL_VALUES, WITHOUT_ARRAY_WRAPPER
SELECT id FROM p WHERE 1 = 0 FOR JSON PATH
SELECT id, item FROM p LEFT JOIN c ON c.p = id ORDER BY id, item FOR JSON AUTO
----
JSON_F52E2B61-18A1-11d1-B105-00805F49916B
{"all":[{"id":2}]}
JSON_F52E2B61-18A1-11d1-B105-00805F49916B
{"id":2,"info":{"name":null}}
JSON_F52E2B61-18A1-11d1-B105-00805F49916B
JSON_F52E2B61-18A1-11d1-B105-00805F49916B
[{"id":1,"c":[{"item":"x"},{"item":"y\/"}]},{"id":2,"c":[{}]}]

-- JSON from a subquery or JSON_QUERY is not escaped.
SELECT id, (SELECT item FROM c WHERE c.p = id ORDER BY item FOR JSON PATH) AS items, JSON_QUERY('[1]') AS raw, '[1]' AS text
FROM p ORDER BY id FOR JSON PATH
----
JSON_F52E2B61-18A1-11d1-B105-00805F49916B
[{"id":1,"items":[{"item":"x"},{"item":"y\/"}],"raw":[1],"text":"[1]"},{"id":2,"raw":[1],"text":"[1]"}]

SELECT LEN(j) AS length FROM (SELECT value FROM GENERATE_SERIES(1000, 1999) FOR JSON PATH) d (j)
----
length
15001

SELECT id + 1 FROM p FOR JSON PATH
----
Msg 13605, Level 16, State 1: Column expressions and data sources without names or aliases cannot be formatted as JSON text using FOR JSON clause. Add alias to the unnamed column or table.

SELECT id AS [a.x], id AS b, id AS [a.y] FROM p FOR JSON PATH
----
Msg 13601, Level 16, State 1: Property 'a.y' cannot be generated in JSON output due to a conflict with another column name or alias. Use different names and aliases for each column in SELECT list.

SELECT 1 AS a FOR JSON AUTO
----
Msg 13600, Level 16, State 1: FOR JSON AUTO requires at least one table for generating JSON objects. Use FOR JSON PATH or add a FROM clause with a table name.

-- @types
SELECT id AS [@id], name AS [n/first], id AS [n/second], 'z' AS [text()] FROM p ORDER BY id FOR XML PATH('person'), ROOT
----
XML_F52E2B61-18A1-11d1-B105-00805F49916B ntext
<root><person id="1"><n><first>a&amp;b</first><second>1</second></n>z</person><person id="2"><n><second>2</second></n>z</person></root>

SELECT id, name AS [my name] FROM p ORDER BY id FOR XML RAW
SELECT id, name FROM p WHERE id = 2 FOR XML RAW('r'), ELEMENTS XSINIL
SELECT id, item FROM p LEFT JOIN c ON c.p = id ORDER BY id, item FOR XML AUTO
SELECT id AS [data()] FROM p ORDER BY id FOR XML PATH('')
SELECT id AS [@id], (SELECT item FROM c WHERE c.p = id ORDER BY item FOR XML PATH(''), TYPE) FROM p ORDER BY id FOR XML PATH
----
XML_F52E2B61-18A1-11d1-B105-00805F49916B
<row id="1" my_x0020_name="a&amp;b"/><row id="2"/>
XML_F52E2B61-18A1-11d1-B105-00805F49916B
<r xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><id>2</id><name xsi:nil="true"/></r>
XML_F52E2B61-18A1-11d1-B105-00805F49916B
<p id="1"><c item="x"/><c item="y/"/></p><p id="2"><c/></p>
XML_F52E2B61-18A1-11d1-B105-00805F49916B
1 2
XML_F52E2B61-18A1-11d1-B105-00805F49916B
<row id="1"><item>x</item><item>y/</item></row><row id="2"/>

-- Joining strings: entities stay unless the text is read back with value().
SELECT STUFF((SELECT ',' + name FROM p FOR XML PATH('')), 1, 1, '') AS escaped,
    (SELECT ',' + name FROM p FOR XML PATH(''), TYPE).value('.', 'nvarchar(max)') AS plain,
    (SELECT item + ';' FROM c ORDER BY item FOR XML PATH(''), TYPE).value('(./text())[1]', 'varchar(3)') AS cut,
    (SELECT name FROM p WHERE 1 = 0 FOR XML PATH('')) AS none
----
escaped | plain | cut | none
a&amp;b | ,a&b | x;y | NULL

SELECT name, id AS [@id] FROM p FOR XML PATH
----
Msg 6852, Level 16, State 1: Attribute-centric column '@id' must not come after a non-attribute-centric sibling in XML hierarchy in FOR XML PATH.

SELECT id AS [a b] FROM p FOR XML PATH
----
Msg 6850, Level 16, State 1: Column name 'a b' contains an invalid XML identifier as required by FOR XML; ' '(0x0020) is the first character at fault.

-- @numbers
SELECT id + 1 FROM p FOR XML RAW
----
Msg 6809

SELECT (SELECT id FROM p FOR XML PATH, TYPE).value('(/row/id)[1]', 'int')
----
Msg 40517, Level 16, State 1: The xml method value() is not supported in this version of HopSQL.

SELECT id + 1 AS next FROM p AS person WHERE id = 1 FOR XML AUTO
----
XML_F52E2B61-18A1-11d1-B105-00805F49916B
<person next="2"/>

-- An xml column is written as it is, and gives its text to value().
DECLARE @x xml = '<a k="1">b&amp;c</a>'
SELECT @x AS inner_xml FOR XML PATH('')
SELECT (SELECT @x, '!' FOR XML PATH(''), TYPE).value('.', 'varchar(9)') AS text
----
XML_F52E2B61-18A1-11d1-B105-00805F49916B
<inner_xml><a k="1">b&amp;c</a></inner_xml>
text
b&c!

SELECT 1 FROM (SELECT CAST('<a/>' AS xml) AS x) d CROSS APPLY x.nodes('/a') n (c)
----
Msg 40517, Level 16, State 1: The xml method nodes() is not supported in this version of HopSQL.

-- The row count is that of the rows that went in, unless the document is one value.
DECLARE @counts varchar(20)
SELECT id FROM p FOR JSON PATH
SET @counts = @@ROWCOUNT
SELECT id FROM p FOR XML RAW
SET @counts = CONCAT(@counts, ' ', @@ROWCOUNT)
SELECT id FROM p FOR XML RAW, TYPE
SET @counts = CONCAT(@counts, ' ', @@ROWCOUNT)
SELECT (SELECT id FROM p FOR JSON PATH) AS nested
SELECT CONCAT(@counts, ' ', @@ROWCOUNT) AS counts
----
JSON_F52E2B61-18A1-11d1-B105-00805F49916B
[{"id":1},{"id":2}]
XML_F52E2B61-18A1-11d1-B105-00805F49916B
<row id="1"/><row id="2"/>
?
<row id="1"/><row id="2"/>
nested
[{"id":1},{"id":2}]
counts
2 2 1 1
