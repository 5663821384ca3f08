//! Searches that are large: many anchors, unindexed names, and paths without end.

use std::time::Duration;

use hopsql_testkit::{Client, Server};

const PATH: &str = "WITHIN GROUP (GRAPH PATH)";
const TABLES: &str = "N a, E FOR PATH e, N FOR PATH b";

/// Nodes from 0, named `n0` and so on, and an edge for each `x` and `y` that `pairs` yields.
fn load(client: &mut Client, nodes: u32, pairs: &str) {
    client.execute("CREATE TABLE N (id int PRIMARY KEY, name varchar(20)) AS NODE; CREATE TABLE E AS EDGE");
    client.execute(&format!(
        "INSERT N SELECT value, CONCAT('n', value) FROM GENERATE_SERIES(0, {nodes} - 1) ORDER BY value"
    ));
    client.execute(&format!(
        "INSERT E SELECT a.$node_id, b.$node_id FROM ({pairs}) p JOIN N a ON a.id = x JOIN N b ON b.id = y"
    ));
}

fn complete_graph(server: &Server) -> Client {
    let mut client = server.create_database("test");
    load(&mut client, 50, "SELECT x.id AS x, y.id AS y FROM N x JOIN N y ON x.id <> y.id");
    client
}

/// Three edges from each node, which make a graph of small diameter.
fn expander(server: &Server, nodes: u32) -> Client {
    let mut client = server.create_database("test");
    load(
        &mut client,
        nodes,
        &format!("SELECT id AS x, (id * k + k * k) % {nodes} AS y FROM N, (VALUES (2), (3), (7)) v (k)"),
    );
    client
}

#[test]
fn top_stops_the_search_of_all_paths() {
    let server = Server::start();
    let mut client = complete_graph(&server);
    let paths =
        format!("SELECT LAST_VALUE(b.id) {PATH} AS last FROM {TABLES} WHERE MATCH(ALL_PATHS(a(-(e)->b)+))");
    for narrowing in ["", "WHERE last = 49"] {
        assert_eq!(client.query(&format!("SELECT TOP (10) * FROM ({paths}) q {narrowing}")).len(), 10);
    }
}

#[test]
fn cancel_stops_a_search_that_finds_nothing() {
    let server = Server::start();
    let mut client = complete_graph(&server);
    client.send_batch(&format!("SELECT COUNT(*) FROM {TABLES} WHERE MATCH(ALL_PATHS(a(-(e)->b){{60,70}}))"));
    assert!(!client.reply_within(Duration::from_millis(100)));
    assert!(client.cancel().into_rows().is_empty());
    assert_eq!(client.int("SELECT COUNT(*) FROM E"), 50 * 49);
}

#[test]
fn a_search_past_its_memory_fails_and_the_session_goes_on() {
    let server = Server::builder().env("HOPSQL_QUERY_MEMORY", "2MiB").start();
    let mut client = server.create_database("test");
    // A chain of 100 diamonds, whose long paths fill the memory soon.
    load(&mut client, 101, "SELECT id AS x, id + 1 AS y FROM N, (VALUES (1), (2)) v (k)");
    let best = |count| {
        format!(
            "SELECT COUNT(*) FROM (SELECT LAST_VALUE(b.id) {PATH} AS last FROM {TABLES}
            WHERE MATCH(SHORTEST_PATH(TOP ({count}) a(-(e)->b)+)) AND a.id = 0) q WHERE last = 100"
        )
    };
    assert_eq!(client.batch(&best(1_000_000_000)).error_numbers(), [701]);
    assert_eq!(client.int(&best(3)), 3);
}

/// The first query's anchors are searched together, a bit each, which the others' aggregate or hint rules out.
#[test]
fn many_anchors_reach_what_each_does_alone() {
    let server = Server::start();
    let mut client = expander(&server, 211);
    let mut summary = |hops: &str, hint: &str| {
        client.lines(&format!(
            "SELECT source, COUNT(*), SUM(hops), SUM(hops * last) FROM (
                SELECT a.id AS source, {hops} {PATH} AS hops, LAST_VALUE(b.id) {PATH} AS last
                FROM {TABLES} WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.id < 150) q
            GROUP BY source ORDER BY source {hint}"
        ))
    };
    let together = summary("COUNT(b.name)", "");
    assert_eq!(together.len(), 150);
    assert_eq!(summary("COUNT(b.name)", "OPTION (MAXDOP 1)"), together);
    assert_eq!(summary("SUM(1 + 0 * b.id)", ""), together);
    assert_eq!(summary("COUNT(b.name)", "OPTION (HASH JOIN)"), together);
}

#[test]
fn cached_columns_follow_writes() {
    let server = Server::start();
    let mut client = expander(&server, 1511);
    let path = |target: &str| {
        format!(
            "SELECT names FROM (SELECT STRING_AGG(b.name, ',') {PATH} AS names, LAST_VALUE(b.name) {PATH} AS last
            FROM {TABLES} WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.name = N'N0 ') q WHERE last = '{target}'"
        )
    };
    assert_eq!(client.lines(&path("n12")), ["n4,n12"]);
    client.execute("BEGIN TRAN; UPDATE N SET name = name + '!' WHERE id IN (4, 12)");
    assert_eq!(client.lines(&path("n12!")), ["n4!,n12!"]);
    assert_eq!(server.connect_to("test").lines(&path("n12")), ["n4,n12"]);
    client.execute("COMMIT; DELETE N WHERE id = 4");
    assert!(client.lines(&path("n12")).is_empty());
    assert_eq!(client.lines(&path("n12!")), ["n12!"]);
    client.execute("UPDATE N SET name = UPPER(name)");
    assert_eq!(client.lines(&path("n12!")), ["N12!"]);
    client.execute("TRUNCATE TABLE E");
    assert!(client.lines(&path("n12!")).is_empty());
}

/// A fixed pattern seeks in the images that a path search has left, or in storage under a locking hint.
#[test]
fn fixed_patterns_find_the_same_rows_in_images() {
    let server = Server::start();
    let mut client = expander(&server, 1511);
    let pattern = |hint: &str| {
        format!(
            "SELECT b.name, c.id, c.name, f.$edge_id FROM N a, E e {hint}, N b {hint}, E f {hint}, N c {hint}
            WHERE MATCH(a-(e)->b<-(f)-c) AND a.id IN (0, 5) AND c.name <> 'n5' ORDER BY 1, 2, 4"
        )
    };
    let writes = [
        "DELETE N WHERE id = 9",
        "BEGIN TRAN; INSERT E SELECT a.$node_id, b.$node_id FROM N a, N b WHERE a.id < 3 AND b.id = 4",
        "UPDATE N SET name = NULL WHERE id = 4; DELETE e FROM N a, E e, N b WHERE MATCH(a-(e)->b) AND b.id = 49",
        "COMMIT",
    ];
    for write in writes {
        client.query(&format!(
            "SELECT MAX(b.id + LEN(b.name + b.$node_id)) {PATH} FROM {TABLES} WHERE MATCH(SHORTEST_PATH(a(-(e)->b){{1,2}})) AND a.id = 0"
        ));
        client.execute(write);
        let rows = client.lines(&pattern(""));
        assert!(rows.len() > 10);
        assert_eq!(rows, client.lines(&pattern("WITH (REPEATABLEREAD)")));
    }
}
