//! `sp_describe_first_result_set` and `sp_describe_undeclared_parameters`, which compile a batch
//! and run none of it.

use hopsql_planner::infer_parameters;
use hopsql_planner::physical::StatementKind as PlanKind;
use hopsql_syntax::ast::{ExecuteTarget, StatementKind};
use hopsql_types::{Length, Reach, Result, ResultColumn, SqlError, SqlType, TypeKind, Value};

use super::{Native, NativeCall};
use crate::errors;
use crate::interpreter::{Discard, FrameKind, Interpreter};
use crate::program::{Action, Program, Source, Step};
use crate::session::Session;

pub(super) const PROCEDURES: &[Native] = &[
    Native {
        name: "sp_describe_first_result_set",
        parameters: "@tsql nvarchar(max), @params nvarchar(max) = NULL, @browse_information_mode tinyint = 0",
        run: describe_first_result_set,
    },
    Native {
        name: "sp_describe_undeclared_parameters",
        parameters: "@tsql nvarchar(max), @params nvarchar(max) = NULL",
        run: describe_undeclared_parameters,
    },
];

/// A column of a description: its name, type and nullability, and its value in one row.
type Fact = (&'static str, SqlType, bool, Value);

/// The columns of the first result set that a batch would send, on any path through it.
pub(super) fn first_result(
    session: &mut Session,
    text: &str,
    parameters: &str,
) -> Result<Option<Vec<ResultColumn>>> {
    let source = Source::Batch { text, parameters: parameters.trim() };
    Interpreter::new(session, &mut Discard)
        .in_frame(FrameKind::Dynamic, None, |this| this.first_result_of(source))
}

impl Interpreter<'_> {
    fn first_result_of(&mut self, source: Source<'_>) -> Result<Option<Vec<ResultColumn>>> {
        let program = self.load(source)?;
        let (mut to_visit, mut is_visited) = (vec![0], vec![false; program.steps.len()]);
        let mut first: Option<Vec<ResultColumn>> = None;
        while let Some(position) = to_visit.pop() {
            let Some(step) =
                program.steps.get(position).filter(|_| !std::mem::replace(&mut is_visited[position], true))
            else {
                continue;
            };
            self.session.frame_mut().move_to(position, step);
            match (self.result_of(&program, step)?, &step.action) {
                (Some(columns), _) => {
                    first = Some(first.map_or(Ok(columns.clone()), |other| merge(other, columns))?)
                }
                (None, Action::Return(_)) => {}
                (None, Action::Jump { target, .. }) => to_visit.push(*target),
                (None, Action::JumpUnless { target, .. }) => to_visit.extend([*target, position + 1]),
                (None, _) => to_visit.push(position + 1),
            }
        }
        Ok(first)
    }

    fn result_of(&mut self, program: &Program, step: &Step) -> Result<Option<Vec<ResultColumn>>> {
        if let Action::Run(statement) = &step.action
            && let StatementKind::Execute(execute) = &statement.kind
        {
            return match (&execute.result_sets, &execute.target) {
                (Some(declared), _) => declared.first().map(|set| self.declared_result_set(set)).transpose(),
                (None, ExecuteTarget::Procedure(name)) => self.first_result_of_procedure(name),
                (None, _) => Err(errors::dynamic_sql_in_description()),
            };
        }
        let Some(plan) = self.plan_step(program, step)? else { return Ok(None) };
        self.session.check_access(&plan.uses.accesses)?;
        Ok(match &plan.physical.kind {
            PlanKind::Select(query) => Some(query.result.clone()),
            PlanKind::Write(write) => write.result.clone(),
            _ => None,
        })
    }

    fn first_result_of_procedure(
        &mut self,
        name: &hopsql_syntax::ast::ObjectName,
    ) -> Result<Option<Vec<ResultColumn>>> {
        match super::find(name) {
            Some(super::SystemProcedure::Source(text)) => {
                self.in_frame(FrameKind::Procedure, None, |this| this.first_result_of(Source::Module(text)))
            }
            Some(_) => Err(errors::dynamic_sql_in_description()),
            None => {
                let module = self.find_callable(name)?;
                self.in_frame(FrameKind::Procedure, Some(module.clone()), |this| {
                    this.first_result_of(Source::Module(&module.text))
                })
            }
        }
    }
}

/// Two possible first results may differ only in names, nullability and varying lengths.
fn merge(mut columns: Vec<ResultColumn>, others: Vec<ResultColumn>) -> Result<Vec<ResultColumn>> {
    if columns.len() != others.len() {
        return Err(errors::incompatible_results());
    }
    for (column, other) in columns.iter_mut().zip(others) {
        let is_varying =
            column.ty.kind == other.ty.kind && column.ty.kind.has_length() && !column.ty.kind.is_padded();
        if column.ty != other.ty && !is_varying {
            return Err(errors::incompatible_results());
        }
        column.ty = hopsql_types::common_type(column.ty, other.ty)?;
        column.nullable |= other.nullable;
        if column.name != other.name {
            column.name.clear();
        }
    }
    Ok(columns)
}

fn not_analyzed(error: SqlError) -> SqlError {
    if error.reach == Reach::Scope { error.followed_by(errors::not_analyzed()) } else { error }
}

fn describe_first_result_set(call: &mut NativeCall<'_>) -> Result<i32> {
    let (text, parameters, browses) =
        (call.text(0), call.text(1), call.arguments[2].as_int().is_some_and(|mode| mode > 0));
    let columns = first_result(call.session, &text, &parameters).map_err(not_analyzed)?.unwrap_or_default();
    let rows = columns.iter().zip(1..).map(|(column, ordinal)| column_facts(column, ordinal, browses));
    send(call, column_facts(&ResultColumn::new("", SqlType::INT, true), 0, false), rows.collect());
    Ok(0)
}

fn describe_undeclared_parameters(call: &mut NativeCall<'_>) -> Result<i32> {
    let (text, declared) = (call.text(0), call.text(1));
    let inferred = Interpreter::new(call.session, &mut Discard).in_frame(FrameKind::Dynamic, None, |this| {
        let program = this.load(Source::Batch { text: &text, parameters: declared.trim() })?;
        let mut inferred: Vec<(String, SqlType)> = Vec::new();
        for (position, step) in program.steps.iter().enumerate() {
            this.session.frame_mut().move_to(position, step);
            let found = match &step.action {
                Action::Run(statement) => match &statement.kind {
                    StatementKind::Select(_) | StatementKind::Write(_) => {
                        infer_parameters(statement, &this.session.environment())?
                    }
                    StatementKind::Execute(execute) => this.undeclared_arguments(execute)?,
                    _ => Vec::new(),
                },
                _ => Vec::new(),
            };
            let new: Vec<_> = found
                .into_iter()
                .filter(|(name, _)| inferred.iter().all(|(known, _)| !known.eq_ignore_ascii_case(name)))
                .collect();
            inferred.extend(new);
        }
        Ok(inferred)
    });
    let inferred = inferred.map_err(not_analyzed)?;
    let rows =
        inferred.iter().zip(1..).map(|((name, sql_type), ordinal)| parameter_facts(name, *sql_type, ordinal));
    send(call, parameter_facts("", SqlType::INT, 0), rows.collect());
    Ok(0)
}

impl Interpreter<'_> {
    /// The undeclared variables among an EXEC's arguments take their parameters' types.
    fn undeclared_arguments(
        &mut self,
        execute: &hopsql_syntax::ast::Execute,
    ) -> Result<Vec<(String, SqlType)>> {
        let ExecuteTarget::Procedure(name) = &execute.target else { return Ok(Vec::new()) };
        let module = self.find_callable(name)?;
        let status = execute.return_variable.iter().map(|name| (name.clone(), SqlType::INT));
        let arguments = execute.arguments.iter().enumerate().filter_map(|(ordinal, argument)| {
            let hopsql_syntax::ast::ExprKind::Variable(variable) = &argument.value.kind else { return None };
            let parameter = match &argument.name {
                Some(name) => {
                    module.parameters.iter().find(|parameter| parameter.name.eq_ignore_ascii_case(name))
                }
                None => module.parameters.get(ordinal),
            };
            Some((variable.clone(), parameter?.sql_type?))
        });
        Ok(status
            .chain(arguments)
            .filter(|(name, _)| self.session.frame().variable(name).is_none())
            .collect())
    }
}

/// `shape` is any row, for the columns of a result that may have none.
fn send(call: &mut NativeCall<'_>, shape: Vec<Fact>, rows: Vec<Vec<Fact>>) {
    let columns =
        shape.into_iter().map(|(name, sql_type, nullable, _)| ResultColumn::new(name, sql_type, nullable));
    let rows = rows.into_iter().map(|row| row.into_iter().map(|(.., value)| value).collect());
    call.result_set(columns.collect(), rows.collect());
}

fn number(name: &'static str, sql_type: SqlType, value: impl Into<i64>) -> Fact {
    (name, sql_type, false, Value::Int(value.into()))
}

fn optional(name: &'static str, sql_type: SqlType, value: Option<impl Into<i64>>) -> Fact {
    (name, sql_type, true, value.map_or(Value::Null, |value| Value::Int(value.into())))
}

fn text(name: &'static str, length: u16, value: Option<&str>) -> Fact {
    (
        name,
        SqlType::nvarchar(length),
        true,
        value.filter(|text| !text.is_empty()).map_or(Value::Null, |text| Value::Text(text.into())),
    )
}

fn absent(name: &'static str, sql_type: SqlType) -> Fact {
    (name, sql_type, true, Value::Null)
}

fn column_facts(column: &ResultColumn, ordinal: i32, browses: bool) -> Vec<Fact> {
    let (sql_type, base) = (column.ty, column.base.as_deref().filter(|_| browses));
    let collation = (sql_type.kind.is_character()
        || matches!(sql_type.kind, TypeKind::Text | TypeKind::NText))
    .then_some(sql_type.collation);
    let wire_collation = collation.map(|collation| collation.to_tds());
    let (tds_type, tds_length) = tds_type(sql_type, column.nullable);
    vec![
        number("is_hidden", SqlType::BIT, column.hidden),
        number("column_ordinal", SqlType::INT, ordinal),
        text("name", 128, Some(&column.name)),
        number("is_nullable", SqlType::BIT, column.nullable),
        number("system_type_id", SqlType::INT, sql_type.kind.system_type_id()),
        text("system_type_name", 256, Some(&sql_type.to_string())),
        number("max_length", SqlType::SMALLINT, sql_type.max_length()),
        number("precision", SqlType::TINYINT, sql_type.precision),
        number("scale", SqlType::TINYINT, sql_type.scale),
        text("collation_name", 128, collation.map(|collation| collation.name()).as_deref()),
        absent("user_type_id", SqlType::INT),
        absent("user_type_database", SqlType::SYSNAME),
        absent("user_type_schema", SqlType::SYSNAME),
        absent("user_type_name", SqlType::SYSNAME),
        absent("assembly_qualified_type_name", SqlType::nvarchar(4000)),
        absent("xml_collection_id", SqlType::INT),
        absent("xml_collection_database", SqlType::SYSNAME),
        absent("xml_collection_schema", SqlType::SYSNAME),
        absent("xml_collection_name", SqlType::SYSNAME),
        number("is_xml_document", SqlType::BIT, false),
        number(
            "is_case_sensitive",
            SqlType::BIT,
            collation.is_some_and(|collation| collation.is_case_sensitive()),
        ),
        number("is_fixed_length_clr_type", SqlType::BIT, false),
        absent("source_server", SqlType::SYSNAME),
        text("source_database", 128, base.map(|base| base.database.as_str())),
        text("source_schema", 128, base.map(|base| base.schema.as_str())),
        text("source_table", 128, base.map(|base| base.table.as_str())),
        text("source_column", 128, base.map(|base| base.column.as_str())),
        optional("is_identity_column", SqlType::BIT, Some(column.identity)),
        optional("is_part_of_unique_key", SqlType::BIT, browses.then_some(column.key)),
        optional("is_updateable", SqlType::BIT, Some(column.updatable)),
        optional("is_computed_column", SqlType::BIT, Some(column.computed)),
        optional("is_sparse_column_set", SqlType::BIT, Some(false)),
        absent("ordinal_in_order_by_list", SqlType::SMALLINT),
        absent("order_by_is_descending", SqlType::BIT),
        absent("order_by_list_length", SqlType::SMALLINT),
        number("tds_type_id", SqlType::INT, tds_type),
        number("tds_length", SqlType::INT, tds_length),
        optional(
            "tds_collation_id",
            SqlType::INT,
            wire_collation.map(|[a, b, c, d, _]| i32::from_le_bytes([a, b, c, d])),
        ),
        optional("tds_collation_sort_id", SqlType::TINYINT, wire_collation.map(|bytes| bytes[4])),
    ]
}

fn parameter_facts(name: &str, sql_type: SqlType, ordinal: i32) -> Vec<Fact> {
    let (tds_type, tds_length) = tds_type(sql_type, true);
    vec![
        number("parameter_ordinal", SqlType::INT, ordinal),
        text("name", 128, Some(name)),
        number("suggested_system_type_id", SqlType::INT, sql_type.kind.system_type_id()),
        text("suggested_system_type_name", 256, Some(&sql_type.to_string())),
        number("suggested_max_length", SqlType::SMALLINT, sql_type.max_length()),
        number("suggested_precision", SqlType::TINYINT, sql_type.precision),
        number("suggested_scale", SqlType::TINYINT, sql_type.scale),
        absent("suggested_user_type_id", SqlType::INT),
        absent("suggested_user_type_database", SqlType::SYSNAME),
        absent("suggested_user_type_schema", SqlType::SYSNAME),
        absent("suggested_user_type_name", SqlType::SYSNAME),
        absent("suggested_assembly_qualified_type_name", SqlType::nvarchar(4000)),
        absent("suggested_xml_collection_id", SqlType::INT),
        absent("suggested_xml_collection_database", SqlType::SYSNAME),
        absent("suggested_xml_collection_schema", SqlType::SYSNAME),
        absent("suggested_xml_collection_name", SqlType::SYSNAME),
        number("suggested_is_xml_document", SqlType::BIT, false),
        number("suggested_is_case_sensitive", SqlType::BIT, false),
        number("suggested_is_fixed_length_clr_type", SqlType::BIT, false),
        number("suggested_is_input", SqlType::BIT, true),
        number("suggested_is_output", SqlType::BIT, false),
        absent("formal_parameter_name", SqlType::SYSNAME),
        number("suggested_tds_type_id", SqlType::INT, tds_type),
        number("suggested_tds_length", SqlType::INT, tds_length),
    ]
}

/// The type's id and length in TYPE_INFO. Most ids are the `system_type_id`.
fn tds_type(sql_type: SqlType, nullable: bool) -> (u8, i32) {
    let length = i32::from(sql_type.max_length());
    match sql_type.kind {
        TypeKind::Bit if nullable => (0x68, length),
        kind if kind.is_integer() && nullable => (0x26, length),
        kind if kind.is_float() && nullable => (0x6D, length),
        kind if kind.is_money() && nullable => (0x6E, length),
        kind if kind.is_legacy_datetime() && nullable => (0x6F, length),
        kind if kind.is_decimal() => (kind.system_type_id(), 17),
        kind if kind.is_legacy_lob() => (kind.system_type_id(), i32::MAX),
        TypeKind::RowVersion => (TypeKind::Binary.system_type_id(), 8),
        TypeKind::Xml => (0xF1, 8100),
        kind if sql_type.length == Length::Max => (kind.system_type_id(), 65_535),
        kind => (kind.system_type_id(), length),
    }
}
