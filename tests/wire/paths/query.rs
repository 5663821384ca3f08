//! A random path query, as SQL and as a search by brute force.

use std::collections::BTreeMap;

use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;

use super::model::{Model, NODES};

const PATH: &str = "WITHIN GROUP (GRAPH PATH)";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Shortest,
    Top(usize),
    AllShortest,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Arrow {
    Out,
    In,
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Cost {
    FirstEdge,
    /// Half of the sum of the step's edges, as a decimal or as a float.
    HalfOfAll(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Filter {
    /// Derived tables leave out the edges that cost 3.
    EdgeSources,
    /// A derived table leaves out inactive end nodes, which paths still pass through.
    NodeSource,
    /// A step condition asks for an active end node and a first edge that is not free.
    Condition,
    /// A step condition asks for different first and last edges.
    AcrossHops,
}

#[derive(Clone, Debug)]
pub struct Query {
    form: Form,
    arrows: Vec<Arrow>,
    min_steps: usize,
    max_steps: Option<usize>,
    cost: Option<Cost>,
    filter: Option<Filter>,
    source: Option<i64>,
}

/// Each hop's edge and the node that it arrives at.
type Path = Vec<(i64, i64)>;

/// The rows of all candidate paths for a pair, each with its length: its cost or else its steps.
type Candidates = Vec<(i64, String)>;

impl Query {
    /// With `extended`, it may use what SQL Server lacks.
    pub fn random(rng: &mut StdRng, form: Form, extended: bool) -> Query {
        let arrows = [Arrow::Out, Arrow::Out, Arrow::In, Arrow::Either];
        let arrows = &arrows[..if extended { 4 } else { 3 }];
        let hops = if rng.random_bool(0.3) { 2 } else { 1 };
        let arrows: Vec<Arrow> = (0..hops).filter_map(|_| arrows.choose(rng).copied()).collect();
        // Without a bound, two hops in either direction have too many paths to list.
        let is_bounded = rng.random_bool(0.4) || hops > 1 && arrows.contains(&Arrow::Either);
        let max_steps = is_bounded.then(|| rng.random_range(1..=4 / hops));
        let costs = [Cost::FirstEdge, Cost::HalfOfAll("0.5"), Cost::HalfOfAll("0.5E0")];
        let filters = [Filter::EdgeSources, Filter::NodeSource, Filter::Condition, Filter::AcrossHops];
        let filters = &filters[..if extended { 2 + hops } else { 2 }];
        Query {
            form,
            arrows,
            min_steps: max_steps.filter(|_| form == Form::All).map_or(1, |most| rng.random_range(1..=most)),
            max_steps,
            cost: costs
                .choose(rng)
                .copied()
                .filter(|_| extended && form != Form::All && rng.random_bool(0.6)),
            filter: filters.choose(rng).copied().filter(|_| rng.random_bool(0.5)),
            source: rng.random_bool(0.5).then(|| rng.random_range(0..NODES)),
        }
    }

    /// Gives `source`, `edges`, `last`, `nodes` and `total`.
    pub fn sql(&self) -> String {
        let (hops, last) = (0..self.arrows.len(), self.arrows.len() - 1);
        let table = |name: &str, filter, condition: &str| match self.filter == Some(filter) {
            true => format!("(SELECT * FROM {name} WHERE {condition})"),
            false => name.to_owned(),
        };
        let sources = hops.clone().map(|hop| {
            let nodes =
                if hop == last { table("N", Filter::NodeSource, "active = 1") } else { "N".to_owned() };
            format!(
                ", {} FOR PATH e{hop}, {nodes} FOR PATH n{hop}",
                table("E", Filter::EdgeSources, "cost < 3")
            )
        });
        let edges: String = hops.map(|hop| format!("e{hop}.id, '.', ")).collect();
        format!(
            "SELECT a.id AS source, STRING_AGG(CONCAT({edges}''), '') {PATH} AS edges, LAST_VALUE(n{last}.id) {PATH} AS last,
                COUNT(n{last}.id) {PATH} AS nodes, SUM(e0.cost) {PATH} AS total
            FROM N a{} WHERE MATCH({}) AND a.id {}",
            sources.collect::<String>(),
            self.pattern(),
            self.source.map_or("IS NOT NULL".to_owned(), |source| format!("= {source}")),
        )
    }

    fn pattern(&self) -> String {
        let last = self.arrows.len() - 1;
        let hop = |(hop, arrow): (usize, &Arrow)| match arrow {
            Arrow::Out => format!("-(e{hop})->n{hop}"),
            Arrow::In => format!("<-(e{hop})-n{hop}"),
            Arrow::Either => format!("-(e{hop})-n{hop}"),
        };
        let hops: String = self.arrows.iter().enumerate().map(hop).collect();
        let condition = match self.filter {
            Some(Filter::Condition) => format!(" WHERE e0.cost > 0 AND n{last}.active = 1"),
            Some(Filter::AcrossHops) => " WHERE e0.id <> e1.id".to_owned(),
            _ => String::new(),
        };
        let bounds = self.max_steps.map_or("+".to_owned(), |most| format!("{{{},{most}}}", self.min_steps));
        let cost = self.cost.map_or(String::new(), |cost| match cost {
            Cost::FirstEdge => " COST e0.cost".to_owned(),
            Cost::HalfOfAll(half) => {
                format!(" COST {half} * (e0.cost{})", if last > 0 { " + e1.cost" } else { "" })
            }
        });
        let function = match self.form {
            Form::Shortest => "SHORTEST_PATH(".to_owned(),
            Form::Top(count) => format!("SHORTEST_PATH(TOP ({count}) "),
            Form::AllShortest => "ALL_SHORTEST_PATHS(".to_owned(),
            Form::All => "ALL_PATHS(".to_owned(),
        };
        format!("{function}a({hops}{condition}){bounds}{cost})")
    }

    /// Panics unless `rows` are a right answer to [`Query::sql`]. Where paths tie, any of them is.
    pub fn check(&self, model: &Model, rows: &[String]) {
        let mut unexplained = rows.to_vec();
        for mut candidates in self.candidates(model).into_values() {
            candidates.sort();
            let wanted = match self.form {
                Form::Shortest => 1,
                Form::Top(count) => count,
                Form::AllShortest => {
                    candidates.iter().take_while(|(length, _)| *length == candidates[0].0).count()
                }
                Form::All => usize::MAX,
            };
            let mut found = Vec::new();
            for (length, row) in &candidates {
                if let Some(position) = unexplained.iter().position(|other| other == row) {
                    unexplained.swap_remove(position);
                    found.push(*length);
                }
            }
            let lengths: Vec<i64> = candidates.iter().take(wanted).map(|(length, _)| *length).collect();
            assert_eq!(found, lengths, "{}\n{model:?}\ngave {rows:#?}\nof {candidates:#?}", self.sql());
        }
        assert!(unexplained.is_empty(), "{}\n{model:?}\ngave {unexplained:#?}", self.sql());
    }

    /// The fewest steps for each pair of a source and an end.
    pub fn distances(&self, model: &Model) -> BTreeMap<(i64, i64), i64> {
        let least = |(pair, candidates): (_, Candidates)| {
            Some((pair, candidates.iter().map(|(length, _)| *length).min()?))
        };
        self.candidates(model).into_iter().filter_map(least).collect()
    }

    /// The plainest query: one hop forwards, from every node.
    pub fn forwards(max_steps: Option<usize>) -> Query {
        Query {
            form: Form::Shortest,
            arrows: vec![Arrow::Out],
            min_steps: 1,
            max_steps,
            cost: None,
            filter: None,
            source: None,
        }
    }

    fn candidates(&self, model: &Model) -> BTreeMap<(i64, i64), Candidates> {
        let mut pairs = BTreeMap::<_, Candidates>::new();
        for &source in model.nodes.keys().filter(|&&id| self.source.is_none_or(|source| source == id)) {
            for path in self.paths(model, source) {
                let end = path[path.len() - 1].1;
                let ends_anywhere = !model.is_union && self.filter != Some(Filter::NodeSource);
                if (ends_anywhere || self.has_row(model, end))
                    && path.len() >= self.min_steps * self.arrows.len()
                {
                    pairs
                        .entry((source, end))
                        .or_default()
                        .push((self.length(model, &path), self.row(model, source, &path)));
                }
            }
        }
        pairs
    }

    /// Every path on which no step ends where an earlier one did.
    fn paths(&self, model: &Model, source: i64) -> Vec<Path> {
        let hops = self.arrows.len();
        let (mut found, mut open) = (Vec::new(), vec![Path::new()]);
        while let Some(path) = open.pop() {
            for step in self.steps(model, path.last().map_or(source, |hop| hop.1)) {
                let (end, longer) = (step[hops - 1].1, [&path[..], &step].concat());
                if path.chunks(hops).any(|earlier| earlier[hops - 1].1 == end)
                    || !self.allows_repeats(source, &longer)
                {
                    continue;
                }
                if end != source && self.max_steps.is_none_or(|most| longer.len() < most * hops) {
                    open.push(longer.clone());
                }
                found.push(longer);
            }
        }
        found
    }

    /// Whether the nodes that recur inside the path's steps, if any, may.
    fn allows_repeats(&self, source: i64, path: &Path) -> bool {
        let recurs = |(index, hop): (usize, &(i64, i64))| {
            let is_earlier =
                |(place, earlier): (usize, &(i64, i64))| earlier.1 == hop.1 && self.forbids(index - place);
            path[..index].iter().enumerate().any(is_earlier)
                || hop.1 == source && index + 1 < path.len() && self.forbids(index + 1)
        };
        !path.iter().enumerate().any(recurs)
    }

    /// Whether a node may not recur after so many hops.
    fn forbids(&self, hops: usize) -> bool {
        let is_same_place = hops.is_multiple_of(self.arrows.len());
        matches!(self.form, Form::Top(_) | Form::All)
            || self.form == Form::AllShortest && is_same_place && !self.reads_several_hops()
    }

    fn reads_several_hops(&self) -> bool {
        self.filter == Some(Filter::AcrossHops) || matches!(self.cost, Some(Cost::HalfOfAll(_)))
    }

    fn steps(&self, model: &Model, from: i64) -> Vec<Path> {
        let mut steps = vec![Path::new()];
        for &arrow in &self.arrows {
            let extend = |step: &Path| {
                let near = step.last().map_or(from, |hop| hop.1);
                let hops = model.edges.iter().filter_map(|(&id, edge)| match arrow {
                    _ if self.filter == Some(Filter::EdgeSources) && edge.cost == 3 => None,
                    Arrow::Out | Arrow::Either if edge.from == near => Some((id, edge.to)),
                    Arrow::In | Arrow::Either if edge.to == near => Some((id, edge.from)),
                    _ => None,
                });
                hops.map(|hop| [&step[..], &[hop]].concat()).collect::<Vec<_>>()
            };
            steps = steps.iter().flat_map(extend).collect();
        }
        steps.retain(|step| match self.filter {
            Some(Filter::Condition) => {
                model.edges[&step[0].0].cost > 0 && model.nodes.get(&step[step.len() - 1].1) == Some(&true)
            }
            Some(Filter::AcrossHops) => step[0].0 != step[1].0,
            _ => true,
        });
        steps
    }

    fn has_row(&self, model: &Model, node: i64) -> bool {
        model.nodes.get(&node).is_some_and(|&active| active || self.filter != Some(Filter::NodeSource))
    }

    fn length(&self, model: &Model, path: &Path) -> i64 {
        let costs = path.iter().map(|(edge, _)| model.edges[edge].cost);
        match self.cost {
            None => (path.len() / self.arrows.len()) as i64,
            Some(Cost::FirstEdge) => costs.step_by(self.arrows.len()).sum(),
            Some(Cost::HalfOfAll(_)) => costs.sum(),
        }
    }

    fn row(&self, model: &Model, source: i64, path: &Path) -> String {
        let steps = path.chunks(self.arrows.len());
        let edges: String = path.iter().map(|(edge, _)| format!("{edge}.")).collect();
        let end = path[path.len() - 1].1;
        let last = if self.has_row(model, end) { end.to_string() } else { "NULL".to_owned() };
        let nodes = steps.clone().filter(|step| self.has_row(model, step[step.len() - 1].1)).count();
        let total: i64 = steps.map(|step| model.edges[&step[0].0].cost).sum();
        format!("{source} | {edges} | {last} | {nodes} | {total}")
    }
}
