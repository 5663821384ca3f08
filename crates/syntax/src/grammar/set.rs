//! SET, of variables and of session options.

use hopsql_types::Result;

use super::Grammar;
use super::statement::Body;
use crate::ast::{Expr, IsolationLevel, SetOption, SetSwitch, StatementKind};
use crate::errors;

const SWITCHES: &[(&str, SetSwitch)] = &[
    ("NOCOUNT", SetSwitch::NoCount),
    ("ANSI_DEFAULTS", SetSwitch::AnsiDefaults),
    ("ANSI_NULL_DFLT_OFF", SetSwitch::AnsiNullDefaultOff),
    ("ANSI_NULL_DFLT_ON", SetSwitch::AnsiNullDefaultOn),
    ("ANSI_NULLS", SetSwitch::AnsiNulls),
    ("ANSI_PADDING", SetSwitch::AnsiPadding),
    ("ANSI_WARNINGS", SetSwitch::AnsiWarnings),
    ("ARITHABORT", SetSwitch::ArithAbort),
    ("ARITHIGNORE", SetSwitch::ArithIgnore),
    ("CONCAT_NULL_YIELDS_NULL", SetSwitch::ConcatNullYieldsNull),
    ("CURSOR_CLOSE_ON_COMMIT", SetSwitch::CursorCloseOnCommit),
    ("FMTONLY", SetSwitch::FmtOnly),
    ("FORCEPLAN", SetSwitch::ForcePlan),
    ("IMPLICIT_TRANSACTIONS", SetSwitch::ImplicitTransactions),
    ("NO_BROWSETABLE", SetSwitch::NoBrowseTable),
    ("NOEXEC", SetSwitch::NoExec),
    ("NUMERIC_ROUNDABORT", SetSwitch::NumericRoundAbort),
    ("PARSEONLY", SetSwitch::ParseOnly),
    ("QUOTED_IDENTIFIER", SetSwitch::QuotedIdentifier),
    ("REMOTE_PROC_TRANSACTIONS", SetSwitch::RemoteProcTransactions),
    ("SHOWPLAN_ALL", SetSwitch::ShowPlanAll),
    ("SHOWPLAN_TEXT", SetSwitch::ShowPlanText),
    ("SHOWPLAN_XML", SetSwitch::ShowPlanXml),
    ("XACT_ABORT", SetSwitch::XactAbort),
];

const STATISTICS: &[(&str, SetSwitch)] = &[
    ("IO", SetSwitch::StatisticsIo),
    ("PROFILE", SetSwitch::StatisticsProfile),
    ("TIME", SetSwitch::StatisticsTime),
    ("XML", SetSwitch::StatisticsXml),
];

type MakeOption = fn(Expr) -> SetOption;

const VALUED: &[(&str, MakeOption)] = &[
    ("DATEFIRST", SetOption::DateFirst),
    ("DATEFORMAT", SetOption::DateFormat),
    ("LANGUAGE", SetOption::Language),
    ("LOCK_TIMEOUT", SetOption::LockTimeout),
    ("DEADLOCK_PRIORITY", SetOption::DeadlockPriority),
    ("ROWCOUNT", SetOption::RowCount),
    ("TEXTSIZE", SetOption::TextSize),
    ("CONTEXT_INFO", SetOption::ContextInfo),
    ("QUERY_GOVERNOR_COST_LIMIT", SetOption::QueryGovernorCostLimit),
];

const ISOLATION_LEVELS: &[(&str, IsolationLevel)] = &[
    ("READ UNCOMMITTED", IsolationLevel::ReadUncommitted),
    ("READ COMMITTED", IsolationLevel::ReadCommitted),
    ("REPEATABLE READ", IsolationLevel::RepeatableRead),
    ("SNAPSHOT", IsolationLevel::Snapshot),
    ("SERIALIZABLE", IsolationLevel::Serializable),
];

impl Grammar<'_> {
    /// After SET.
    pub(super) fn set(&mut self) -> Result<StatementKind> {
        if self.at_variable() {
            return self.set_variable();
        }
        let options = if self.eat_any(&["TRANSACTION", "TRAN"]) {
            self.expect("ISOLATION LEVEL")?;
            vec![SetOption::IsolationLevel(self.expect_choice(ISOLATION_LEVELS)?)]
        } else if self.eat("IDENTITY_INSERT") {
            vec![SetOption::IdentityInsert { table: self.object_name()?, on: self.on_or_off()? }]
        } else if !self.options.strict && self.eat("GRAPH_INTERNAL_COLUMNS") {
            vec![SetOption::Switch { option: SetSwitch::GraphInternalColumns, on: self.on_or_off()? }]
        } else if self.eat("STATISTICS") {
            self.switches(STATISTICS)?
        } else if self.at_any(&["FIPS_FLAGGER", "OFFSETS", "ERRLVL"]) {
            return self.unsupported(&format!("SET {}", self.value().to_ascii_uppercase()));
        } else if VALUED.iter().any(|(name, _)| self.at(name)) {
            self.list(|grammar| Ok(grammar.expect_choice(VALUED)?(grammar.word_or_constant()?)))?
        } else {
            self.switches(SWITCHES)?
        };
        Ok(StatementKind::SetOptions(options))
    }

    fn set_variable(&mut self) -> Result<StatementKind> {
        let variable = self.variable()?;
        self.refuse_clause(&["."], "The xml method modify()")?;
        if self.eat("= CURSOR") {
            return Ok(StatementKind::SetCursor { variable, definition: self.cursor_definition()? });
        }
        Ok(StatementKind::SetVariable { variable, op: self.assignment_operator()?, value: self.expr()? })
    }

    fn switches(&mut self, choices: &[(&str, SetSwitch)]) -> Result<Vec<SetOption>> {
        let switches = self.list(|grammar| match grammar.eat_choice(choices) {
            Some(switch) => Ok(switch),
            None if grammar.at_identifier() => {
                grammar.refuse(errors::unrecognized(grammar.value(), "SET option").with_state(5))
            }
            None => grammar.fail(),
        })?;
        let on = self.on_or_off()?;
        // A module keeps the setting that it was created with.
        let changes_quotes = switches
            .iter()
            .any(|switch| matches!(switch, SetSwitch::QuotedIdentifier | SetSwitch::AnsiDefaults));
        if changes_quotes && self.flow.body == Body::Batch {
            self.options.quoted_identifier = on;
        }
        Ok(switches.into_iter().map(|option| SetOption::Switch { option, on }).collect())
    }

    fn on_or_off(&mut self) -> Result<bool> {
        self.expect_choice(&[("ON", true), ("OFF", false)])
    }
}
