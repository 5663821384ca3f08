//! A call while it is being resolved: the rules for argument types that functions share.

use std::ops::Range;
use std::sync::Arc;

use hopsql_types::{Collation, Conversion, Length, Result, SqlError, SqlType, TypeKind, Value};

use crate::call::{Depends, Values};
use crate::{Argument, Call, CallOptions, Context, errors};

pub(crate) struct Site<'a> {
    pub name: &'static str,
    pub given: &'a [Argument],
    pub options: CallOptions,
    /// What each argument will be converted to; at first, its own type.
    pub types: Vec<SqlType>,
}

impl<'a> Site<'a> {
    pub fn new(name: &'static str, given: &'a [Argument], options: CallOptions) -> Self {
        Self { name, given, options, types: given.iter().map(|argument| argument.ty).collect() }
    }

    pub fn len(&self) -> usize {
        self.given.len()
    }

    pub fn kind(&self, index: usize) -> TypeKind {
        self.types[index].kind
    }

    pub fn collation(&self) -> Collation {
        self.options.collation
    }

    pub fn is_null(&self, index: usize) -> bool {
        self.given.get(index).is_some_and(|argument| argument.untyped_null)
    }

    pub fn any_nullable(&self) -> bool {
        self.given.iter().any(|argument| argument.nullable)
    }

    pub fn constant_int(&self, index: usize) -> Option<i64> {
        self.given.get(index)?.constant.as_ref()?.as_int()
    }

    /// The bare word at this index.
    pub fn keyword(&self, index: usize) -> Result<&'a str> {
        let word = self.given[index].constant.as_ref().and_then(Value::as_str);
        word.ok_or_else(|| errors::invalid_parameter(index + 1, self.name))
    }

    /// Error 8116 for the argument.
    pub fn invalid(&self, index: usize) -> SqlError {
        let name = if self.is_null(index) { "NULL".to_owned() } else { self.given[index].ty.message_name() };
        errors::invalid_argument_type(name, index + 1, self.name)
    }

    /// Error 8116 unless the argument is absent, a bare NULL, or of a kind that passes.
    pub fn require(&self, index: usize, test: impl Fn(TypeKind) -> bool) -> Result<()> {
        match self.given.get(index) {
            Some(argument) if !argument.untyped_null && !test(argument.ty.kind) => Err(self.invalid(index)),
            _ => Ok(()),
        }
    }

    /// Has the argument, if it is there, converted implicitly.
    pub fn coerce(&mut self, index: usize, ty: SqlType) -> Result<SqlType> {
        if let Some(argument) = self.given.get(index) {
            if !argument.untyped_null {
                Conversion::implicit(argument.ty, ty)?;
            }
            self.types[index] = ty;
        }
        Ok(ty)
    }

    pub fn coerce_all(&mut self, indexes: Range<usize>, ty: SqlType) -> Result<()> {
        indexes.into_iter().try_for_each(|index| self.coerce(index, ty).map(drop))
    }

    /// A position or count: bigint beside a `max` value, and otherwise int.
    pub fn position(&mut self, index: usize, within: SqlType) -> Result<SqlType> {
        self.coerce(index, position_type(within))
    }

    /// varchar or nvarchar in the call's collation, cut to the longest length short of `max`.
    pub fn text_type(&self, unicode: bool, length: Length) -> SqlType {
        let kind = if unicode { TypeKind::NVarChar } else { TypeKind::VarChar };
        let length =
            if length == Length::Max { length } else { length.clamp(1.into(), kind.longest().into()) };
        SqlType::sized(kind, length).with_collation(self.collation())
    }

    /// Has the argument converted to varchar or nvarchar. text, ntext, xml and sql_variant are refused.
    pub fn text(&mut self, index: usize) -> Result<SqlType> {
        self.texts(&[index])
    }

    /// Has those of the arguments that are there converted to text, Unicode if any is. Returns the first's type.
    pub fn texts(&mut self, indexes: &[usize]) -> Result<SqlType> {
        for &index in indexes {
            self.require(index, |kind| {
                !kind.is_legacy_lob() && !matches!(kind, TypeKind::Xml | TypeKind::Variant)
            })?;
        }
        self.long_texts(indexes)
    }

    /// [`Site::texts`] for the few functions that also take text and ntext.
    pub fn long_texts(&mut self, indexes: &[usize]) -> Result<SqlType> {
        let given = self.given;
        let present = indexes.iter().copied().filter(|&index| index < given.len());
        let unicode = present.clone().any(|index| given[index].ty.kind.is_unicode());
        for index in present {
            let length = if self.is_null(index) { 1.into() } else { length_as_text(given[index].ty) };
            self.coerce(index, self.text_type(unicode, length))?;
        }
        Ok(self.types[indexes[0]])
    }

    /// Spares text that is only searched from being cut to 4,000 units on its way to nvarchar.
    pub fn keep_whole(&mut self, index: usize) {
        self.types[index].length = Length::Max;
    }

    /// Completes a call that gives NULL for a NULL argument and can fail.
    pub fn evaluates(
        self,
        result: SqlType,
        evaluator: impl Fn(Values<'_>, &Context<'_>) -> Result<Value> + Send + Sync + 'static,
    ) -> Call {
        Call {
            arguments: self.types,
            result,
            nullable: true,
            returns_json: false,
            name: self.name,
            options: self.options,
            json_arguments: self.given.iter().map(|argument| argument.json).collect(),
            depends: Depends::Nothing,
            can_fail: true,
            strict: true,
            evaluator: Arc::new(evaluator),
        }
    }

    /// Completes a call that gives NULL for a NULL argument and cannot fail.
    pub fn computes<T: Into<Value>>(
        self,
        result: SqlType,
        compute: impl Fn(Values<'_>) -> T + Send + Sync + 'static,
    ) -> Call {
        Call { can_fail: false, ..self.evaluates(result, move |values, _| Ok(compute(values).into())) }
    }
}

pub(crate) fn position_type(within: SqlType) -> SqlType {
    if within.is_max() { SqlType::BIGINT } else { SqlType::INT }
}

/// The length that a type is given when it is converted to text implicitly.
fn length_as_text(ty: SqlType) -> Length {
    Length::Limited(match ty.kind {
        TypeKind::Bit => 1,
        TypeKind::TinyInt => 4,
        TypeKind::SmallInt => 6,
        TypeKind::Int => 12,
        TypeKind::BigInt => 24,
        kind if kind.is_decimal() => 41,
        kind if kind.is_float() => 23,
        kind if kind.is_character() || kind.is_binary() => return ty.length,
        _ => 40,
    })
}
