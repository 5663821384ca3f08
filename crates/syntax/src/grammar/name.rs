//! Identifiers, multi-part names and type names.

use hopsql_types::Result;

use super::Grammar;
use crate::ast::{ColumnName, ColumnRef, ObjectName, PseudoColumn, TypeName, TypeSize};
use crate::errors;
use crate::lexer::Kind;

/// The length of sysname, in UTF-16 units.
const MAX_IDENTIFIER: usize = 128;

const PSEUDO_COLUMNS: &[(&str, PseudoColumn)] = &[
    ("$node_id", PseudoColumn::NodeId),
    ("$edge_id", PseudoColumn::EdgeId),
    ("$from_id", PseudoColumn::FromId),
    ("$to_id", PseudoColumn::ToId),
    ("$action", PseudoColumn::Action),
    ("$identity", PseudoColumn::Identity),
    ("IDENTITYCOL", PseudoColumn::Identity),
    ("$rowguid", PseudoColumn::RowGuid),
    ("ROWGUIDCOL", PseudoColumn::RowGuid),
];

/// Longer phrases come before their prefixes.
const TYPE_SYNONYMS: &[(&str, &str)] = &[
    ("NATIONAL CHARACTER VARYING", "nvarchar"),
    ("NATIONAL CHAR VARYING", "nvarchar"),
    ("NATIONAL CHARACTER", "nchar"),
    ("NATIONAL CHAR", "nchar"),
    ("NATIONAL TEXT", "ntext"),
    ("NCHARACTER VARYING", "nvarchar"),
    ("NCHAR VARYING", "nvarchar"),
    ("CHARACTER VARYING", "varchar"),
    ("CHAR VARYING", "varchar"),
    ("BINARY VARYING", "varbinary"),
    ("DOUBLE PRECISION", "float"),
    ("CHARACTER", "char"),
    ("INTEGER", "int"),
    ("DEC", "decimal"),
];

impl Grammar<'_> {
    pub(super) fn at_identifier(&self) -> bool {
        self.identifier_at(0)
    }

    pub(super) fn identifier_at(&self, ahead: usize) -> bool {
        matches!(self.kind_at(ahead), Kind::Word | Kind::Bracketed)
    }

    /// `name:`, with nothing between the two.
    pub(super) fn at_label(&self) -> bool {
        self.kind() == Kind::Word && self.nth(1).text == ":" && self.nth(1).start == self.nth(0).end()
    }

    /// An identifier that may be left out, and so must not be the next statement's label.
    pub(super) fn at_optional_identifier(&self) -> bool {
        self.at_identifier() && !self.at_label()
    }

    pub(super) fn identifier(&mut self) -> Result<String> {
        if !self.at_identifier() {
            return self.fail();
        }
        self.take_name()
    }

    /// An identifier or a string, as a column alias may be.
    pub(super) fn identifier_or_string(&mut self) -> Result<String> {
        if self.at_string() { self.take_name() } else { self.identifier() }
    }

    /// A keyword, reserved or not, in upper case.
    pub(super) fn keyword(&mut self) -> Result<String> {
        if !self.at_keyword() {
            return self.fail();
        }
        Ok(self.advance().text.to_ascii_uppercase())
    }

    pub(super) fn at_keyword(&self) -> bool {
        matches!(self.kind(), Kind::Word | Kind::Reserved)
    }

    pub(super) fn at_variable(&self) -> bool {
        self.kind() == Kind::Variable
    }

    pub(super) fn variable(&mut self) -> Result<String> {
        if !self.at_variable() {
            return self.fail();
        }
        self.take_name()
    }

    fn take_name(&mut self) -> Result<String> {
        let name = self.value();
        if name.is_empty() && !self.at_string() {
            return self.refuse(errors::empty_name());
        }
        if name.len() > MAX_IDENTIFIER && name.encode_utf16().count() > MAX_IDENTIFIER {
            return self.refuse(errors::identifier_too_long(errors::excerpt(name), MAX_IDENTIFIER));
        }
        let name = name.to_owned();
        self.advance();
        Ok(name)
    }

    /// Dotted parts, of which any but the last may be empty. Stops before a dot that leads to `*` or
    /// to a pseudo-column.
    pub(super) fn name_parts(&mut self) -> Result<Vec<String>> {
        let mut parts = vec![if self.at(".") { String::new() } else { self.identifier()? }];
        while self.at(".") && !self.nth(1).is("*") && !self.pseudo_column_at(1) {
            self.advance();
            parts.push(if self.at(".") { String::new() } else { self.identifier()? });
        }
        Ok(parts)
    }

    pub(super) fn name_from_parts(&self, mut parts: Vec<String>) -> Result<ObjectName> {
        if parts.len() > 4 {
            return self.refuse_previous(errors::too_many_prefixes("object", parts.join("."), 3));
        }
        let mut next = || parts.pop().filter(|part| !part.is_empty());
        let Some(name) = next() else { return self.fail() };
        Ok(ObjectName { name, schema: next(), database: next(), server: next() })
    }

    pub(super) fn object_name(&mut self) -> Result<ObjectName> {
        let parts = self.name_parts()?;
        self.name_from_parts(parts)
    }

    fn pseudo_column_at(&self, ahead: usize) -> bool {
        let lexeme = self.nth(ahead);
        lexeme.kind == Kind::Pseudo || lexeme.is("IDENTITYCOL") || lexeme.is("ROWGUIDCOL")
    }

    pub(super) fn at_pseudo_column(&self) -> bool {
        self.pseudo_column_at(0)
    }

    pub(super) fn column_name(&mut self) -> Result<ColumnName> {
        if !self.at_pseudo_column() {
            return self.identifier().map(ColumnName::Named);
        }
        match self.eat_choice(PSEUDO_COLUMNS) {
            Some(column) => Ok(ColumnName::Pseudo(column)),
            None if self.at("$PARTITION") => self.unsupported("$PARTITION"),
            None => self.refuse(errors::invalid_pseudocolumn(self.value())),
        }
    }

    pub(super) fn column_ref(&mut self) -> Result<ColumnRef> {
        if self.at_pseudo_column() {
            return Ok(ColumnRef { table: None, column: self.column_name()? });
        }
        let parts = self.name_parts()?;
        self.column_from_parts(parts)
    }

    /// Finishes a column reference of which [`Self::name_parts`] has read the start.
    pub(super) fn column_from_parts(&mut self, mut parts: Vec<String>) -> Result<ColumnRef> {
        let column = if self.eat(".") {
            self.column_name()?
        } else {
            ColumnName::Named(parts.pop().unwrap_or_default())
        };
        let table = if parts.is_empty() { None } else { Some(Box::new(self.name_from_parts(parts)?)) };
        Ok(ColumnRef { table, column })
    }

    pub(crate) fn type_name(&mut self) -> Result<TypeName> {
        let (schema, name) = match self.eat_choice(TYPE_SYNONYMS) {
            Some(name) => (None, name.to_owned()),
            None => {
                let name = self.object_name()?;
                if name.database.is_some() {
                    return self.refuse_previous(errors::too_many_prefixes("type", name, 1));
                }
                (name.schema, name.name)
            }
        };
        if !self.at("(") || self.nth(0).opens_query {
            return Ok(TypeName { schema, name, size: TypeSize::Unspecified });
        }
        if name.eq_ignore_ascii_case("xml") && self.identifier_at(1) {
            return self.unsupported("xml with a schema collection");
        }
        Ok(TypeName { schema, name, size: self.parenthesized(Self::type_size)? })
    }

    fn type_size(&mut self) -> Result<TypeSize> {
        if self.eat("MAX") {
            return Ok(TypeSize::Max);
        }
        let first = self.unsigned()?;
        Ok(self.after(",", Self::unsigned)?.map_or(TypeSize::One(first), |scale| TypeSize::Two(first, scale)))
    }

    pub(super) fn collation(&mut self) -> Result<Option<String>> {
        self.after("COLLATE", Self::identifier)
    }

    pub(super) fn nullability(&mut self) -> Option<bool> {
        self.eat_choice(&[("NULL", true), ("NOT NULL", false)])
    }
}
