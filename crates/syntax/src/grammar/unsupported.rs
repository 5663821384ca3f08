//! Valid T-SQL that HopSQL lacks, so that it is refused by name rather than as a syntax error.

use hopsql_types::Result;

use super::Grammar;

/// The first words of statements.
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "BEGIN DISTRIBUTED", "BEGIN DIALOG", "BEGIN CONVERSATION TIMER", "BEGIN ATOMIC", "END CONVERSATION",
    "MOVE CONVERSATION", "GET CONVERSATION GROUP", "SEND ON", "RECEIVE TOP", "RECEIVE *", "READTEXT", "WRITETEXT",
    "UPDATETEXT", "SETUSER", "LINENO", "OPEN SYMMETRIC KEY", "OPEN MASTER KEY", "CLOSE SYMMETRIC KEY",
    "CLOSE MASTER KEY", "CLOSE ALL SYMMETRIC KEYS", "ADD SIGNATURE", "ADD COUNTER SIGNATURE",
    "ADD SENSITIVITY CLASSIFICATION",
];

/// What may follow CREATE, ALTER or DROP.
#[rustfmt::skip]
const OBJECTS: &[&str] = &[
    "AGGREGATE", "APPLICATION ROLE", "ASSEMBLY", "ASYMMETRIC KEY", "AVAILABILITY GROUP", "BROKER PRIORITY",
    "CERTIFICATE", "COLUMN ENCRYPTION KEY", "COLUMN MASTER KEY", "CONTRACT", "COUNTER SIGNATURE", "CREDENTIAL",
    "CRYPTOGRAPHIC PROVIDER", "DATABASE AUDIT SPECIFICATION", "DATABASE ENCRYPTION KEY",
    "DATABASE SCOPED CREDENTIAL", "DEFAULT", "ENDPOINT", "EVENT NOTIFICATION", "EVENT SESSION",
    "EXTERNAL DATA SOURCE", "EXTERNAL FILE FORMAT", "EXTERNAL LANGUAGE", "EXTERNAL LIBRARY",
    "EXTERNAL RESOURCE POOL", "EXTERNAL TABLE", "FULLTEXT CATALOG", "FULLTEXT INDEX", "FULLTEXT STOPLIST",
    "MASTER KEY", "MESSAGE TYPE", "PARTITION FUNCTION", "PARTITION SCHEME", "PRIMARY XML INDEX", "QUEUE",
    "REMOTE SERVICE BINDING", "RESOURCE GOVERNOR", "RESOURCE POOL", "ROUTE", "RULE", "SEARCH PROPERTY LIST",
    "SECURITY POLICY", "SELECTIVE XML INDEX", "SENSITIVITY CLASSIFICATION", "SERVER AUDIT", "SERVER CONFIGURATION",
    "SERVICE MASTER KEY", "SERVICE", "SIGNATURE", "SPATIAL INDEX", "SYMMETRIC KEY", "WORKLOAD GROUP", "XML INDEX",
    "XML SCHEMA COLLECTION",
];

impl Grammar<'_> {
    pub(super) fn refuse_unsupported_statement(&self) -> Result<()> {
        STATEMENTS.iter().find(|words| self.at(words)).map_or(Ok(()), |words| self.unsupported(words))
    }

    /// Refuses `feature` if one of the phrases stands here.
    pub(super) fn refuse_clause(&self, phrases: &[&str], feature: &str) -> Result<()> {
        if self.at_any(phrases) { self.unsupported(feature) } else { Ok(()) }
    }

    /// The only partition there is may be named as ALL.
    pub(super) fn all_partitions(&mut self) -> Result<()> {
        self.eat("PARTITION = ALL");
        self.refuse_clause(&["PARTITION ="], "Partitioning")
    }

    /// After CREATE, ALTER or DROP.
    pub(super) fn refuse_unsupported_object(&self) -> Result<()> {
        let Some(object) = OBJECTS.iter().find(|words| self.at(words)) else { return Ok(()) };
        self.unsupported(&format!("{} {object}", self.previous().text.to_ascii_uppercase()))
    }
}
