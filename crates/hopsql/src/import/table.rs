//! The table that a file goes into: as the server's catalog describes it, or made for the file.

use hopsql_engine::{parse_object_name, quote_name};
use hopsql_types::{Collation, SqlType, TypeArgument, TypeKind};
use tiberius::Row;

use super::reader::Reader;
use super::sheet::same_name;
use super::survey::ColumnSurvey;
use crate::client::Client;
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TableKind {
    Plain,
    Node,
    Edge,
}

pub(super) struct Table {
    pub(super) name: String,
    pub(super) quoted_name: String,
    pub(super) kind: TableKind,
    /// Those that can be written, without the graph's own.
    pub(super) columns: Vec<Column>,
    /// The names of the graph's own: the graph id and its text, then for each end of an edge the object id,
    /// the graph id and the text.
    pub(super) graph_columns: Vec<String>,
    pub(super) created_by: Option<String>,
}

#[derive(Clone)]
pub(super) struct Column {
    pub(super) name: String,
    pub(super) sql_type: SqlType,
    pub(super) is_nullable: bool,
    pub(super) is_identity: bool,
    pub(super) is_key: bool,
    has_default: bool,
}

const DESCRIBE_TABLE: &str = "
    SELECT is_node, is_edge FROM sys.tables WHERE object_id = OBJECT_ID(@P1);
    SELECT c.name, TYPE_NAME(c.system_type_id), c.max_length, c.precision, c.scale, c.collation_name,
        c.is_nullable, c.is_identity, c.default_object_id,
        (SELECT COUNT(*) FROM sys.indexes AS i
         JOIN sys.index_columns AS k ON k.object_id = i.object_id AND k.index_id = i.index_id
         WHERE i.object_id = c.object_id AND i.is_primary_key = 1 AND k.column_id = c.column_id)
    FROM sys.columns AS c
    WHERE c.object_id = OBJECT_ID(@P1) AND c.graph_type IS NULL AND c.is_computed = 0 AND c.system_type_id <> 189
    ORDER BY c.column_id;
    SELECT name FROM sys.columns WHERE object_id = OBJECT_ID(@P1) AND graph_type IS NOT NULL ORDER BY column_id";

/// The name as it is shown and as it is written in SQL. Text that is no valid name is one part.
fn names(written: &str) -> Result<(String, String)> {
    let Some(name) = parse_object_name(written) else { return Ok((written.to_owned(), quote_name(written))) };
    if name.database.is_some() || name.server.is_some() {
        return Err(Error::new(format!("{written} names a database; give that with -d")));
    }
    let parts: Vec<String> = name.schema.iter().chain([&name.name]).map(|part| quote_name(part)).collect();
    Ok((name.to_string(), parts.join(".")))
}

impl Table {
    pub(super) async fn find(client: &mut Client, written: &str) -> Result<Option<Table>> {
        let (name, quoted_name) = names(written)?;
        let results = client.query(DESCRIBE_TABLE, &[&quoted_name]).await?.into_results().await?;
        let [tables, columns, graph_columns] = results.as_slice() else {
            return Err(Error::new("the catalog query gave no answer"));
        };
        let Some(table) = tables.first() else { return Ok(None) };
        let kind = match (table.try_get(0)?, table.try_get(1)?) {
            (Some(true), _) => TableKind::Node,
            (_, Some(true)) => TableKind::Edge,
            _ => TableKind::Plain,
        };
        let columns = columns.iter().map(Column::from_row).collect::<Result<_>>()?;
        let graph_columns = graph_columns.iter().filter_map(|row| row.get(0).map(str::to_owned)).collect();
        Ok(Some(Table { name, quoted_name, kind, columns, graph_columns, created_by: None }))
    }

    /// `key` is the primary key's position in the file.
    pub(super) async fn create(
        client: &mut Client,
        written: &str,
        kind: TableKind,
        sources: &[&ColumnSurvey],
        key: Option<usize>,
    ) -> Result<Table> {
        let mut definitions = Vec::new();
        for source in sources {
            let constraint = if key == Some(source.position) { "PRIMARY KEY" } else { "NULL" };
            definitions.push(format!(
                "{} {} {constraint}",
                quote_name(&source.name),
                source.inferred_type()?
            ));
        }
        let columns =
            if definitions.is_empty() { String::new() } else { format!(" ({})", definitions.join(", ")) };
        let suffix = ["", " AS NODE", " AS EDGE"][kind as usize];
        let statement = format!("CREATE TABLE {}{columns}{suffix}", names(written)?.1);
        client.simple_query(&statement).await?.into_results().await?;
        let table = Table::find(client, written)
            .await?
            .ok_or_else(|| Error::new(format!("{written} cannot be seen after it was created")))?;
        Ok(Table { created_by: Some(statement), ..table })
    }

    pub(super) fn expect_kind(self, wanted: TableKind) -> Result<Table> {
        let complaint = match (wanted, self.kind) {
            (TableKind::Node, TableKind::Plain | TableKind::Edge) => "is not a node table",
            (TableKind::Edge, TableKind::Plain | TableKind::Node) => "is not an edge table",
            (TableKind::Plain, TableKind::Edge) => "is an edge table; name its ends with --from and --to",
            _ => return Ok(self),
        };
        Err(Error::new(format!("{} {complaint}", self.name)))
    }

    /// Matches the file's columns with the table's by name.
    pub(super) fn readers(&self, sources: &[&ColumnSurvey]) -> Result<Vec<Reader>> {
        let is_filled = |column: &&Column| sources.iter().any(|source| same_name(&source.name, &column.name));
        let unfilled: Vec<&Column> =
            self.columns.iter().filter(|column| !is_filled(column) && !column.is_identity).collect();
        let mut readers = Vec::new();
        for source in sources {
            match (self.columns.iter().find(|column| same_name(&column.name, &source.name)), unfilled.first())
            {
                (Some(column), _) => readers.push(Reader::new(source, column.clone())?),
                (None, None) => {
                    eprintln!("Left out the column {}, which {} does not have.", source.name, self.name)
                }
                // The one is probably a misspelling of the other.
                (None, Some(unfilled)) => {
                    return Err(Error::new(format!(
                        "{table} has no column {name}, and the file has none for {table}.{}; rename it, or leave it out with --ignore",
                        unfilled.name,
                        table = self.name,
                        name = source.name,
                    )));
                }
            }
        }
        match unfilled.iter().find(|column| !column.is_nullable && !column.has_default) {
            Some(column) => {
                Err(Error::new(format!("the file has no column {}, which {} needs", column.name, self.name)))
            }
            None => Ok(readers),
        }
    }
}

impl Column {
    fn from_row(row: &Row) -> Result<Column> {
        let (name, type_name) = (row.try_get(0)?.unwrap_or(""), row.try_get(1)?.unwrap_or(""));
        let unknown =
            || Error::new(format!("the column {name} has the type {type_name}, which cannot be loaded"));
        let kind = TypeKind::from_name(type_name).ok_or_else(unknown)?;
        let number = |position| {
            Ok::<_, Error>(TypeArgument::Number(row.try_get::<u8, _>(position)?.unwrap_or(0).into()))
        };
        let arguments = match (kind, row.try_get::<i16, _>(2)?.unwrap_or(0)) {
            (_, -1) if kind.has_length() => vec![TypeArgument::Max],
            (_, bytes) if kind.has_length() => {
                vec![TypeArgument::Number(i64::from(bytes) / if kind.is_unicode() { 2 } else { 1 })]
            }
            (TypeKind::Decimal | TypeKind::Numeric, _) => vec![number(3)?, number(4)?],
            (TypeKind::Time | TypeKind::DateTime2 | TypeKind::DateTimeOffset, _) => vec![number(4)?],
            _ => Vec::new(),
        };
        let collation = row.try_get(5)?.map(Collation::from_name).transpose()?.unwrap_or_default();
        Ok(Column {
            name: name.to_owned(),
            sql_type: SqlType::from_name(type_name, &arguments, 1)?
                .ok_or_else(unknown)?
                .with_collation(collation),
            is_nullable: row.try_get(6)? == Some(true),
            is_identity: row.try_get(7)? == Some(true),
            has_default: row.try_get(8)?.is_some_and(|id: i32| id != 0),
            is_key: row.try_get(9)?.is_some_and(|count: i32| count > 0),
        })
    }
}
