//! An edge's ends, which the file names by the nodes' own keys.

use std::collections::HashMap;
use std::str::FromStr;

use futures_util::TryStreamExt;
use hopsql_engine::quote_name;
use hopsql_types::{Collation, Value, key};

use super::reader::Reader;
use super::sheet::same_name;
use super::survey::ColumnSurvey;
use super::table::{Column, Table, TableKind};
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

/// The nodes of a table, by key.
pub(super) struct Nodes {
    /// `Table.key`, for messages.
    description: String,
    collation: Collation,
    /// The text of a `$node_id`, up to its number.
    id_prefix: String,
    /// Graph ids; `None` marks a key that several nodes have. Millions of look-ups make it worth
    /// keeping the entries small and integers unboxed.
    ids: HashMap<Key, Option<i64>, foldhash::fast::RandomState>,
}

/// Keys match as they would in a query, whatever the collation ignores.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Integer(i64),
    Encoded(Box<[u8]>),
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

        let nodes = Nodes::fetch(client, &table, key_column).await?;
        Ok(Reader::new(source, key_column.clone())?.for_end(pseudo_column, nodes))
    }
}

impl Nodes {
    async fn fetch(client: &mut Client, table: &Table, key: &Column) -> Result<Self> {
        let first = client
            .query("SELECT NODE_ID_FROM_PARTS(OBJECT_ID(@P1), 0)", &[&table.quoted_name])
            .await?
            .into_row()
            .await?;
        let id_prefix = first.as_ref().and_then(|row| row.get::<&str, _>(0)?.strip_suffix("0}"));
        let mut nodes = Nodes {
            description: format!("{}.{}", table.name, key.name),
            collation: key.sql_type.collation,
            id_prefix: id_prefix
                .ok_or_else(|| Error::new(format!("{} has no node ids", table.name)))?
                .to_owned(),
            ids: HashMap::default(),
        };
        let query = format!(
            "SELECT {}, GRAPH_ID_FROM_NODE_ID($node_id) FROM {}",
            quote_name(&key.name),
            table.quoted_name
        );
        let mut rows = client.simple_query(query).await?.into_row_stream();
        while let Some(row) = rows.try_next().await? {
            let mut values = row.cells().map(|(column, data)| from_column_data(data, column.column_type()).0);
            if let Some((key, id)) = values.next().zip(values.next()) {
                nodes.ids.entry(nodes.key(&key)).and_modify(|id| *id = None).or_insert(id.as_int());
            }
        }
        Ok(nodes)
    }

    fn key(&self, value: &Value) -> Key {
        value.as_int().map(Key::Integer).unwrap_or_else(|| {
            let mut bytes = Vec::new();
            key::encode(value, self.collation, false, &mut bytes);
            Key::Encoded(bytes.into())
        })
    }

    pub(super) fn id_of(&self, key: &Value) -> Result<String, String> {
        match self.ids.get(&self.key(key)) {
            Some(Some(id)) => Ok([&self.id_prefix, &id.to_string(), "}"].concat()),
            Some(None) => Err(format!("is in {} more than once", self.description)),
            None => Err(format!("is not in {}", self.description)),
        }
    }
}
