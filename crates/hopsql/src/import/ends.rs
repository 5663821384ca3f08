//! An edge's ends, which the file names by the nodes' own keys.

use std::collections::HashMap;
use std::str::FromStr;

use futures_util::TryStreamExt;
use hopsql_engine::quote_name;
use hopsql_types::{Collation, Value, key};

use super::reader::Reader;
use super::sheet::same_name;
use super::survey::ColumnSurvey;
use super::table::{Table, TableKind};
use crate::client::{Client, from_column_data};
use crate::error::{Error, Result};

/// The value of `--from` or `--to`.
#[derive(Clone)]
pub(super) struct End {
    pub(super) column: String,
    table: String,
    key: Option<String>,
}

impl FromStr for End {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parts = text.splitn(3, ':').map(str::to_owned);
        let (column, table) =
            parts.next().zip(parts.next()).ok_or("write COLUMN:TABLE or COLUMN:TABLE:KEY")?;
        Ok(Self { column, table, key: parts.next() })
    }
}

/// The `$node_id` of every node of a table, by key.
pub(super) struct Nodes {
    /// `Table.key`, for messages.
    description: String,
    collation: Collation,
    /// NULL marks a key that several nodes have.
    ids: HashMap<Vec<u8>, Value, foldhash::fast::RandomState>,
}

impl End {
    pub(super) async fn reader(
        &self,
        client: &mut Client,
        source: &ColumnSurvey,
        pseudo_column: &str,
    ) -> Result<Reader> {
        let table = Table::find(client, &self.table).await?.filter(|table| table.kind == TableKind::Node);
        let table = table.ok_or_else(|| {
            Error::new(format!("there is no node table {}; load the nodes first, with --node", self.table))
        })?;
        let mut keys = table
            .columns
            .iter()
            .filter(|column| self.key.as_ref().map_or(column.is_key, |key| same_name(key, &column.name)));
        let (Some(key_column), None) = (keys.next(), keys.next()) else {
            return Err(Error::new(match &self.key {
                Some(key) => format!("{} has no column {key}", table.name),
                None => format!(
                    "{} has no one-column primary key; name the key, as in {}:{}:KEY",
                    table.name, self.column, self.table
                ),
            }));
        };

        let description = format!("{}.{}", table.name, key_column.name);
        let mut nodes =
            Nodes { description, collation: key_column.sql_type.collation, ids: HashMap::default() };
        let query = format!("SELECT {}, $node_id FROM {}", quote_name(&key_column.name), table.quoted_name);
        let mut rows = client.simple_query(query).await?.into_row_stream();
        while let Some(row) = rows.try_next().await? {
            let mut values = row.cells().map(|(column, data)| from_column_data(data, column.column_type()).0);
            if let Some((key, id)) = values.next().zip(values.next()) {
                nodes.ids.entry(nodes.encode(&key)).and_modify(|id| *id = Value::Null).or_insert(id);
            }
        }
        Ok(Reader::new(source, key_column.clone())?.for_end(pseudo_column, nodes))
    }
}

impl Nodes {
    /// Keys match as they would in a query, whatever the collation ignores.
    fn encode(&self, value: &Value) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(16);
        key::encode(value, self.collation, false, &mut bytes);
        bytes
    }

    pub(super) fn id_of(&self, key: &Value) -> Result<Value, String> {
        match self.ids.get(&self.encode(key)) {
            Some(Value::Null) => Err(format!("is in {} more than once", self.description)),
            Some(id) => Ok(id.clone()),
            None => Err(format!("is not in {}", self.description)),
        }
    }
}
