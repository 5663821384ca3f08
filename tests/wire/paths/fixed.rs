//! Fixed patterns give the same rows from the graph cache as from storage.

use hopsql_testkit::{Client, Server};

const GRAPH: &str = "
    CREATE TABLE N (id int PRIMARY KEY, name varchar(30), age int) AS NODE
    CREATE TABLE E (w int) AS EDGE
    INSERT N SELECT value, CONCAT('a name with the number ', value), NULLIF(value % 9, 0) FROM GENERATE_SERIES(1, 1500)
    INSERT E ($from_id, $to_id, w) SELECT a.$node_id, b.$node_id, step.value
    FROM N a, GENERATE_SERIES(1, 4) step, N b WHERE b.id = 1 + (a.id * 37 + step.value * 101) % 1500
    DELETE N WHERE id % 10 = 0";

const QUERIES: [&str; 5] = [
    "SELECT c.name FROM {two hops}",
    "SELECT b.name, e.w, f.w, c.id FROM {two hops} AND c.age > 3",
    "SELECT a.id, c.id FROM {two hops} AND c.age > a.age AND f.w <> e.w",
    "SELECT COUNT(*), COUNT(c.age) FROM {two hops}",
    "SELECT a.id, b.name FROM N a LEFT JOIN E e ON e.$from_id = a.$node_id AND e.w > a.age
        LEFT JOIN N b ON b.$node_id = e.$to_id AND b.age <> 2 WHERE a.id < 12",
];

fn answers(client: &mut Client) -> Vec<Vec<String>> {
    let two_hops = "N a, E e, N b, E f, N c WHERE MATCH(a-(e)->b-(f)->c) AND a.id < 12";
    let mut answer = |query: &str| {
        let mut lines =
            client.lines(&format!("{} OPTION (LOOP JOIN)", query.replace("{two hops}", two_hops)));
        lines.sort();
        lines
    };
    QUERIES.map(&mut answer).into()
}

#[test]
fn the_cache_changes_no_answer() {
    let servers = [Server::start(), Server::builder().env("HOPSQL_GRAPH_CACHE_SIZE", "0").start()];
    let [mut cached, mut uncached] = servers.each_ref().map(|server| server.create_database("test"));
    // A search to all nodes returns only once the adjacency, and the columns that it reads, are cached.
    let fill_cache = "SELECT MAX(CONCAT(b.id, b.name, b.age, e.w)) WITHIN GROUP (GRAPH PATH)
        FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.id = 1";
    let changes = [
        GRAPH,
        "UPDATE N SET age = 8, name = NULL WHERE id % 50 = 1; DELETE E WHERE w = 2 AND GRAPH_ID_FROM_EDGE_ID($edge_id) < 40",
        "BEGIN TRANSACTION; DELETE N WHERE id % 40 = 3; UPDATE N SET age = 7 WHERE id % 60 = 2",
    ];
    for change in changes {
        for client in [&mut cached, &mut uncached] {
            client.execute(change);
        }
        cached.execute(fill_cache);
        let expected = answers(&mut uncached);
        assert!(expected.iter().all(|rows| !rows.is_empty()));
        assert_eq!(answers(&mut cached), expected, "after {change}");
    }
}
