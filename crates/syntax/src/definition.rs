//! The normal form in which SQL Server's catalog shows defaults, checks, computed columns and filters:
//! `DEFAULT 0` is `((0))` and `CHECK (a IN (1, 2))` is `([a]=(2) OR [a]=(1))`.
//!
//! Tools compare and parse this text. It parses back to an expression with the same meaning.

use std::fmt::{self, Display, Formatter};

use crate::ast::{
    BinaryOp, Cast, ColumnName, CompareOp, Condition, ConditionKind, Expr, ExprKind, FunctionCall, Literal,
    ObjectName, TypeName, TypeSize, UnaryOp,
};
use crate::quote_name;

/// Stands for a subquery, window or MATCH. None can be stored, and the text does not parse.
const NOT_STORABLE: &str = "...";

/// The catalog's text for a default or a computed column.
pub fn expression_definition(expr: &Expr) -> String {
    format!("({})", Normal(expr))
}

/// The catalog's text for a check constraint.
pub fn condition_definition(condition: &Condition) -> String {
    format!("({})", Normal(condition))
}

/// The catalog's text for the filter of an index, which keeps an IN list as it is.
pub fn filter_definition(condition: &Condition) -> String {
    let terms = match &condition.kind {
        ConditionKind::And(terms) => terms.as_slice(),
        _ => std::slice::from_ref(condition),
    };
    let term = |term: &Condition| match &term.kind {
        ConditionKind::InList { operand, list, negated: false } => {
            format!("({} IN ({}))", Normal(&**operand), joined(list.iter().map(Normal), ", "))
        }
        ConditionKind::Or(_) => format!("({})", Normal(term)),
        _ => Normal(term).to_string(),
    };
    format!("({})", joined(terms.iter().map(term), " AND "))
}

struct Normal<'a, T>(&'a T);

fn joined(items: impl Iterator<Item = impl Display>, separator: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Display for Normal<'_, Expr> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.0.kind {
            ExprKind::Literal(literal) => Normal(literal).fmt(f),
            ExprKind::Column(column) => match &column.column {
                ColumnName::Named(name) => f.write_str(&quote_name(name)),
                ColumnName::Pseudo(column) => f.write_str(column.as_str()),
            },
            ExprKind::Variable(name) => f.write_str(name),
            ExprKind::SystemVariable(name) => f.write_str(&name.to_ascii_lowercase()),
            ExprKind::Default => f.write_str("DEFAULT"),
            ExprKind::Unary { op, operand } => match (op, number(operand)) {
                (UnaryOp::Minus, Some(digits)) => write!(f, "(-{digits})"),
                (UnaryOp::Plus, _) => Operand(operand, Binding::Term).fmt(f),
                (UnaryOp::Minus, None) => write!(f, " -{}", Operand(operand, Binding::Term)),
                (UnaryOp::BitNot, _) => write!(f, "~{}", Operand(operand, Binding::Term)),
            },
            ExprKind::Binary { op, left, right } => {
                // Operands that bind as loosely as the operator get parentheses on either side.
                let needed = if binding(self.0) == Binding::Sum { Binding::Product } else { Binding::Term };
                write!(f, "{}{}{}", Operand(left, needed), operator(*op), Operand(right, needed))
            }
            ExprKind::Function(call) => Normal(&**call).fmt(f),
            ExprKind::Cast(cast) => Normal(&**cast).fmt(f),
            ExprKind::Parse(parse) => {
                let name = if parse.is_try { "try_parse" } else { "parse" };
                write!(f, "{name}({} AS {}", Normal(&parse.operand), Normal(&parse.data_type))?;
                parse.culture.iter().try_for_each(|culture| write!(f, " USING {}", Normal(culture)))?;
                f.write_str(")")
            }
            ExprKind::Case { branches, otherwise } => {
                f.write_str("case ")?;
                write_branches(f, branches, otherwise.as_deref())
            }
            ExprKind::SimpleCase { operand, branches, otherwise } => {
                write!(f, "case {} ", Normal(&**operand))?;
                write_branches(f, branches, otherwise.as_deref())
            }
            ExprKind::Collate { operand, collation } => {
                write!(f, "({}) collate {collation}", Normal(&**operand))
            }
            ExprKind::AtTimeZone { operand, zone } => {
                write!(
                    f,
                    "({} AT TIME ZONE {})",
                    Operand(operand, Binding::Term),
                    Operand(zone, Binding::Term)
                )
            }
            ExprKind::NextValueFor { sequence, order_by } if order_by.is_empty() => {
                write!(f, "NEXT VALUE FOR {}", Normal(&**sequence))
            }
            ExprKind::NextValueFor { .. }
            | ExprKind::Subquery(_)
            | ExprKind::Identity { .. }
            | ExprKind::Method { .. } => f.write_str(NOT_STORABLE),
        }
    }
}

fn write_branches<T>(f: &mut Formatter<'_>, branches: &[(T, Expr)], otherwise: Option<&Expr>) -> fmt::Result
where
    for<'a> Normal<'a, T>: Display,
{
    for (when, then) in branches {
        write!(f, "when {} then {} ", Normal(when), Normal::<Expr>(then))?;
    }
    match otherwise {
        Some(otherwise) => write!(f, "else {} end", Normal::<Expr>(otherwise)),
        None => f.write_str(" end"),
    }
}

/// How tightly an expression holds together as text.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Term,
}

fn binding(expr: &Expr) -> Binding {
    match &expr.kind {
        ExprKind::Binary { op: BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Modulo, .. } => {
            Binding::Product
        }
        ExprKind::Binary { .. } => Binding::Sum,
        ExprKind::Unary { op: UnaryOp::Minus, operand } if number(operand).is_none() => Binding::Sum,
        _ => Binding::Term,
    }
}

/// An expression, in parentheses unless it binds at least this tightly.
struct Operand<'a>(&'a Expr, Binding);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if binding(self.0) >= self.1 { Normal(self.0).fmt(f) } else { write!(f, "({})", Normal(self.0)) }
    }
}

fn operator(op: BinaryOp) -> char {
    match op {
        BinaryOp::Add => '+',
        BinaryOp::Subtract => '-',
        BinaryOp::Multiply => '*',
        BinaryOp::Divide => '/',
        BinaryOp::Modulo => '%',
        BinaryOp::BitAnd => '&',
        BinaryOp::BitOr => '|',
        BinaryOp::BitXor => '^',
    }
}

/// The digits of an exact number, which absorb a minus sign.
fn number(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Literal(literal) => digits(literal),
        _ => None,
    }
}

fn digits(literal: &Literal) -> Option<String> {
    match literal {
        Literal::Integer(value) if i32::try_from(*value).is_ok() => Some(value.to_string()),
        Literal::Integer(value) => Some(format!("{value}.")),
        Literal::Decimal(text) if text.starts_with('.') => Some(format!("0{text}")),
        Literal::Decimal(text) if text.contains('.') => Some(text.clone()),
        Literal::Decimal(text) => Some(format!("{text}.")),
        _ => None,
    }
}

impl Display for Normal<'_, Literal> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Literal::Null => f.write_str("NULL"),
            Literal::Integer(_) | Literal::Decimal(_) => {
                write!(f, "({})", digits(self.0).unwrap_or_default())
            }
            Literal::Float(value) => {
                let text = format!("{value:.16e}");
                let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
                write!(f, "({mantissa}e{:+04})", exponent.parse::<i32>().unwrap_or_default())
            }
            Literal::Money(amount) => {
                let (whole, fraction) = amount.split_once('.').unwrap_or((amount, ""));
                write!(f, "(${whole}.{fraction:0<4})")
            }
            Literal::String(text) => write!(f, "'{}'", text.replace('\'', "''")),
            Literal::NationalString(text) => write!(f, "N'{}'", text.replace('\'', "''")),
            Literal::Binary(bytes) => {
                f.write_str("0x")?;
                bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}"))
            }
        }
    }
}

impl Display for Normal<'_, FunctionCall> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let call = self.0;
        if call.star.is_some() || call.distinct || call.over.is_some() || call.within_group.is_some() {
            return f.write_str(NOT_STORABLE);
        }
        let list = |arguments: &[Expr]| joined(arguments.iter().map(Normal), ",");
        if !call.name.is_bare() {
            return write!(f, "{}({})", Normal(&call.name), list(&call.arguments));
        }
        let name = call.name.name.to_ascii_lowercase();
        let null_clause = match call.absent_on_null {
            Some(true) => " ABSENT ON NULL",
            Some(false) => " NULL ON NULL",
            None => "",
        };
        match (name.as_str(), call.arguments.as_slice()) {
            ("current_timestamp", []) => f.write_str("getdate()"),
            ("user" | "current_user" | "session_user", []) => f.write_str("user_name()"),
            ("system_user", []) => f.write_str("suser_sname()"),
            ("year" | "month" | "day", [date]) => write!(f, "datepart({name},{})", Normal(date)),
            ("trim", [text, characters]) => write!(f, "Trim({} FROM {})", Normal(characters), Normal(text)),
            ("json_object", arguments) => {
                let pairs = arguments.chunks(2).map(|pair| joined(pair.iter().map(Normal), ":"));
                write!(f, "json_object({}{null_clause})", joined(pairs, ","))
            }
            (_, [Expr { kind: ExprKind::Literal(Literal::String(part)), .. }, rest @ ..])
                if crate::grammar::takes_date_part(&name) =>
            {
                write!(f, "{name}({},{})", full_date_part(part), list(rest))
            }
            (_, arguments) => write!(f, "{name}({}{null_clause})", list(arguments)),
        }
    }
}

fn full_date_part(part: &str) -> &str {
    match part {
        "yy" | "yyyy" => "year",
        "qq" | "q" => "quarter",
        "mm" | "m" => "month",
        "dy" | "y" => "dayofyear",
        "dd" | "d" => "day",
        "wk" | "ww" => "week",
        "dw" | "w" => "weekday",
        "hh" => "hour",
        "mi" | "n" => "minute",
        "ss" | "s" => "second",
        "ms" => "millisecond",
        "mcs" => "microsecond",
        "ns" => "nanosecond",
        full => full,
    }
}

impl Display for Normal<'_, Cast> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Cast { operand, data_type, style, is_try, is_convert: _ } = self.0;
        if *is_try && style.is_none() {
            return write!(f, "TRY_CAST({} AS {})", Normal(operand), Normal(data_type));
        }
        write!(
            f,
            "{}({},{}",
            if *is_try { "TRY_CONVERT" } else { "CONVERT" },
            Normal(data_type),
            Normal(operand)
        )?;
        style.iter().try_for_each(|style| write!(f, ",{}", Normal(style)))?;
        f.write_str(")")
    }
}

impl Display for Normal<'_, TypeName> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.0.schema {
            Some(schema) => write!(f, "{}.{}", quote_name(schema), quote_name(&self.0.name))?,
            None => f.write_str(&quote_name(&self.0.name.to_ascii_lowercase()))?,
        }
        match self.0.size {
            TypeSize::Unspecified => Ok(()),
            TypeSize::Max => f.write_str("(max)"),
            TypeSize::One(length) => write!(f, "({length})"),
            TypeSize::Two(precision, scale) => write!(f, "({precision},{scale})"),
        }
    }
}

impl Display for Normal<'_, ObjectName> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for part in
            [&self.0.server, &self.0.database, &self.0.schema].into_iter().skip_while(|part| part.is_none())
        {
            write!(f, "{}.", part.as_deref().map(quote_name).unwrap_or_default())?;
        }
        f.write_str(&quote_name(&self.0.name))
    }
}

impl Display for Normal<'_, Condition> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let side = |expr| Operand(expr, Binding::Term);
        let not = |negated: bool| if negated { "NOT " } else { "" };
        let under_not = |negated: bool, text: String| if negated { format!("NOT ({text})") } else { text };
        match &self.0.kind {
            ConditionKind::Or(terms) => {
                f.write_str(&joined(terms.iter().map(|term| Term(term, true)), " OR "))
            }
            ConditionKind::And(terms) => {
                let term = |(index, term)| Term(term, index == 0 && is_between(term));
                f.write_str(&joined(terms.iter().enumerate().map(term), " AND "))
            }
            ConditionKind::Not(inner) => write!(f, "NOT {}", Term(inner, false)),
            ConditionKind::Compare { op, left, right } => {
                write!(f, "{}{}{}", side(left), comparison(*op), side(right))
            }
            ConditionKind::IsNull { operand, negated } => {
                write!(f, "{} IS {}NULL", side(operand), not(*negated))
            }
            ConditionKind::IsDistinctFrom { left, right, negated } => {
                write!(f, "{} IS {}DISTINCT FROM {}", side(left), not(*negated), side(right))
            }
            ConditionKind::Between { operand, low, high, negated } => {
                let operand = side(operand);
                f.write_str(&under_not(
                    *negated,
                    format!("{operand}>={} AND {operand}<={}", side(low), side(high)),
                ))
            }
            ConditionKind::Like { operand, pattern, escape, negated } => {
                write!(f, "{}{} like {}", not(*negated), side(operand), Normal(&**pattern))?;
                escape.iter().try_for_each(|escape| write!(f, " escape {} ", Normal(&**escape)))
            }
            ConditionKind::InList { operand, list, negated } => {
                let tests = list.iter().rev().map(|item| format!("{}={}", side(operand), side(item)));
                f.write_str(&under_not(*negated, joined(tests, " OR ")))
            }
            ConditionKind::Quantified { .. }
            | ConditionKind::InQuery { .. }
            | ConditionKind::Exists(_)
            | ConditionKind::Match(_)
            | ConditionKind::Updated(_) => f.write_str(NOT_STORABLE),
        }
    }
}

fn is_between(condition: &Condition) -> bool {
    matches!(condition.kind, ConditionKind::Between { negated: false, .. })
}

/// An operand of AND, OR or NOT, in parentheses if it has several parts, unless the flag says that a
/// conjunction may stand bare here.
struct Term<'a>(&'a Condition, bool);

impl Display for Term<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let grouped = match &self.0.kind {
            ConditionKind::Or(_) => true,
            ConditionKind::InList { list, negated: false, .. } => list.len() > 1,
            ConditionKind::And(_) | ConditionKind::Between { negated: false, .. } => !self.1,
            _ => false,
        };
        if grouped { write!(f, "({})", Normal(self.0)) } else { Normal(self.0).fmt(f) }
    }
}

fn comparison(op: CompareOp) -> &'static str {
    match op {
        CompareOp::Equal => "=",
        CompareOp::NotEqual => "<>",
        CompareOp::Less => "<",
        CompareOp::LessOrEqual => "<=",
        CompareOp::Greater => ">",
        CompareOp::GreaterOrEqual => ">=",
    }
}
