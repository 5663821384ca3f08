//! Open-ended option lists, and the placement clauses that cannot change a result.

use hopsql_types::Result;

use super::{Grammar, cost};
use crate::ast::{Literal, NamedOption, OptionValue};
use crate::lexer::Kind;

const UNITS: &[&str] =
    &["KB", "MB", "GB", "TB", "%", "SECONDS", "MINUTE", "MINUTES", "HOURS", "DAYS", "PERCENT", "ROWS"];

impl Grammar<'_> {
    /// `WITH (options)` if it stands here.
    pub(super) fn with_options(&mut self) -> Result<Vec<NamedOption>> {
        if self.at("WITH (") && self.eat("WITH") { self.option_list() } else { Ok(Vec::new()) }
    }

    /// `WITH (options)`, or the older `WITH options`, if it stands here.
    pub(super) fn with_options_in_any_form(&mut self) -> Result<Vec<NamedOption>> {
        if self.at("WITH (") { self.with_options() } else { self.list_after("WITH", Self::named_option) }
    }

    pub(super) fn option_list(&mut self) -> Result<Vec<NamedOption>> {
        self.nested(cost::QUERY, |grammar| grammar.argument_list(Self::named_option))
    }

    /// `name`, `name = value` or `name (options)`. The column lists of ORDER fit this too.
    pub(super) fn named_option(&mut self) -> Result<NamedOption> {
        let mut name = if self.at_keyword() { self.keyword()? } else { self.identifier()?.to_uppercase() };
        if self.at_keyword() && self.nth(1).is("=") {
            name = format!("{name} {}", self.keyword()?);
        }
        let is_placement = name == "FILESTREAM_ON" || name == "MOVE" && self.eat("TO");
        let value = if is_placement
            || self.eat("=")
            || self.at_any(&["ASC", "DESC"])
            || self.kind() == Kind::Number
        {
            self.option_value()?
        } else if self.at("(") && !self.nth(0).opens_query {
            OptionValue::List(self.option_list()?)
        } else {
            OptionValue::None
        };
        self.refuse_clause(&["ON PARTITIONS"], "Partitioning")?;
        Ok(NamedOption { name, value })
    }

    pub(super) fn option_value(&mut self) -> Result<OptionValue> {
        if self.at("(") {
            return self.option_list().map(OptionValue::List);
        }
        match self.kind() {
            Kind::String | Kind::NationalString => self.string().map(OptionValue::String),
            Kind::Variable => self.variable().map(OptionValue::Variable),
            Kind::Word | Kind::Bracketed => Ok(OptionValue::Word(self.object_name()?.to_string())),
            Kind::Reserved if self.at("ON (") && !self.nth(1).opens_query => {
                let mut options = vec![NamedOption { name: self.keyword()?, value: OptionValue::None }];
                options.extend(self.option_list()?);
                Ok(OptionValue::List(options))
            }
            Kind::Reserved => Ok(OptionValue::Word(self.advance().text.to_owned())),
            Kind::Binary => match self.literal()? {
                Some(Literal::Binary(bytes)) => Ok(OptionValue::Binary(bytes)),
                _ => self.fail(),
            },
            _ => self.option_number(),
        }
    }

    fn option_number(&mut self) -> Result<OptionValue> {
        let sign = if self.eat("-") { "-" } else { "" };
        if self.kind() != Kind::Number {
            return self.fail();
        }
        let digits = self.advance().text;
        Ok(OptionValue::Number(match UNITS.iter().find(|unit| self.eat(unit)) {
            Some(unit) => format!("{sign}{digits} {unit}"),
            None => format!("{sign}{digits}"),
        }))
    }

    /// `ON filegroup`, `TEXTIMAGE_ON filegroup` and `FILESTREAM_ON filegroup`.
    pub(super) fn placement(&mut self) -> Result<()> {
        while self.eat_any(&["ON", "TEXTIMAGE_ON", "FILESTREAM_ON"]) {
            self.identifier_or_string()?;
            if self.at("(") && !self.nth(0).opens_query {
                return self.unsupported("Partitioning");
            }
        }
        Ok(())
    }
}
