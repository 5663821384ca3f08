//! Every form, by every strategy, against brute force on graphs with cycles, self-loops, parallel edges, ties,
//! free edges and deleted nodes, while the graph changes.

use hopsql_testkit::{Client, Server};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::model::{Model, NODES};
use super::query::{Form, Query};

const PATH: &str = "WITHIN GROUP (GRAPH PATH)";

/// Tells the rows that a condition keeps.
type Keeps<'a> = &'a dyn Fn(&str) -> bool;

/// A server with the default cache, one whose cache must keep evicting, and one with none.
fn servers() -> (Vec<Server>, Vec<Client>) {
    let sized = |size| Server::builder().env("HOPSQL_GRAPH_CACHE_SIZE", size).start();
    let servers = vec![Server::start(), sized("16KiB"), sized("0")];
    let clients = servers.iter().map(|server| server.create_database("test")).collect();
    (servers, clients)
}

fn sorted(client: &mut Client, sql: &str) -> Vec<String> {
    let mut rows = client.lines(sql);
    rows.sort();
    rows
}

/// Checks the answer, and that no strategy gives other paths, even where they tie.
fn check_strategies(query: &Query, model: &Model, clients: &mut [Client], rng: &mut StdRng) {
    let sql = query.sql();
    let rows = sorted(&mut clients[0], &sql);
    query.check(model, &rows);
    assert_eq!(sorted(&mut clients[0], &format!("{sql} OPTION (HASH JOIN, MAXDOP 1)")), rows, "{sql}");
    let (one, other, most) = (rng.random_range(0..NODES), rng.random_range(0..NODES), rng.random_range(1..3));
    let cell = |row: &str, column| row.split(" | ").nth(column).and_then(|cell| cell.parse::<i64>().ok());
    let narrowings: [(String, Keeps); 6] = [
        (String::new(), &|_| true),
        (format!("WHERE last = {one}"), &|row| cell(row, 2) == Some(one)),
        (format!("WHERE last IN (SELECT id FROM N WHERE id IN ({one}, {other}))"), &|row| {
            cell(row, 2).is_some_and(|last| last == one || last == other)
        }),
        ("WHERE last = source".to_owned(), &|row| cell(row, 0) == cell(row, 2)),
        (
            format!(
                "WHERE EXISTS (SELECT * FROM (VALUES ({one}, {other}), ({one}, {other}), ({other}, 0)) v (x, y) WHERE x = source AND y = last)"
            ),
            &|row| {
                [(one, other), (other, 0)]
                    .iter()
                    .any(|&(x, y)| (cell(row, 0), cell(row, 2)) == (Some(x), Some(y)))
            },
        ),
        (format!("WHERE nodes <= {most}"), &|row| cell(row, 3).is_some_and(|nodes| nodes <= most)),
    ];
    for (index, (narrowing, keeps)) in narrowings.iter().enumerate() {
        let sql = format!("SELECT * FROM ({sql}) q {narrowing}");
        let expected: Vec<&String> = rows.iter().filter(|row| keeps(row)).collect();
        for client in [0, 1 + index % 2] {
            assert_eq!(
                sorted(&mut clients[client], &sql).iter().collect::<Vec<_>>(),
                expected,
                "{sql}\n{model:?}"
            );
        }
    }
}

fn matches_brute_force(form: Form, extended: bool) {
    let (_servers, mut clients) = servers();
    for seed in 0..seeds() {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut model = Model::create(rng, &mut clients);
        for _ in 0..5 {
            check_strategies(&Query::random(rng, form, extended), &model, &mut clients, rng);
            let writes = model.write(rng) + "\n" + &model.write(rng);
            clients.iter_mut().for_each(|client| drop(client.execute(&writes)));
        }
    }
}

/// `HOPSQL_TEST_SEEDS` asks for a longer run.
fn seeds() -> u64 {
    std::env::var("HOPSQL_TEST_SEEDS").map_or(5, |seeds| seeds.parse().expect("a number of seeds"))
}

#[test]
fn shortest_path_as_in_sql_server() {
    matches_brute_force(Form::Shortest, false);
}

#[test]
fn shortest_path_with_extensions() {
    matches_brute_force(Form::Shortest, true);
}

#[test]
fn top_paths() {
    matches_brute_force(Form::Top(3), true);
}

#[test]
fn all_shortest_paths() {
    matches_brute_force(Form::AllShortest, true);
}

#[test]
fn all_paths() {
    matches_brute_force(Form::All, true);
}

#[test]
fn chained_and_joined_paths() {
    let (_servers, mut clients) = servers();
    let select = format!("SELECT a.id, COUNT(e.id) {PATH}, COUNT(f.id) {PATH}");
    let tables = "N a, E FOR PATH e, N FOR PATH b, E FOR PATH f, N FOR PATH c";
    let first = "SHORTEST_PATH(a(-(e)->b){1,2})";
    let chained = format!(
        "{select} FROM {tables} WHERE MATCH({first} AND SHORTEST_PATH(LAST_NODE(b)(-(f)->c)+)) AND a.id >= 0"
    );
    let joined = format!(
        "{select} FROM {tables}, N z WHERE MATCH({first} AND SHORTEST_PATH(z(-(f)->c)+) AND LAST_NODE(b) = LAST_NODE(c))
        AND a.id >= 0 AND z.id >= 0"
    );
    for seed in 0..seeds() {
        let rng = &mut StdRng::seed_from_u64(seed);
        let model = Model::create(rng, &mut clients);
        let (near, far) =
            (Query::forwards(Some(2)).distances(&model), Query::forwards(None).distances(&model));
        for (sql, is_chained) in [(&chained, true), (&joined, false)].into_iter().filter(|_| !model.is_union)
        {
            let mut expected = Vec::new();
            for (&(source, middle), hops) in &near {
                let onward =
                    far.iter().filter(|&(&(start, end), _)| middle == if is_chained { start } else { end });
                expected.extend(onward.map(|(_, more)| format!("{source} | {hops} | {more}")));
            }
            expected.sort();
            clients
                .iter_mut()
                .for_each(|client| assert_eq!(sorted(client, sql), expected, "{sql}\n{model:?}"));
        }
    }
}

/// One connection writes and sometimes rolls back, one reads what is committed, and one keeps an old snapshot.
#[test]
fn each_transaction_searches_its_own_view() {
    let server = Server::start();
    let mut writer = [server.create_database("test")];
    writer[0].execute("ALTER DATABASE test SET ALLOW_SNAPSHOT_ISOLATION ON");
    let (mut reader, mut old_reader) = (server.connect_to("test"), server.connect_to("test"));
    old_reader.execute("SET TRANSACTION ISOLATION LEVEL SNAPSHOT");
    for seed in 0..seeds() {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut committed = Model::create(rng, &mut writer);
        let old = committed.clone();
        old_reader.execute("BEGIN TRAN; SELECT COUNT(*) FROM E");
        for _ in 0..5 {
            let mut own = committed.clone();
            writer[0].execute(&format!("BEGIN TRAN\n{}\n{}", own.write(rng), own.write(rng)));
            let query = Query::random(rng, Form::Shortest, true);
            for (client, model) in
                [(&mut writer[0], &own), (&mut reader, &committed), (&mut old_reader, &old)]
            {
                query.check(model, &client.lines(&query.sql()));
            }
            let commits = rng.random_bool(0.7);
            writer[0].execute(if commits { "COMMIT" } else { "ROLLBACK" });
            committed = if commits { own } else { committed };
        }
        old_reader.execute("COMMIT");
    }
}
