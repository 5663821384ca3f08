//! Table hints and query hints.

use hopsql_types::Result;

use super::Grammar;
use super::from::JOIN_HINTS;
use crate::ast::{QueryHint, TableHint};
use crate::errors;
use crate::lexer::Kind;

const TABLE_HINTS: &[(&str, TableHint)] = &[
    ("NOLOCK", TableHint::ReadUncommitted),
    ("READUNCOMMITTED", TableHint::ReadUncommitted),
    ("READCOMMITTED", TableHint::ReadCommitted),
    ("READCOMMITTEDLOCK", TableHint::ReadCommittedLock),
    ("REPEATABLEREAD", TableHint::RepeatableRead),
    ("SERIALIZABLE", TableHint::Serializable),
    ("HOLDLOCK", TableHint::Serializable),
    ("SNAPSHOT", TableHint::Snapshot),
    ("UPDLOCK", TableHint::UpdLock),
    ("XLOCK", TableHint::XLock),
    ("TABLOCK", TableHint::TabLock),
    ("TABLOCKX", TableHint::TabLockX),
    ("ROWLOCK", TableHint::RowLock),
    ("PAGLOCK", TableHint::PagLock),
    ("READPAST", TableHint::ReadPast),
    ("NOWAIT", TableHint::NoWait),
    ("FORCESEEK", TableHint::ForceSeek),
    ("FORCESCAN", TableHint::ForceScan),
    ("NOEXPAND", TableHint::NoExpand),
    ("KEEPIDENTITY", TableHint::KeepIdentity),
    ("KEEPDEFAULTS", TableHint::KeepDefaults),
    ("IGNORE_CONSTRAINTS", TableHint::IgnoreConstraints),
    ("IGNORE_TRIGGERS", TableHint::IgnoreTriggers),
];

/// Query hints that cannot change a result, and take nothing after them.
#[rustfmt::skip]
const PLAIN_HINTS: &[&str] = &[
    "HASH GROUP", "ORDER GROUP", "CONCAT UNION", "HASH UNION", "MERGE UNION", "EXPAND VIEWS", "KEEP PLAN",
    "KEEPFIXED PLAN", "ROBUST PLAN", "OPTIMIZE FOR UNKNOWN", "PARAMETERIZATION SIMPLE", "PARAMETERIZATION FORCED",
    "NO_PERFORMANCE_SPOOL", "IGNORE_NONCLUSTERED_COLUMNSTORE_INDEX", "DISABLE_OPTIMIZED_PLAN_FORCING",
];

/// Those that take a constant.
const VALUED_HINTS: &[&str] =
    &["FAST", "QUERYTRACEON", "USE PLAN", "MIN_GRANT_PERCENT =", "MAX_GRANT_PERCENT =", "LABEL ="];

const MAX_RECURSION: u32 = 32_767;

impl Grammar<'_> {
    /// `(NOLOCK)` without WITH.
    pub(super) fn at_legacy_hint(&self) -> bool {
        self.at("(") && self.nth(2).is(")") && TABLE_HINTS.iter().any(|(name, _)| self.nth(1).is(name))
    }

    /// The hints of a table in FROM.
    pub(super) fn source_hints(&mut self) -> Result<Vec<TableHint>> {
        if self.at_legacy_hint() {
            return self.parenthesized_list(Self::table_hint);
        }
        if self.eat("HOLDLOCK") {
            return Ok(vec![TableHint::Serializable]);
        }
        self.table_hints()
    }

    /// `WITH (hints)` if it stands here. The commas are optional.
    pub(super) fn table_hints(&mut self) -> Result<Vec<TableHint>> {
        if !self.eat("WITH (") {
            return Ok(Vec::new());
        }
        let mut hints = vec![self.table_hint()?];
        while !self.eat(")") {
            self.eat(",");
            let hint = self.table_hint()?;
            if hints.iter().any(|other| conflicts(&hint, other) || conflicts(other, &hint)) {
                return self.refuse_previous(errors::conflicting_lock_hints());
            }
            if !hints.contains(&hint) {
                hints.push(hint);
            }
        }
        Ok(hints)
    }

    fn table_hint(&mut self) -> Result<TableHint> {
        if self.eat("INDEX") {
            let bare = self.eat("=") && !self.at("(");
            let indexes = if bare {
                vec![self.index_in_hint()?]
            } else {
                self.parenthesized_list(Self::index_in_hint)?
            };
            return Ok(TableHint::Index(indexes));
        }
        let Some(hint) = self.eat_choice(TABLE_HINTS) else {
            return if self.kind() == Kind::Word {
                self.refuse(errors::unknown_table_hint(self.value()))
            } else {
                self.fail()
            };
        };
        if hint == TableHint::ForceSeek {
            self.optional_list(|grammar| {
                grammar.index_in_hint()?;
                grammar.parenthesized_list(Self::identifier)
            })?;
        }
        Ok(hint)
    }

    fn index_in_hint(&mut self) -> Result<String> {
        if self.kind() == Kind::Number { Ok(self.unsigned::<u32>()?.to_string()) } else { self.identifier() }
    }

    pub(super) fn query_hints(&mut self) -> Result<Vec<QueryHint>> {
        Ok(self.after("OPTION", |grammar| grammar.parenthesized_list(Self::query_hint))?.unwrap_or_default())
    }

    fn query_hint(&mut self) -> Result<QueryHint> {
        if let Some(hint) = self.eat_choice(JOIN_HINTS) {
            return Ok(QueryHint::Join(hint));
        }
        if let Some(name) = PLAIN_HINTS.iter().find(|name| self.eat(name)) {
            return Ok(QueryHint::Other(name));
        }
        if let Some(name) = VALUED_HINTS.iter().find(|name| self.eat(name)) {
            self.constant_or_variable()?;
            return Ok(QueryHint::Other(name.trim_end_matches(" =")));
        }
        if self.eat("MAXDOP") {
            self.unsigned().map(QueryHint::MaxDop)
        } else if self.eat("MAXRECURSION") {
            match self.unsigned()? {
                levels @ 0..=MAX_RECURSION => Ok(QueryHint::MaxRecursion(levels)),
                levels => self.refuse_previous(errors::max_recursion_too_high(levels, MAX_RECURSION)),
            }
        } else if self.eat("USE HINT") {
            let names = self.parenthesized_list(Self::string)?;
            match names.iter().find(|name| name.eq_ignore_ascii_case("HOPSQL_DISABLE_OPTIMIZER")) {
                Some(name) if self.options.strict => self.refuse_previous(errors::invalid_hint(name)),
                Some(_) => Ok(QueryHint::DisableOptimizer),
                None => Ok(QueryHint::Other("USE HINT")),
            }
        } else if self.eat("OPTIMIZE FOR") {
            self.parenthesized_list(Self::optimize_for_value)?;
            Ok(QueryHint::Other("OPTIMIZE FOR"))
        } else if self.at("TABLE HINT") {
            self.unsupported("OPTION (TABLE HINT)")
        } else {
            self.expect_choice(&[("RECOMPILE", QueryHint::Recompile), ("FORCE ORDER", QueryHint::ForceOrder)])
        }
    }

    fn optimize_for_value(&mut self) -> Result<()> {
        self.variable()?;
        if !self.eat("UNKNOWN") {
            self.expect("=")?;
            self.constant_or_variable()?;
        }
        Ok(())
    }
}

/// Two isolation levels, two granularities or two lock modes conflict, and NOLOCK with any lock.
fn conflicts(first: &TableHint, second: &TableHint) -> bool {
    use TableHint::{
        PagLock, ReadCommitted, ReadCommittedLock, ReadUncommitted, RepeatableRead, RowLock, Serializable,
        TabLock, TabLockX, UpdLock, XLock,
    };
    let class = |hint: &TableHint| match hint {
        ReadUncommitted | ReadCommitted | ReadCommittedLock | RepeatableRead | Serializable => {
            Some("isolation")
        }
        RowLock | PagLock | TabLock | TabLockX => Some("granularity"),
        UpdLock | XLock => Some("mode"),
        _ => None,
    };
    first != second && class(second).is_some() && (class(first) == class(second) || *first == ReadUncommitted)
}
