//! What node and edge tables have that others lack: system columns, built-in indexes and edge constraints.

use hopsql_catalog::{
    Column, ColumnId, EdgeClause, EdgeConstraint, Enforcement, GraphColumn, Index, IndexId, IndexKey,
    IndexKind, ObjectId, ReferentialAction, Table, TableKind, Timestamp, TriggerEvent,
};
use hopsql_syntax::ast::{
    ColumnName, ConstraintKind, IndexColumn, ObjectName, PseudoColumn, TableDefinition,
};
use hopsql_types::{Collation, Result, SqlType};

use super::builder::ConstraintName;
use super::indexes::{insert_index, new_index};
use super::{Builder, errors};

impl Builder<'_> {
    /// Makes a table with no columns yet a node or edge table.
    pub(super) fn make_graph(&mut self, kind: TableKind, definition: &TableDefinition) {
        use GraphColumn::*;
        self.table.kind = kind;
        self.table.graph_ids = Some(Table::new_counter());
        for &graph in GraphColumn::of(kind) {
            self.table.push_column(system_column(graph, kind, self.database.collation));
        }
        if !supplies_unique_index(definition) {
            self.add_built_in(
                new_index(IndexId(2), &with_suffix("GRAPH_UNIQUE_INDEX"), IndexKind::Nonclustered),
                &[GraphId],
            );
        }
        if kind == TableKind::Edge {
            let outgoing = new_index(IndexId::OUTGOING, "outgoing", IndexKind::Outgoing);
            self.add_built_in(outgoing, &[FromObjectId, FromGraphId, ToObjectId, ToGraphId, GraphId]);
            let incoming = new_index(IndexId::INCOMING, "incoming", IndexKind::Incoming);
            self.add_built_in(incoming, &[ToObjectId, ToGraphId, FromObjectId, FromGraphId, GraphId]);
        }
    }

    fn add_built_in(&mut self, mut index: Index, keys: &[GraphColumn]) {
        let columns = keys.iter().filter_map(|key| self.table.graph_column(*key));
        index.keys = columns.map(|column| IndexKey::ascending(column.id)).collect();
        index.unique = !index.is_adjacency();
        index.data = index.is_adjacency().then(Table::new_data);
        insert_index(&mut self.table, index);
    }

    /// The stored columns that a name in an index stands for: itself, or a pseudo-column's hidden ones.
    pub(super) fn index_columns(&self, name: &ColumnName, for_constraint: bool) -> Result<Vec<&Column>> {
        let table = &self.table;
        let column = match name {
            ColumnName::Named(name) => {
                table.column_named(name).ok_or_else(|| errors::no_index_column(name))?
            }
            ColumnName::Pseudo(pseudo) => {
                table.pseudo_column(pseudo.as_str()).ok_or_else(|| match pseudo {
                    PseudoColumn::NodeId | PseudoColumn::EdgeId if table.is_graph() => {
                        errors::wrong_pseudo_column()
                    }
                    _ => errors::no_pseudo_column(name),
                })?
            }
        };
        match (column.graph, name) {
            (None, _) => Ok(vec![column]),
            (Some(graph), _) if graph.is_pseudo_column() => {
                Ok(graph.stored_parts().iter().filter_map(|part| table.graph_column(*part)).collect())
            }
            (Some(hidden), _) if for_constraint => {
                Err(errors::internal_column_in_constraint(pseudo_name(table, hidden)))
            }
            (Some(hidden), _) => {
                Err(errors::internal_column_in_index(&column.name, pseudo_name(table, hidden)))
            }
        }
    }

    pub(super) fn add_connection(
        &mut self,
        name: Option<&str>,
        written: &[(ObjectName, ObjectName)],
        cascade: bool,
    ) -> Result<()> {
        if self.table.kind != TableKind::Edge {
            return Err(errors::not_an_edge_table(self.table.display_name()));
        }
        let ConstraintName { id, name, is_system_named } = self.name_constraint(name, "EC", None)?;
        let mut clauses = Vec::new();
        for (from, to) in written {
            let to = self.node_table(&name, to)?;
            let clause = EdgeClause { from: self.node_table(&name, from)?, to };
            self.referenced.extend([clause.from, clause.to]);
            if !clauses.contains(&clause) {
                clauses.push(clause);
            }
        }
        if cascade && self.has_instead_of_trigger(TriggerEvent::Delete) {
            return Err(errors::edge_cascade_with_trigger(&name, &self.table.name));
        }
        let on_delete = if cascade { ReferentialAction::Cascade } else { ReferentialAction::NoAction };
        let (created, enforcement) = (Timestamp::now(), Enforcement::default());
        let constraint = EdgeConstraint {
            id,
            name: name.clone(),
            is_system_named,
            created,
            clauses,
            on_delete,
            enforcement,
        };
        self.table.edge_constraints.push(constraint);
        match cascade && self.has_tangled_cascades() {
            true => Err(errors::edge_cascade_paths(name, &self.table.name)),
            false => Ok(()),
        }
    }

    fn node_table(&self, constraint: &str, name: &ObjectName) -> Result<ObjectId> {
        if self.is_in_other_database(name) {
            return Err(errors::cross_database_connection());
        }
        let id = self.find_referenced(name).ok_or_else(|| errors::no_node_table(constraint, name))?;
        match self.table_with_id(id) {
            Some(table) if table.kind == TableKind::Node => Ok(id),
            _ => Err(errors::connection_to_non_node()),
        }
    }
}

/// A system column, with no id yet.
pub(in crate::ddl) fn system_column(graph: GraphColumn, kind: TableKind, collation: Collation) -> Column {
    use GraphColumn::*;
    let sql_type = match graph {
        GraphId | FromGraphId | ToGraphId => SqlType::BIGINT,
        FromObjectId | ToObjectId | NodeObjectId => SqlType::INT,
        IdText | FromText | ToText => SqlType::nvarchar(1000).with_collation(collation),
    };
    let name = with_suffix(graph.base_name(kind));
    Column {
        graph: Some(graph),
        ..Column::new(ColumnId(0), name, sql_type, matches!(graph, FromText | ToText))
    }
}

fn with_suffix(name: &str) -> String {
    format!("{name}_{:032X}", rand::random::<u128>())
}

/// The pseudo-column that a hidden column is a part of.
fn pseudo_name(table: &Table, hidden: GraphColumn) -> &'static str {
    let mut all = GraphColumn::of(table.kind).iter();
    all.find(|graph| graph.is_pseudo_column() && graph.stored_parts().contains(&hidden))
        .map_or("", |graph| graph.base_name(table.kind))
}

fn supplies_unique_index(definition: &TableDefinition) -> bool {
    let is_id = |columns: &[IndexColumn]| {
        matches!(
            columns,
            [IndexColumn { name: ColumnName::Pseudo(PseudoColumn::NodeId | PseudoColumn::EdgeId), .. }]
        )
    };
    let is_key_on_id =
        |kind: &ConstraintKind| matches!(kind, ConstraintKind::Key { columns, .. } if is_id(columns));
    definition.constraints.iter().any(|constraint| is_key_on_id(&constraint.kind))
        || definition
            .indexes
            .iter()
            .any(|index| index.unique && index.filter.is_none() && is_id(&index.columns))
}

/// Whether an index covers every row and has the graph id as its only key.
pub(super) fn is_on_graph_id(table: &Table, index: &Index) -> bool {
    let graph_id = table.graph_column(GraphColumn::GraphId).map(|column| column.id);
    index.filter.is_none() && matches!(index.keys.as_slice(), [key] if Some(key.column) == graph_id)
}

/// Refuses to drop or disable the last index that keeps graph ids unique.
pub(super) fn check_not_last_graph_index(table: &Table, index: &Index) -> Result<()> {
    let keeps_unique = |index: &Index| index.unique && !index.disabled && is_on_graph_id(table, index);
    if keeps_unique(index) && !table.indexes.iter().any(|other| other.id != index.id && keeps_unique(other)) {
        return Err(errors::last_graph_index(&index.name, GraphColumn::IdText.base_name(table.kind)));
    }
    Ok(())
}
