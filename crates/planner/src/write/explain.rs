//! How a write prints in a plan.

use hopsql_catalog::IndexKind;

use super::{Action, Assignment, Input, Operand, PhysicalWrite, Step as SetStep, TableWrite, Verb};
use crate::explain::{Printer, Step};

impl PhysicalWrite {
    pub fn describe(&self, printer: &Printer) -> Step {
        let verb = match self.verb {
            Verb::Insert => "Insert",
            Verb::Update => "Update",
            Verb::Delete => "Delete",
            Verb::Merge => "Merge",
        };
        let mut step = table_step(&self.target, verb);
        let assignments = self.actions.iter().flat_map(|action| match action {
            Action::Insert(insert) => insert.assignments.iter().collect(),
            Action::Update(steps) => steps.iter().filter_map(SetStep::assignment).collect(),
            Action::Delete => Vec::new(),
        });
        let assignments: Vec<_> =
            assignments.map(|assignment| self.assignment(assignment, printer)).collect();
        if !assignments.is_empty() {
            step = step.argument(format!("SET:({})", assignments.join(", ")));
        }
        let (rows, input) = match (&self.input, &self.query) {
            (Input::Values(rows), _) => {
                (rows.len() as f64, Some(Step::new("Constant Scan", "Constant Scan")))
            }
            (_, Some(query)) => (query.estimated_rows, Some(printer.node(query))),
            (_, None) => (1.0, None),
        };
        input.into_iter().chain(cascades(&self.target)).fold(step.estimated_rows(rows), Step::child)
    }

    fn assignment(&self, assignment: &Assignment, printer: &Printer) -> String {
        let value = match &assignment.value {
            Operand::Constant(value) => format!("({value})"),
            Operand::Column(column) => {
                printer.scalar(&crate::physical::Scalar::Column(*column), &self.layouts[0])
            }
            Operand::Expr(id) => printer.scalar(self.scalar(*id), &self.layouts[self.layout_of[id.0]]),
        };
        format!("[{}] = {value}", self.target.table.columns[assignment.position].name)
    }
}

fn table_step(write: &TableWrite, verb: &str) -> Step {
    let is_clustered = write.table.indexes.iter().any(|index| index.kind == IndexKind::Clustered);
    let physical = format!("{} {verb}", if is_clustered { "Clustered Index" } else { "Table" });
    Step::new(&physical, verb).argument(format!("OBJECT:([{}])", write.table.display_name()))
}

fn cascades(write: &TableWrite) -> Vec<Step> {
    let reactions = write.referrers.iter().flat_map(|referrer| [&referrer.on_delete, &referrer.on_update]);
    let step = |reaction: &super::Reaction| {
        let verb = if matches!(reaction, super::Reaction::Delete(_)) { "Delete" } else { "Update" };
        let child = reaction.table()?;
        Some(cascades(child).into_iter().fold(table_step(child, verb), Step::child))
    };
    reactions.filter_map(step).collect()
}
