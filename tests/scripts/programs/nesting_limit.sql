-- Source: our own choice.
-- @server HOPSQL_MAX_NESTING=100
SELECT (SELECT (SELECT 1)) AS shallow
----
shallow
1

-- @numbers
SELECT (SELECT (SELECT (SELECT (SELECT (SELECT (SELECT (SELECT 1)))))))
----
Msg 191
