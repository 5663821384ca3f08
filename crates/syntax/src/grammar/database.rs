//! Statements about whole databases. Each starts after its leading keywords.

use hopsql_types::Result;

use super::Grammar;
use crate::ast::{
    AlterDatabaseAction, Backup, CreateDatabase, DatabaseSource, DatabaseStatement, Expr, NamedOption,
    OptionValue, Restore, RestoreKind, RestoreSource, StatementKind, Termination,
};

/// The options of ALTER DATABASE SET whose value is a word other than ON or OFF, with no `=` before it.
const WORD_OPTIONS: &[&str] =
    &["RECOVERY", "PAGE_VERIFY", "CURSOR_DEFAULT", "PARAMETERIZATION", "QUERY_STORE"];

fn database(statement: DatabaseStatement) -> StatementKind {
    StatementKind::Database(Box::new(statement))
}

impl Grammar<'_> {
    pub(super) fn create_database(&mut self) -> Result<StatementKind> {
        let name = self.identifier()?;
        let mut create = CreateDatabase {
            name,
            source: None,
            collation: None,
            files: Vec::new(),
            log_files: Vec::new(),
            options: Vec::new(),
        };
        loop {
            if self.at("CONTAINMENT =") {
                create.options.push(self.named_option()?);
            } else if self.eat("ON") {
                self.eat("PRIMARY");
                create.files = self.list(Self::file_specification)?;
            } else if self.eat("LOG ON") {
                create.log_files = self.list(Self::file_specification)?;
            } else if let Some(collation) = self.collation()? {
                create.collation = Some(collation);
            } else if self.eat("AS COPY OF") {
                create.source = Some(DatabaseSource::CopyOf(self.copied_database()?));
            } else if self.eat("AS SNAPSHOT OF") {
                create.source = Some(DatabaseSource::SnapshotOf(self.identifier()?));
            } else if self.at("(") && !self.nth(0).opens_query {
                create.options.extend(self.option_list()?);
            } else if self.eat("WITH") {
                create.options.extend(self.list(Self::database_option)?);
            } else if self.at("FOR") {
                return self.unsupported("CREATE DATABASE ... FOR ATTACH");
            } else {
                return Ok(database(DatabaseStatement::Create(create)));
            }
        }
    }

    fn copied_database(&mut self) -> Result<String> {
        let name = self.identifier()?;
        if self.at(".") { self.unsupported("Copying a database from another server") } else { Ok(name) }
    }

    /// Filegroups cannot change a result, so only the files in them are kept.
    fn file_specification(&mut self) -> Result<Vec<NamedOption>> {
        if self.eat("FILEGROUP") {
            self.filegroup()?;
        }
        self.option_list()
    }

    fn filegroup(&mut self) -> Result<()> {
        self.identifier()?;
        self.eat_any(&["CONTAINS FILESTREAM", "CONTAINS MEMORY_OPTIMIZED_DATA"]);
        self.eat("DEFAULT");
        Ok(())
    }

    fn database_option(&mut self) -> Result<NamedOption> {
        self.refuse_clause(&["HADR", "PARTNER", "WITNESS"], "Mirroring or an availability group")?;
        let mut option = self.named_option()?;
        let takes_word = WORD_OPTIONS.contains(&option.name.as_str()) && self.at_keyword();
        if option.value == OptionValue::None && (takes_word || self.at_any(&["ON", "OFF"])) {
            option.value = self.option_value()?;
            self.eat("ALL");
        }
        Ok(option)
    }

    pub(super) fn alter_database(&mut self) -> Result<StatementKind> {
        if self.eat("SCOPED CONFIGURATION") {
            self.eat("FOR SECONDARY");
            if self.eat("CLEAR PROCEDURE_CACHE") {
                let clear =
                    NamedOption { name: "CLEAR PROCEDURE_CACHE".to_owned(), value: OptionValue::None };
                return Ok(database(DatabaseStatement::ScopedConfiguration(clear)));
            }
            self.expect("SET")?;
            return Ok(database(DatabaseStatement::ScopedConfiguration(self.named_option()?)));
        }
        let name = if self.eat("CURRENT") { None } else { Some(self.identifier()?) };
        let action = if self.eat("SET") {
            AlterDatabaseAction::Set {
                options: self.list(Self::database_option)?,
                termination: self.termination()?,
            }
        } else if self.eat("MODIFY NAME =") {
            AlterDatabaseAction::Rename(self.identifier()?)
        } else if let Some(collation) = self.collation()? {
            AlterDatabaseAction::Collate(collation)
        } else {
            self.file_change()?;
            AlterDatabaseAction::Files
        };
        Ok(database(DatabaseStatement::Alter { name, action }))
    }

    fn termination(&mut self) -> Result<Option<Termination>> {
        if self.eat("WITH ROLLBACK AFTER") {
            let seconds = self.unsigned()?;
            self.eat("SECONDS");
            return Ok(Some(Termination::RollbackAfter { seconds }));
        }
        let choices =
            [("ROLLBACK IMMEDIATE", Termination::RollbackImmediate), ("NO_WAIT", Termination::NoWait)];
        self.after("WITH", |grammar| grammar.expect_choice(&choices))
    }

    fn file_change(&mut self) -> Result<()> {
        if self.eat_any(&["ADD FILEGROUP", "MODIFY FILEGROUP", "REMOVE FILEGROUP", "REMOVE FILE"]) {
            self.filegroup()?;
            if self.at_any(&["READ_ONLY", "READONLY"]) {
                return self.unsupported("A read-only filegroup");
            }
            self.eat_any(&["READ_WRITE", "READWRITE", "AUTOGROW_SINGLE_FILE", "AUTOGROW_ALL_FILES"]);
            return Ok(());
        }
        self.expect_any(&["ADD FILE", "ADD LOG FILE", "MODIFY FILE", "MODIFY"])?;
        self.list(Self::option_list)?;
        self.after("TO FILEGROUP", Self::filegroup).map(drop)
    }

    pub(super) fn drop_database(&mut self) -> Result<StatementKind> {
        Ok(database(DatabaseStatement::Drop {
            if_exists: self.eat("IF EXISTS"),
            names: self.list(Self::identifier)?,
        }))
    }

    pub(super) fn backup(&mut self) -> Result<StatementKind> {
        if self.at_any(&["LOG", "CERTIFICATE", "MASTER KEY", "SERVICE MASTER KEY", "SYMMETRIC KEY"]) {
            return self.unsupported(&format!("BACKUP {}", self.value().to_ascii_uppercase()));
        }
        self.expect("DATABASE")?;
        let name = self.name_or_variable()?;
        self.refuse_partial_backup()?;
        self.expect("TO")?;
        let files = self.list(Self::backup_file)?;
        Ok(database(DatabaseStatement::Backup(Backup {
            database: name,
            files,
            options: self.backup_options()?,
        })))
    }

    pub(super) fn restore(&mut self) -> Result<StatementKind> {
        if self.at_any(&[
            "LOG",
            "LABELONLY",
            "REWINDONLY",
            "MASTER KEY",
            "SERVICE MASTER KEY",
            "SYMMETRIC KEY",
        ]) {
            return self.unsupported(&format!("RESTORE {}", self.value().to_ascii_uppercase()));
        }
        let kind = match self.after("DATABASE", Self::name_or_variable)? {
            Some(name) => RestoreKind::Database(name),
            None => self.expect_choice(&[
                ("VERIFYONLY", RestoreKind::VerifyOnly),
                ("HEADERONLY", RestoreKind::HeaderOnly),
                ("FILELISTONLY", RestoreKind::FileListOnly),
            ])?,
        };
        self.refuse_partial_backup()?;
        if self.at("WITH") {
            return self.unsupported("RESTORE without FROM");
        }
        self.expect("FROM")?;
        let source = match self.after("DATABASE_SNAPSHOT =", Self::string_or_variable)? {
            Some(snapshot) => RestoreSource::Snapshot(snapshot),
            None => RestoreSource::Disk(self.list(Self::backup_file)?),
        };
        Ok(database(DatabaseStatement::Restore(Restore { kind, source, options: self.backup_options()? })))
    }

    fn refuse_partial_backup(&self) -> Result<()> {
        if self.at_any(&["FILE =", "FILEGROUP =", "PAGE =", "READ_WRITE_FILEGROUPS"]) {
            return self.unsupported("A backup or restore of part of a database");
        }
        Ok(())
    }

    fn backup_file(&mut self) -> Result<Expr> {
        if !self.at("DISK") && (self.at_identifier() || self.at_variable()) {
            return self.unsupported("A backup device other than DISK");
        }
        self.expect("DISK =")?;
        self.string_or_variable()
    }

    fn backup_options(&mut self) -> Result<Vec<NamedOption>> {
        self.list_after("WITH", |grammar| {
            if !grammar.eat("MOVE") {
                return grammar.named_option();
            }
            let value = grammar.option_value()?;
            grammar.expect("TO")?;
            grammar.string_or_variable()?;
            Ok(NamedOption { name: "MOVE".to_owned(), value })
        })
    }
}
