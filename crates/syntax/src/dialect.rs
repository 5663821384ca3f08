//! What sqlparser's tokenizer needs to know about T-SQL, and the reserved words.

use sqlparser::dialect::Dialect;

/// T-SQL with SQL Graph's `$` words.
#[derive(Debug)]
pub(crate) struct TSqlDialect;

impl Dialect for TSqlDialect {
    /// Double quotes are always read as delimiters. The grammar makes a string of them while
    /// QUOTED_IDENTIFIER is off, since the batch itself can change that option.
    fn is_delimited_identifier_start(&self, ch: char) -> bool {
        matches!(ch, '"' | '[')
    }

    fn is_identifier_start(&self, ch: char) -> bool {
        ch.is_alphabetic() || matches!(ch, '_' | '#' | '@' | '$')
    }

    fn is_identifier_part(&self, ch: char) -> bool {
        is_identifier_part(ch)
    }

    fn supports_nested_comments(&self) -> bool {
        true
    }
}

pub(crate) fn is_identifier_part(ch: char) -> bool {
    ch.is_alphanumeric() || matches!(ch, '_' | '#' | '@' | '$')
}

/// Whether `word` cannot be an identifier without brackets.
///
/// The documentation also lists DISK, DUMP, LOAD, PRECISION and SECURITYAUDIT, but the server accepts
/// them as names: `sys.columns` has a column called `precision`.
#[rustfmt::skip]
pub(crate) fn is_reserved(word: &str) -> bool {
    let mut buffer = [0; 32];
    let Some(upper) = buffer.get_mut(..word.len()) else { return false };
    upper.copy_from_slice(word.as_bytes());
    upper.make_ascii_uppercase();
    matches!(
        &*upper,
        b"ADD" | b"ALL" | b"ALTER" | b"AND" | b"ANY" | b"AS" | b"ASC" | b"AUTHORIZATION" | b"BACKUP"
        | b"BEGIN" | b"BETWEEN" | b"BREAK" | b"BROWSE" | b"BULK" | b"BY" | b"CASCADE" | b"CASE" | b"CHECK"
        | b"CHECKPOINT" | b"CLOSE" | b"CLUSTERED" | b"COALESCE" | b"COLLATE" | b"COLUMN" | b"COMMIT"
        | b"COMPUTE" | b"CONSTRAINT" | b"CONTAINS" | b"CONTAINSTABLE" | b"CONTINUE" | b"CONVERT" | b"CREATE"
        | b"CROSS" | b"CURRENT" | b"CURRENT_DATE" | b"CURRENT_TIME" | b"CURRENT_TIMESTAMP" | b"CURRENT_USER"
        | b"CURSOR" | b"DATABASE" | b"DBCC" | b"DEALLOCATE" | b"DECLARE" | b"DEFAULT" | b"DELETE" | b"DENY"
        | b"DESC" | b"DISTINCT" | b"DISTRIBUTED" | b"DOUBLE" | b"DROP" | b"ELSE" | b"END" | b"ERRLVL"
        | b"ESCAPE" | b"EXCEPT" | b"EXEC" | b"EXECUTE" | b"EXISTS" | b"EXIT" | b"EXTERNAL" | b"FETCH"
        | b"FILE" | b"FILLFACTOR" | b"FOR" | b"FOREIGN" | b"FREETEXT" | b"FREETEXTTABLE" | b"FROM" | b"FULL"
        | b"FUNCTION" | b"GOTO" | b"GRANT" | b"GROUP" | b"HAVING" | b"HOLDLOCK" | b"IDENTITY"
        | b"IDENTITYCOL" | b"IDENTITY_INSERT" | b"IF" | b"IN" | b"INDEX" | b"INNER" | b"INSERT"
        | b"INTERSECT" | b"INTO" | b"IS" | b"JOIN" | b"KEY" | b"KILL" | b"LEFT" | b"LIKE" | b"LINENO"
        | b"MERGE" | b"NATIONAL" | b"NOCHECK" | b"NONCLUSTERED" | b"NOT" | b"NULL" | b"NULLIF" | b"OF"
        | b"OFF" | b"OFFSETS" | b"ON" | b"OPEN" | b"OPENDATASOURCE" | b"OPENQUERY" | b"OPENROWSET"
        | b"OPENXML" | b"OPTION" | b"OR" | b"ORDER" | b"OUTER" | b"OVER" | b"PERCENT" | b"PIVOT" | b"PLAN"
        | b"PRIMARY" | b"PRINT" | b"PROC" | b"PROCEDURE" | b"PUBLIC" | b"RAISERROR" | b"READ" | b"READTEXT"
        | b"RECONFIGURE" | b"REFERENCES" | b"REPLICATION" | b"RESTORE" | b"RESTRICT" | b"RETURN" | b"REVERT"
        | b"REVOKE" | b"RIGHT" | b"ROLLBACK" | b"ROWCOUNT" | b"ROWGUIDCOL" | b"RULE" | b"SAVE" | b"SCHEMA"
        | b"SELECT" | b"SEMANTICKEYPHRASETABLE" | b"SEMANTICSIMILARITYDETAILSTABLE"
        | b"SEMANTICSIMILARITYTABLE" | b"SESSION_USER" | b"SET" | b"SETUSER" | b"SHUTDOWN" | b"SOME"
        | b"STATISTICS" | b"SYSTEM_USER" | b"TABLE" | b"TABLESAMPLE" | b"TEXTSIZE" | b"THEN" | b"TO" | b"TOP"
        | b"TRAN" | b"TRANSACTION" | b"TRIGGER" | b"TRUNCATE" | b"TRY_CONVERT" | b"TSEQUAL" | b"UNION"
        | b"UNIQUE" | b"UNPIVOT" | b"UPDATE" | b"UPDATETEXT" | b"USE" | b"USER" | b"VALUES" | b"VARYING"
        | b"VIEW" | b"WAITFOR" | b"WHEN" | b"WHERE" | b"WHILE" | b"WITH" | b"WRITETEXT"
    )
}
