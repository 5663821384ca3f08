//! The searches find the paths that brute force does.

use std::collections::BTreeMap;

use hopsql_graph::{EdgeRecord, Follow, Mode, NodeKey, Request, SOURCES_AT_ONCE, Search, reach_from_many};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::model::{Model, Path, is_simple, path_cost, tie_order};
use crate::subject::{Storage, Subject};

const STORAGES: [Storage; 3] = [Storage::Built, Storage::Updated, Storage::Hashed];
const SHORTEST: Request = Request {
    mode: Mode::Shortest,
    weighted: false,
    hops_per_step: 1,
    min_hops: 1,
    max_hops: u32::MAX,
    threads: 1,
};

fn by_end(paths: Vec<Path>) -> BTreeMap<NodeKey, Vec<Path>> {
    let mut groups = BTreeMap::<NodeKey, Vec<Path>>::new();
    for path in paths {
        groups.entry(path[path.len() - 1].0).or_default().push(path);
    }
    groups
}

/// Checks `found` against `all` the paths of one pair.
fn check_pair(request: Request, source: NodeKey, mut all: Vec<Path>, mut found: Vec<Path>) {
    let length = |path: &Path| if request.weighted { path_cost(path) } else { path.len() as u64 };
    let simple = |path: &Path| is_simple(source, &path.iter().map(|step| step.0).collect::<Vec<_>>());
    all.sort_by_cached_key(|path| (length(path), path.len(), tie_order(source, path)));
    let least = all.first().map(length);
    match request.mode {
        Mode::Shortest => all.truncate(1),
        Mode::AllShortest => all.retain(|path| Some(length(path)) == least),
        Mode::All => all.retain(|path| simple(path) && path.len() >= request.min_hops as usize),
        Mode::Best(count) => {
            all.retain(simple);
            let rank = |path: &Path| (length(path), path.len());
            assert!(found.iter().map(rank).eq(all.iter().take(count as usize).map(rank)), "{request:?}");
            all.retain(|path| found.contains(path));
        }
    }
    all.sort();
    found.sort();
    assert_eq!(found, all, "{request:?} from {source:?}");
}

fn matches_brute_force(mode: Mode, weighted: bool) {
    let mut search = Search::default();
    for seed in 0..100 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let (node_count, edge_count) = (rng.random_range(1..8), rng.random_range(0..13));
        let model = Model::random(rng, node_count, edge_count);
        let hops_per_step = model.hops.len() as u32;
        let limited = rng.random_bool(0.4) || hops_per_step > 1 && edge_count > 6;
        let max_hops =
            if limited { rng.random_range(1..=4 / hops_per_step) * hops_per_step } else { u32::MAX };
        let request =
            Request { mode, weighted, hops_per_step, min_hops: rng.random_range(1..4), max_hops, threads: 1 };
        let some: Vec<NodeKey> =
            (0..rng.random_range(1..4)).map(|_| *model.nodes.choose(rng).unwrap()).collect();
        let all: Vec<_> = model.nodes.iter().map(|&source| by_end(model.paths(source, max_hops))).collect();
        for (storage, targets) in
            STORAGES.into_iter().flat_map(|kept| [(kept, None), (kept, Some(&some[..]))])
        {
            let mut subject = Subject::new(&model, storage);
            subject.prepare(&mut search, request, targets);
            for (&source, all) in model.nodes.iter().zip(&all) {
                let mut found = by_end(subject.paths(&mut search, source, usize::MAX).unwrap());
                for end in &model.nodes {
                    let wanted = all.get(end).filter(|_| targets.is_none_or(|targets| targets.contains(end)));
                    check_pair(
                        request,
                        source,
                        wanted.cloned().unwrap_or_default(),
                        found.remove(end).unwrap_or_default(),
                    );
                }
            }
        }
    }
}

#[test]
fn shortest() {
    matches_brute_force(Mode::Shortest, false);
}

#[test]
fn cheapest() {
    matches_brute_force(Mode::Shortest, true);
}

#[test]
fn all_shortest() {
    matches_brute_force(Mode::AllShortest, false);
    matches_brute_force(Mode::AllShortest, true);
}

#[test]
fn k_best() {
    matches_brute_force(Mode::Best(4), false);
    matches_brute_force(Mode::Best(3), true);
}

#[test]
fn all_paths() {
    matches_brute_force(Mode::All, false);
}

/// On graphs too large for brute force, where levels are pulled and the two ends meet in the middle.
#[test]
fn every_algorithm_picks_the_same_path() {
    let mut search = Search::default();
    for seed in 0..12 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let model = Model::random(rng, 150, 200 + 60 * seed as i64);
        let hops_per_step = model.hops.len() as u32;
        let max_hops = if seed % 3 == 0 { 4 } else { u32::MAX };
        let request = Request { weighted: seed % 2 == 0, hops_per_step, max_hops, ..SHORTEST };
        let (sources, targets) = (&model.nodes[..12], &model.nodes[10..12]);
        let mut run = |storage, targets| {
            let mut subject = Subject::new(&model, storage);
            subject.prepare(&mut search, request, targets);
            sources
                .iter()
                .map(|&source| by_end(subject.paths(&mut search, source, usize::MAX).unwrap()))
                .collect::<Vec<_>>()
        };
        let mut expected = run(Storage::Hashed, None);
        assert_eq!(run(Storage::Built, None), expected, "seed {seed}");
        expected.iter_mut().for_each(|paths| paths.retain(|end, _| targets.contains(end)));
        for storage in STORAGES {
            assert_eq!(run(storage, Some(targets)), expected, "seed {seed}");
        }
    }
}

fn simple_model(node_count: i64, edges: impl Iterator<Item = (i64, i64)>) -> Model {
    let node = |id| NodeKey { table: 0, id };
    let edges =
        (0..).zip(edges).map(|(id, (from, to))| EdgeRecord { from: node(from), to: node(to), id }).collect();
    Model {
        nodes: (0..node_count).map(node).collect(),
        edge_tables: vec![edges],
        hops: vec![Follow::Outgoing],
    }
}

fn complete(node_count: i64) -> impl Iterator<Item = (i64, i64)> {
    (0..node_count)
        .flat_map(move |from| (0..node_count).filter(move |&to| to != from).map(move |to| (from, to)))
}

#[test]
fn a_search_on_several_threads_finds_the_paths_of_one_without_an_adjacency() {
    const NODES: i64 = 100_003;
    let rng = &mut StdRng::seed_from_u64(0);
    let edges = (0..4 * NODES).map(|_| (rng.random_range(0..NODES), rng.random_range(0..NODES)));
    let model = simple_model(NODES, edges.chain([(0, 1)]));
    let [shared, alone] = [(Storage::Built, 3), (Storage::Hashed, 1)].map(|(storage, threads)| {
        let (mut subject, mut search) = (Subject::new(&model, storage), Search::default());
        subject.prepare(&mut search, Request { threads, ..SHORTEST }, None);
        let source = subject.topology.vertex(model.nodes[0]).unwrap();
        search.start(&mut subject, source).unwrap();
        while search.advance(&mut subject).unwrap().is_some() {}
        let steps = search.tree().iter().map(|entry| (subject.topology.node(entry.vertex).id, entry.parent));
        steps.collect::<Vec<_>>()
    });
    assert!(shared.len() > 90_000 && shared == alone);
}

#[test]
fn many_sources_reach_what_each_does_alone() {
    let mut search = Search::default();
    for (seed, edge_count, max_hops) in [(0, 150, u32::MAX), (1, 900, u32::MAX), (2, 400, 3)] {
        let rng = &mut StdRng::seed_from_u64(seed);
        let model =
            simple_model(120, (0..edge_count).map(|_| (rng.random_range(0..120), rng.random_range(0..120))));
        let mut subject = Subject::new(&model, Storage::Built);
        subject.prepare(&mut search, Request { max_hops, ..SHORTEST }, None);
        let sources: Vec<u32> = (0..150).map(|_| rng.random_range(0..100)).collect();
        let groups =
            reach_from_many(&subject.topology.plain().unwrap(), &sources, max_hops, &|| Ok(())).unwrap();
        for (index, &source) in sources.iter().enumerate() {
            let ours = groups[index / SOURCES_AT_ONCE]
                .iter()
                .filter(|reach| reach.sources >> (index % SOURCES_AT_ONCE) & 1 == 1);
            let alone = subject.paths(&mut search, model.nodes[source as usize], usize::MAX).unwrap();
            let alone = alone.iter().map(|path| (path[path.len() - 1].0.id, path.len()));
            assert!(
                ours.map(|reach| (i64::from(reach.vertex), reach.hops as usize)).eq(alone),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn all_paths_are_lazy_and_can_be_stopped() {
    let model = simple_model(50, complete(50));
    let (mut subject, mut search) = (Subject::new(&model, Storage::Built), Search::default());
    for targets in [None, Some(&model.nodes[49..])] {
        subject.prepare(&mut search, Request { mode: Mode::All, ..SHORTEST }, targets);
        assert_eq!(subject.paths(&mut search, model.nodes[0], 10).unwrap().len(), 10);
    }
    subject.polls_left = 3;
    subject.prepare(&mut search, Request { mode: Mode::All, min_hops: 60, ..SHORTEST }, None);
    assert_eq!(subject.paths(&mut search, model.nodes[0], 1).unwrap_err().to_string(), "stopped");
}

/// The only way from 30 to 31 is through 0, beside which lies a clique of dead ends.
#[test]
fn dead_ends_are_searched_once() {
    let model = simple_model(32, complete(30).chain([(30, 0), (0, 31)]));
    let (mut subject, mut search) = (Subject::new(&model, Storage::Built), Search::default());
    for (mode, max_hops) in [(Mode::All, u32::MAX), (Mode::All, 20), (Mode::Best(5), u32::MAX)] {
        subject.polls_left = 100;
        subject.prepare(&mut search, Request { mode, max_hops, ..SHORTEST }, Some(&model.nodes[31..]));
        assert_eq!(subject.paths(&mut search, model.nodes[30], usize::MAX).unwrap().len(), 1);
    }
}

#[test]
fn a_stopped_search_leaves_no_marks() {
    let model = simple_model(200, complete(200).filter(|(from, to)| (from + to) % 3 != 0));
    let (mut subject, mut search) = (Subject::new(&model, Storage::Hashed), Search::default());
    subject.prepare(&mut search, SHORTEST, None);
    subject.polls_left = 0;
    assert!(subject.paths(&mut search, model.nodes[0], usize::MAX).is_err());
    subject.polls_left = usize::MAX;
    assert_eq!(subject.paths(&mut search, model.nodes[1], usize::MAX).unwrap().len(), 200);
}
