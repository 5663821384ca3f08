//! `hopsql import`: loads a CSV file into a plain, node or edge table, all or nothing.
//!
//! ```text
//! file -> sheet (layout) -> survey (how each column is written) -> table (found or created)
//!      -> reader (cells to values; for ends, keys to nodes) -> load (one bulk load, in one transaction)
//! ```

mod dates;
mod ends;
mod load;
mod nodes;
mod numbers;
mod reader;
mod sheet;
mod survey;
mod table;

use std::path::PathBuf;

use hopsql_engine::files::read_text;

use crate::client::{Client, ConnectArguments, runtime};
use crate::error::{About, Error, Result};
use dates::DateOrder;
use ends::End;
use numbers::DecimalMark;
use sheet::{Sheet, SheetArguments};
use table::{Table, TableKind};

#[derive(clap::Args)]
pub(crate) struct ImportArguments {
    /// The CSV file, with a header row
    file: PathBuf,
    /// The table; created with inferred types if it is missing [default: the file's name]
    #[arg(short, long, value_name = "[SCHEMA.]NAME")]
    table: Option<String>,
    /// Create the table as a node table
    #[arg(long, conflicts_with = "from")]
    node: bool,
    /// The primary key of a created table
    #[arg(long, value_name = "COLUMN")]
    key: Option<String>,
    /// Load edges: COLUMN holds the start's KEY in the node TABLE [default KEY: its primary key]
    #[arg(long, requires = "to", value_name = "COLUMN:TABLE[:KEY]")]
    from: Option<End>,
    /// Likewise, each edge's end
    #[arg(long, requires = "from", value_name = "COLUMN:TABLE[:KEY]")]
    to: Option<End>,
    /// Leave out a column of the file
    #[arg(long, value_name = "COLUMN")]
    ignore: Vec<String>,
    /// Create this column as text, whatever it looks like
    #[arg(long, value_name = "COLUMN")]
    text: Vec<String>,
    /// The decimal mark, where the file does not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The order in dates such as 01/02/2024, where the file does not show it
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The file's encoding, such as windows-1251, if it is not UTF-8, UTF-16 or Windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    sheet: SheetArguments,
    #[command(flatten, next_help_heading = "Connection")]
    connect: ConnectArguments,
}

pub(crate) fn run(arguments: ImportArguments) -> Result<()> {
    let text = read_text(&arguments.file, arguments.encoding.as_deref())?;
    let sheet = Sheet::open(&text, &arguments.sheet).about(arguments.file.display())?;
    let (table, rows) = runtime()?.block_on(async {
        let mut client = arguments.connect.connect().await?;
        // Leaving early drops the connection, which rolls everything back, a created table too.
        client.simple_query("BEGIN TRANSACTION").await?.into_results().await?;
        let loaded = import(&mut client, &sheet, &arguments).await.about(arguments.file.display())?;
        client.simple_query("COMMIT").await?.into_results().await?;
        Ok::<_, Error>(loaded)
    })?;
    if let Some(statement) = table.created_by {
        println!("{statement}");
    }
    println!("Loaded {rows} {} into {}.", if rows == 1 { "row" } else { "rows" }, table.name);
    Ok(())
}

async fn import(
    client: &mut Client,
    sheet: &Sheet<'_>,
    arguments: &ImportArguments,
) -> Result<(Table, usize)> {
    let ends: Vec<&End> = arguments.from.iter().chain(&arguments.to).collect();
    let left_out = arguments.ignore.iter().chain(ends.iter().map(|end| &end.column));
    let left_out = left_out.map(|name| sheet.position(name)).collect::<Result<Vec<_>>>()?;
    let (surveys, row_count) = survey::survey(sheet, arguments)?;
    let sources: Vec<_> =
        surveys.iter().filter(|column| !left_out.contains(&column.position) && column.is_real()).collect();

    let kind = match (arguments.node, ends.is_empty()) {
        (true, _) => TableKind::Node,
        (false, false) => TableKind::Edge,
        (false, true) => TableKind::Plain,
    };
    let stem = || {
        arguments
            .file
            .file_stem()
            .map(|stem| hopsql_engine::quote_name(&stem.to_string_lossy()))
            .unwrap_or_default()
    };
    let name = arguments.table.clone().unwrap_or_else(stem);
    let table = match Table::find(client, &name).await? {
        Some(table) => table.expect_kind(kind)?,
        None => {
            let key = arguments.key.as_deref().map(|key| sheet.position(key)).transpose()?;
            Table::create(client, &name, kind, &sources, key).await?
        }
    };

    let mut readers = ends::readers(client, &ends, &table, sheet, &surveys).await?;
    readers.extend(table.readers(&sources)?);
    load::load(client, &table, sheet, &readers, row_count).await?;
    Ok((table, row_count))
}
