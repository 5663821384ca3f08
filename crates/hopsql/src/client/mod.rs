//! `hopsql sql`: runs T-SQL from the command line, from files or at a prompt.

mod column_data;
mod connection;
mod grid;
mod notices;
mod prompt;

use std::io::{IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use futures_util::TryStreamExt;
use hopsql_engine::files;
use tiberius::QueryItem;
use tokio::runtime::Runtime;

pub(crate) use column_data::{from_column_data, to_column_data};
pub(crate) use connection::{Client, ConnectArguments, describe, runtime};

use crate::error::{About, Result};
use crate::script::{Batch, Splitter};
use grid::Grid;
use notices::{Notice, Notices};

#[derive(clap::Args)]
pub(crate) struct SqlArguments {
    #[command(flatten)]
    connect: ConnectArguments,
    /// Run this text and exit
    #[arg(short = 'Q', long, value_name = "TEXT", conflicts_with = "input", allow_hyphen_values = true)]
    query: Option<String>,
    /// Run this script and exit; may be repeated
    #[arg(short, long, value_name = "FILE")]
    input: Vec<PathBuf>,
    /// Set a variable for $(NAME)
    #[arg(short, long = "variable", value_name = "NAME=VALUE")]
    variables: Vec<String>,
    /// Leave $(NAME) as it is
    #[arg(short = 'x', long)]
    no_variables: bool,
    /// The scripts' encoding, such as windows-1251, if it is not UTF-8, UTF-16 or Windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

/// Outside the prompt, the first batch that raises an error ends the run.
pub(crate) fn run(arguments: SqlArguments) -> Result<()> {
    let mut splitter = Splitter::default();
    splitter.keeps_variables = arguments.no_variables;
    splitter.encoding.clone_from(&arguments.encoding);
    for variable in &arguments.variables {
        let (name, value) =
            variable.split_once('=').ok_or("write NAME=VALUE").about(format!("-v {variable}"))?;
        splitter.set_variable(name, value);
    }

    let mut console = Console::connect(arguments.connect.with_password()?)?;
    if let Some(query) = &arguments.query {
        return splitter.run_text(Path::new("-Q"), query, &mut |batch| console.run(batch));
    }
    if !arguments.input.is_empty() {
        return arguments
            .input
            .iter()
            .try_for_each(|path| splitter.run_file(path, &mut |batch| console.run(batch)));
    }
    if std::io::stdin().is_terminal() {
        return prompt::run(&mut console, &mut splitter);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    let text = files::decode(bytes, arguments.encoding.as_deref(), "--encoding").about("standard input")?;
    splitter.run_text(Path::new("standard input"), &text, &mut |batch| console.run(batch))
}

/// A connection whose replies go to standard output.
struct Console {
    login: ConnectArguments,
    runtime: Runtime,
    client: Client,
    notices: Notices,
    /// Ctrl-C cancels the running batch instead of ending the program.
    is_interactive: bool,
    is_connected: bool,
}

impl Console {
    fn connect(login: ConnectArguments) -> Result<Self> {
        let (runtime, notices) = (runtime()?, Notices::listen());
        let client = runtime.block_on(login.connect())?;
        notices.take();
        Ok(Self { login, runtime, client, notices, is_interactive: false, is_connected: true })
    }

    /// tiberius loses its place in the stream after an attention, so we hang up instead.
    fn cancel(&mut self) -> Result<()> {
        self.is_connected = false;
        self.client = self.runtime.block_on(self.login.connect())?;
        self.is_connected = true;
        self.notices.take();
        println!(
            "Cancelled. This is a new session: any open transaction was rolled back, and USE and SET are undone."
        );
        Ok(())
    }

    fn run(&mut self, batch: &Batch) -> Result<()> {
        let outcome = self.runtime.block_on(async {
            tokio::select! {
                outcome = print_reply(&mut self.client, &batch.text, &self.notices) => Some(outcome),
                _ = tokio::signal::ctrl_c(), if self.is_interactive => None,
            }
        });
        let Some(outcome) = outcome else { return self.cancel() };
        let later = self.notices.take().into_iter().filter_map(Notice::into_text).skip(1);
        match outcome {
            Ok(()) => Ok(()),
            Err(tiberius::error::Error::Server(error)) => {
                let all: Vec<String> = [describe(&error)].into_iter().chain(later).collect();
                Err(batch.failure(error.procedure(), error.line(), all.join("\n")))
            }
            Err(other) => {
                self.is_connected = false;
                Err(other).about(batch.place(1))
            }
        }
    }
}

async fn print_reply(client: &mut Client, sql: &str, notices: &Notices) -> tiberius::Result<()> {
    let mut out = std::io::BufWriter::new(std::io::stdout());
    let mut stream = client.simple_query(sql).await;
    let mut grid: Option<Grid> = None;
    let mut has_results = false;
    let mut counts = Vec::new();
    loop {
        let item = match &mut stream {
            Ok(stream) => stream.try_next().await,
            Err(error) => Err(error.clone()),
        };
        if !matches!(item, Ok(Some(QueryItem::Row(_)))) {
            grid.take().map_or(Ok(()), |grid| grid.finish(&mut out))?;
            for notice in notices.take_until_error() {
                match notice {
                    Notice::Information(text) => writeln!(out, "{text}")?,
                    Notice::Count(count) => counts.push(count),
                    Notice::Error(_) => {}
                }
            }
            out.flush()?;
        }
        match (item?, &mut grid) {
            (Some(QueryItem::Metadata(metadata)), _) => {
                (grid, has_results) = (Some(Grid::new(metadata.columns())), true)
            }
            (Some(QueryItem::Row(row)), Some(grid)) => grid.push(&row, &mut out)?,
            _ => break,
        }
    }
    // tiberius does not tell a write's count from an assignment's, so only a lone count is shown.
    if let ([count], false) = (counts.as_slice(), has_results) {
        writeln!(out, "({} affected)", grid::rows(*count))?;
    }
    Ok(out.flush()?)
}
