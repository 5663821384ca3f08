//! What a client can ask of the engine, in terms that are free of the wire format.

use hopsql_types::{Batch, Result, ResultColumn, SqlType, Value};

/// The parts of a login that the engine checks or reports.
#[derive(Clone, Default)]
pub struct Login {
    pub user: String,
    pub password: String,
    /// Empty for the login's default database.
    pub database: String,
    /// Empty for the login's default language.
    pub language: String,
    pub connection: ConnectionInfo,
}

/// What `sys.dm_exec_sessions`, `sys.dm_exec_connections` and `CONNECTIONPROPERTY` tell of a client.
#[derive(Clone, Debug, Default)]
pub struct ConnectionInfo {
    pub host_name: String,
    pub program_name: String,
    pub interface_name: String,
    pub host_process_id: u32,
    pub client_address: Option<std::net::SocketAddr>,
    pub local_address: Option<std::net::SocketAddr>,
    pub encrypted: bool,
    pub tds_version: u32,
    pub packet_size: u32,
}

/// One remote procedure call. The well-known procedure ids of MS-TDS 2.2.6.6 are passed by name.
#[derive(Clone, Debug)]
pub struct ProcedureCall {
    /// As the client wrote it: it may be qualified and bracketed.
    pub name: String,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Debug)]
pub struct Argument {
    /// With its `@`; `None` for a positional argument.
    pub name: Option<String>,
    pub value: ArgumentValue,
    pub is_output: bool,
}

#[derive(Clone, Debug)]
pub enum ArgumentValue {
    /// The client asks for the parameter's default.
    Default,
    Scalar(Value, SqlType),
    Table(TableArgument),
}

/// A table-valued parameter. A null one has no columns and no rows.
#[derive(Clone, Debug, Default)]
pub struct TableArgument {
    pub columns: Vec<TableArgumentColumn>,
    /// A value for each column; `Value::Null` stands in a column that takes its default.
    pub rows: Vec<Vec<Value>>,
}

#[derive(Clone, Debug)]
pub struct TableArgumentColumn {
    pub sql_type: SqlType,
    pub takes_default: bool,
}

/// A transaction manager request (MS-TDS 2.2.6.9).
#[derive(Clone, Debug)]
pub enum TransactionRequest {
    Begin(BeginTransaction),
    Commit {
        then_begin: Option<BeginTransaction>,
    },
    /// An empty name rolls back the whole transaction.
    Rollback {
        name: String,
        then_begin: Option<BeginTransaction>,
    },
    Save {
        name: String,
    },
}

#[derive(Clone, Debug, Default)]
pub struct BeginTransaction {
    pub name: String,
    /// MS-TDS's number: 0 keeps the session's level, 1 to 5 are READ UNCOMMITTED to SNAPSHOT.
    pub isolation_level: u8,
}

/// The rows of a bulk load message, read as the engine asks for them.
pub trait BulkRows {
    fn columns(&self) -> &[ResultColumn];

    /// The next rows, or `None` at the end of the message.
    fn next_batch(&mut self) -> Result<Option<Batch>>;
}
