//! Sends the rows as one bulk load, and finds the row at fault if the server refuses it.

use std::ops::Range;

use hopsql_engine::quote_name;
use indicatif::{ProgressBar, ProgressStyle};
use tiberius::error::{Error as WireError, TokenError};
use tiberius::{SqlBulkCopyOption, TokenRow};

use super::reader::Reader;
use super::sheet::Sheet;
use super::table::Table;
use crate::client::{Client, describe};
use crate::error::{Error, Result};

/// The errors that one row causes: a NULL, a constraint, a duplicate key.
const ROW_ERRORS: [u32; 4] = [515, 547, 2601, 2627];

pub(super) async fn load(
    client: &mut Client,
    table: &Table,
    sheet: &Sheet<'_>,
    readers: &[Reader],
    row_count: usize,
) -> Result<()> {
    if readers.is_empty() {
        return Err(Error::new(format!("none of the file's columns is in {}", table.name)));
    }
    // It draws only on a terminal.
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} rows, {eta} left")
        .map_err(Error::new)?;
    let progress =
        ProgressBar::new(row_count as u64).with_style(style).with_finish(indicatif::ProgressFinish::AndClear);
    let mut load = Load { client, table, sheet, readers, progress };
    match load.send(0..row_count).await? {
        None => Ok(()),
        Some(refusal) if ROW_ERRORS.contains(&refusal.code()) => {
            Err(load.blame(0..row_count, refusal).await?)
        }
        Some(refusal) => Err(Error::new(describe(&refusal))),
    }
}

struct Load<'a> {
    client: &'a mut Client,
    table: &'a Table,
    sheet: &'a Sheet<'a>,
    readers: &'a [Reader],
    progress: ProgressBar,
}

impl Load<'_> {
    /// Loads some of the rows, or gives the server's refusal of them.
    async fn send(&mut self, range: Range<usize>) -> Result<Option<TokenError>> {
        let targets: Vec<String> =
            self.readers.iter().flat_map(Reader::targets).map(|name| quote_name(name)).collect();
        let targets: Vec<&str> = targets.iter().map(String::as_str).collect();
        let mut options = SqlBulkCopyOption::CheckConstraints
            | SqlBulkCopyOption::FireTriggers
            | SqlBulkCopyOption::KeepNulls
            | SqlBulkCopyOption::TableLock;
        if self.readers.iter().any(Reader::is_identity) {
            options |= SqlBulkCopyOption::KeepIdentity;
        }
        let mut request =
            self.client.bulk_insert_with_options(&self.table.quoted_name, &targets, options, &[]).await?;

        let mut rows = self.sheet.rows();
        for ordinal in 0..range.end {
            let Some((line, fields)) = rows.next_row()?.filter(|_| ordinal >= range.start) else { continue };
            let mut row = TokenRow::with_capacity(targets.len());
            for reader in self.readers {
                reader.read(line, fields, &mut row)?;
            }
            request.send(row).await?;
            if ordinal % 1024 == 0 {
                self.progress.set_position(ordinal as u64);
            }
        }
        match request.finalize().await {
            Ok(_) => Ok(None),
            Err(WireError::Server(refusal)) => Ok(Some(refusal)),
            Err(other) => Err(other.into()),
        }
    }

    /// Halves the refused rows until one is left. A refused load leaves nothing behind, and the
    /// halves that pass are rolled back with the transaction.
    async fn blame(&mut self, mut suspects: Range<usize>, mut refusal: TokenError) -> Result<Error> {
        while suspects.len() > 1 {
            let middle = suspects.start + suspects.len() / 2;
            match self.send(suspects.start..middle).await? {
                Some(earlier) => (suspects.end, refusal) = (middle, earlier),
                None => suspects.start = middle,
            }
        }
        let refusal = self.send(suspects.clone()).await?.unwrap_or(refusal);
        let (mut rows, mut line) = (self.sheet.rows(), 0);
        for _ in 0..suspects.end {
            line = rows.next_row()?.map_or(line, |(line, _)| line);
        }
        Ok(Error::new(format!("line {line}: {}", describe(&refusal))))
    }
}
