//! Where the engine sends its replies, as a stream that mirrors TDS tokens.

use hopsql_types::{Batch, Collation, Result, ResultColumn, SqlError, SqlType, Value};

/// Receives the reply to one request. A call may block, which is how a slow reader holds its query
/// back. An `Err` means that the client is gone: the engine stops the request and sends no more.
pub trait Sink {
    /// Starts a result set.
    fn columns(&mut self, columns: &[ResultColumn]) -> Result<()>;

    /// Rows of the current result set, each value already of its column's type.
    fn rows(&mut self, rows: &Batch) -> Result<()>;

    /// Ends a statement or a procedure. The engine does not say whether more follows: the sink
    /// holds each one back until it knows, and ends a reply that has no last `Done` with its own.
    fn done(&mut self, done: Done) -> Result<()>;

    /// An error, or with a severity of 10 or less a piece of information.
    fn message(&mut self, message: &SqlError) -> Result<()>;

    fn env_change(&mut self, change: EnvChange) -> Result<()>;

    fn return_status(&mut self, status: i32) -> Result<()>;

    fn return_value(&mut self, value: ReturnValue) -> Result<()>;

    /// Sends what is buffered, for `RAISERROR ... WITH NOWAIT`.
    fn flush(&mut self) -> Result<()>;
}

/// The end of a statement or procedure (MS-TDS 2.2.7.6 to 2.2.7.8).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Done {
    pub kind: DoneKind,
    /// SQL Server's `CurCmd` number, from which drivers tell a SELECT's count from a write's.
    pub command: u16,
    /// `Some` sets DONE_COUNT.
    pub row_count: Option<u64>,
    pub is_error: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DoneKind {
    Statement,
    InProcedure,
    Procedure,
}

/// A change of the session that the client tracks (MS-TDS 2.2.7.9).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EnvChange {
    Database { new: String, old: String },
    Language { new: String, old: String },
    Collation(Collation),
    BeginTransaction { descriptor: u64 },
    CommitTransaction { descriptor: u64 },
    RollbackTransaction { descriptor: u64 },
    ResetAcknowledged,
}

/// The value of an OUTPUT argument of a remote procedure call.
#[derive(Clone, Debug)]
pub struct ReturnValue {
    /// The argument's position in the call, from 0.
    pub ordinal: u16,
    /// As the client named it; empty for a positional argument.
    pub name: String,
    pub sql_type: SqlType,
    pub value: Value,
}
