//! The `printf` of RAISERROR and FORMATMESSAGE: `%[flags][width][.precision][h | l | I64]type`.

use hopsql_types::errors::unsupported;
use hopsql_types::{Result, SqlType, TypeKind, Value, text};

use crate::call::Depends;
use crate::site::Site;
use crate::{Call, errors};

/// A longer message is cut to three less than this, and ends in an ellipsis.
const LONGEST: usize = 2047;

pub(crate) fn resolve(mut site: Site<'_>) -> Result<Call> {
    if site.kind(0).is_number() && !site.is_null(0) {
        return Err(unsupported("FORMATMESSAGE with a message number"));
    }
    site.text(0)?;
    if let Some(index) = site.types.iter().position(|ty| !is_substitutable(ty.kind)) {
        return Err(errors::substitution_type(site.kind(index), index));
    }
    let (types, result) = (site.types.clone(), site.text_type(true, 2048.into()));
    let call = site.evaluates(result, move |values, _| {
        let arguments: Vec<_> = values.iter().cloned().zip(types.iter().copied()).skip(1).collect();
        Ok(values[0].as_str().map(|format| format_message(format, &arguments)).transpose()?.into())
    });
    Ok(call.seeing_nulls().depending_on(Depends::Settings))
}

fn is_substitutable(kind: TypeKind) -> bool {
    kind.is_integer() || kind.has_length()
}

/// Fills in a message. An argument that is NULL or missing prints as `(null)`.
pub fn format_message(format: &str, arguments: &[(Value, SqlType)]) -> Result<String> {
    if let Some(index) = arguments.iter().position(|(_, ty)| !is_substitutable(ty.kind)) {
        // RAISERROR's own three parameters come first.
        return Err(errors::substitution_type(arguments[index].1.kind, index + 4));
    }
    let mut arguments = Arguments { all: arguments, taken: 0 };
    let (mut message, mut rest) = (String::new(), format);
    while let Some(start) = rest.find('%').filter(|_| message.len() <= 4 * LONGEST) {
        message += &rest[..start];
        rest = &rest[start + 1..];
        if let Some(after) = rest.strip_prefix('%') {
            message.push('%');
            rest = after;
        } else {
            message += &Specification::read(&mut rest, &mut arguments)?.apply(&mut arguments)?;
        }
    }
    message += rest;
    if text::utf16_len(&message) > LONGEST {
        message = format!("{}...", text::utf16_slice(&message, 0, LONGEST - 3));
    }
    Ok(message)
}

struct Arguments<'a> {
    all: &'a [(Value, SqlType)],
    taken: usize,
}

impl<'a> Arguments<'a> {
    /// The next argument; `None` if it is NULL or missing.
    fn take(&mut self) -> Option<&'a (Value, SqlType)> {
        self.taken += 1;
        self.all.get(self.taken - 1).filter(|(value, _)| !value.is_null())
    }
}

struct Specification<'a> {
    flags: &'a str,
    width: usize,
    precision: Option<usize>,
    wide: bool,
    letter: char,
}

impl<'a> Specification<'a> {
    /// Reads what follows a `%`.
    fn read(rest: &mut &'a str, arguments: &mut Arguments<'_>) -> Result<Self> {
        let whole = *rest;
        let flags = take_while(rest, |c| "-+0# ".contains(c));
        let width = size(rest, arguments);
        let precision = take_prefix(rest, ".").then(|| size(rest, arguments));
        let wide = take_prefix(rest, "I64");
        let _ = take_prefix(rest, "h") || take_prefix(rest, "l");
        let letter = rest.chars().next().filter(|letter| "diosuxX".contains(*letter));
        let letter = letter.ok_or_else(|| errors::invalid_format_specification(format_args!("%{whole}")))?;
        *rest = &rest[1..];
        Ok(Self { flags, width, precision, wide, letter })
    }

    fn apply(&self, arguments: &mut Arguments<'_>) -> Result<String> {
        let body = match (arguments.take(), self.letter) {
            (None, _) => "(null)".to_owned(),
            (Some((Value::Text(content), _)), 's') => {
                content.chars().take(self.precision.unwrap_or(usize::MAX)).collect()
            }
            (Some((Value::Int(number), ty)), _)
                if self.letter != 's' && self.wide == (ty.kind == TypeKind::BigInt) =>
            {
                self.integer(*number)
            }
            (Some((Value::Binary(bytes), _)), _) if self.letter != 's' => {
                self.integer(bytes.iter().fold(0, |bits, &byte| bits << 8 | i64::from(byte)))
            }
            _ => return Err(errors::substitution_mismatch(arguments.taken)),
        };
        let width = self.width;
        Ok(if self.flags.contains('-') { format!("{body:<width$}") } else { format!("{body:>width$}") })
    }

    fn integer(&self, number: i64) -> String {
        let bits = if self.wide { number as u64 } else { (number as u32).into() };
        let has = |flag: char| self.flags.contains(flag);
        let base_prefix = |prefix| if has('#') && number != 0 { prefix } else { "" };
        let (prefix, digits) = match self.letter {
            'o' => (base_prefix("0"), format!("{bits:o}")),
            'x' => (base_prefix("0x"), format!("{bits:x}")),
            'X' => (base_prefix("0X"), format!("{bits:X}")),
            'u' => ("", bits.to_string()),
            _ => {
                let signs = [(number < 0, "-"), (has('+'), "+"), (has(' '), " ")];
                (
                    signs.iter().find(|(applies, _)| *applies).map_or("", |(_, sign)| sign),
                    number.unsigned_abs().to_string(),
                )
            }
        };
        let zero_padded = if has('0') && !has('-') { self.width.saturating_sub(prefix.len()) } else { 0 };
        format!("{prefix}{digits:0>least$}", least = self.precision.unwrap_or(zero_padded))
    }
}

/// A width or precision: digits, or `*` for the next argument.
fn size(rest: &mut &str, arguments: &mut Arguments<'_>) -> usize {
    let size = match take_prefix(rest, "*") {
        true => arguments.take().and_then(|(value, _)| usize::try_from(value.as_int()?).ok()),
        false => take_while(rest, |c| c.is_ascii_digit()).parse().ok(),
    };
    size.unwrap_or(0).min(LONGEST + 1)
}

fn take_prefix(rest: &mut &str, prefix: &str) -> bool {
    rest.strip_prefix(prefix).map(|after| *rest = after).is_some()
}

fn take_while<'a>(rest: &mut &'a str, test: impl Fn(char) -> bool) -> &'a str {
    let (taken, after) = rest.split_at(rest.find(|c| !test(c)).unwrap_or(rest.len()));
    *rest = after;
    taken
}
