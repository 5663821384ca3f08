//! FOR JSON and FOR XML.

use std::sync::Arc;

use hopsql_syntax::ast::{self, ForClause, ForJson, ForXml, Literal};
use hopsql_types::{Result, SqlType};

use super::computed::Computed;
use super::expr::explicit;
use super::scope::Position;
use super::subquery::subquery;
use super::{Binder, Field, Form, Relation, Typed, errors};
use crate::document::{Column, Delivery, Format};
use crate::logical::{ColumnId, Conversion, Document, Plan, SubqueryKind};

const JSON_COLUMN: &str = "JSON_F52E2B61-18A1-11d1-B105-00805F49916B";
const XML_COLUMN: &str = "XML_F52E2B61-18A1-11d1-B105-00805F49916B";

/// The XQuery paths that mean all of a fragment's text, and those that mean its first text node.
const ALL_TEXT: [&str; 4] = [".", ".[1]", "(.)[1]", "/"];
const FIRST_TEXT: [&str; 6] =
    ["text()[1]", "./text()[1]", "/text()[1]", "(text())[1]", "(./text())[1]", "(/text())[1]"];

fn columns(rows: &Relation) -> Vec<Column> {
    let column = |field: &Field| Column {
        name: field.name.clone(),
        ty: field.value.ty(),
        is_json: field.value.form == Form::Json,
        table: field.source.clone(),
    };
    rows.fields.iter().map(column).collect()
}

impl Binder<'_> {
    pub(super) fn for_json(
        &mut self,
        query: &ast::Query,
        json: &ForJson,
        position: Position,
    ) -> Result<Relation> {
        let first_column = self.next_column();
        if json.auto && query.body.first_select().from.is_empty() {
            return Err(errors::json_auto_without_table());
        }
        let rows = self.document_rows(query, position)?;
        let (name, delivery) = if position == Position::Statement {
            (JSON_COLUMN, Delivery::Pieces)
        } else {
            ("", Delivery::Whole)
        };
        let format = Format::json(json, columns(&rows), delivery)?;
        let (plan, mut value) = self.document(rows, format, SqlType::NVARCHAR_MAX, first_column);
        if !json.without_array_wrapper {
            value.form = Form::Json;
        }
        Ok(Relation::new(plan, vec![Field::new(name, value)]))
    }

    pub(super) fn for_xml(
        &mut self,
        query: &ast::Query,
        xml: &ForXml,
        position: Position,
    ) -> Result<Relation> {
        let first_column = self.next_column();
        if xml.mode == ast::XmlMode::Auto && query.body.first_select().from.is_empty() {
            return Err(errors::xml_auto_without_table());
        }
        let rows = self.document_rows(query, position)?;
        let (name, ty, delivery) = match position {
            _ if xml.typed => ("", SqlType::XML, Delivery::Whole),
            Position::Statement => (XML_COLUMN, SqlType::NTEXT, Delivery::Pieces),
            _ => ("", SqlType::NVARCHAR_MAX, Delivery::Whole),
        };
        let mut columns = columns(&rows);
        if columns.iter().all(|column| column.table.is_none())
            && let Some(first) = columns.first_mut()
        {
            first.table = query.body.first_select().from.first().and_then(first_table);
        }
        let format = Format::xml(xml, columns, delivery)?;
        let (plan, value) = self.document(rows, format, ty, first_column);
        Ok(Relation::new(plan, vec![Field::new(name, value)]))
    }

    fn document_rows(&mut self, query: &ast::Query, position: Position) -> Result<Relation> {
        match position {
            Position::Inserted => Err(errors::document_in_insert()),
            Position::Exists => self.query_rows(query, Position::Subquery),
            _ => self.query_rows(query, position),
        }
    }

    fn document(
        &mut self,
        rows: Relation,
        format: Format,
        ty: SqlType,
        first_column: ColumnId,
    ) -> (Plan, Typed) {
        let mut computed = Computed::new(first_column);
        let columns = rows.fields.into_iter().map(|field| computed.key(self, field.value.expr)).collect();
        let ty = ty.with_collation(self.collation());
        let output = self.columns.add("", ty, true);
        let document =
            Document { input: computed.over(rows.plan), columns, format: Arc::new(format), output };
        (Plan::Document(Box::new(document)), Typed::new(self.columns.reference(output), true))
    }

    /// `(SELECT ... FOR XML PATH(''), TYPE).value('.', 'type')`, the usual way to join strings without
    /// escaping them. Only the text is written, so no XML is built. `None` for any other use.
    pub(super) fn text_of_xml_subquery(
        &mut self,
        query: &ast::Query,
        arguments: &[ast::Expr],
    ) -> Result<Option<Typed>> {
        let Some(ForClause::Xml(xml @ ForXml { typed: true, .. })) = &query.for_clause else {
            return Ok(None);
        };
        let [path, type_name] = arguments else { return Err(errors::argument_count("value", 2)) };
        let (path, type_name) = (string_literal(path, 1)?.replace(' ', ""), string_literal(type_name, 2)?);
        let first_node = FIRST_TEXT.contains(&path.as_str());
        if !first_node && !ALL_TEXT.contains(&path.as_str()) {
            return Ok(None);
        }
        let ty =
            self.system_type(&hopsql_syntax::parse_type_name(type_name)?, 1)?.filter(|ty| ty.is_comparable());
        let ty = ty.ok_or_else(|| errors::invalid_value_type(type_name))?;
        self.check_subquery_allowed()?;
        let first_column = self.next_column();
        let rows = self.query_rows(query, Position::Subquery)?;
        let format = Format::xml(xml, columns(&rows), Delivery::Text { null_if_empty: first_node })?;
        if first_node && format.has_elements() {
            return Ok(None);
        }
        let (plan, text) = self.document(rows, format, SqlType::NVARCHAR_MAX, first_column);
        let Some(column) = text.expr.as_column() else { return Ok(None) };
        let text = subquery(SubqueryKind::Scalar(column), plan, text.ty());
        Ok(Some(Typed::new(explicit(text, ty, Conversion::Explicit, None)?, true)))
    }
}

/// What FOR XML AUTO calls its element when no table's column is selected.
fn first_table(source: &ast::TableSource) -> Option<String> {
    match (&source.alias, &source.kind) {
        (Some(alias), _) => Some(alias.name.clone()),
        (None, ast::TableSourceKind::Table { name, .. }) => Some(name.to_string()),
        (None, ast::TableSourceKind::Join(join)) => first_table(&join.left),
        (None, _) => None,
    }
}

fn string_literal(argument: &ast::Expr, position: usize) -> Result<&str> {
    match &argument.kind {
        ast::ExprKind::Literal(Literal::String(text) | Literal::NationalString(text)) => Ok(text),
        _ => Err(errors::xml_argument_not_literal(position, "value")),
    }
}
