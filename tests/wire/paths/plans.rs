//! A plan names the search that runs.

use hopsql_testkit::Server;

const PATH: &str = "WITHIN GROUP (GRAPH PATH)";
const SHORTEST: &str = "SHORTEST_PATH(a(-(e)->b)+)";
const TWO_ENDED: &str = "|--Bidirectional Breadth-First Search(Shortest Path";
const ONE_ENDED: &str = "|--Breadth-First Search(Shortest Path";

/// A pattern, what follows the derived table that holds it, and what the plan must show.
const CASES: &[(&str, &str, &[&str])] = &[
    (SHORTEST, "", &[ONE_ENDED, "Adjacency Seek(OBJECT:([E] AS [e]))"]),
    (SHORTEST, "WHERE first = 1 AND name = 'x'", &[TWO_ENDED, "Path Targets", "SEEK:([a].[id]=(1))"]),
    (SHORTEST, "WHERE last IN (1, 2)", &[TWO_ENDED]),
    (SHORTEST, "WHERE name <> 'x' AND hops < 3", &[ONE_ENDED, "MAX COUNT:((2))"]),
    (
        SHORTEST,
        "WHERE last = 1 OPTION (HASH JOIN, MAXDOP 1)",
        &[TWO_ENDED, "Hash Match(Inner Join, HASH:([e]))", "MAXDOP:(1)"],
    ),
    (
        SHORTEST,
        "JOIN (VALUES (5, 1), (1, 3)) p (x, y) ON x = first AND y = last",
        &[TWO_ENDED, "SEEK:([b].[id]="],
    ),
    (SHORTEST, "JOIN (VALUES ('x')) p (x) ON x = name", &[TWO_ENDED]),
    ("SHORTEST_PATH(a(-(e)->b)+ COST e.w)", "", &["|--Dijkstra Search(Shortest Path", "COST:([e].[w])"]),
    ("SHORTEST_PATH(a(-(e)->b){1,3} COST e.w)", "", &["|--Bellman-Ford Search(Shortest Path"]),
    (
        "SHORTEST_PATH(a(-(e)->b WHERE e.w > 1)+ COST e.w)",
        "WHERE last = 1",
        &["|--Bidirectional Dijkstra Search", "WHERE:([e].[w]>(1))"],
    ),
    ("SHORTEST_PATH(TOP (2) a(-(e)-b)+)", "", &["|--Yen Search(Shortest Path, PATTERN:(-(e)-b), TOP:((2))"]),
    (
        "ALL_SHORTEST_PATHS(a(<-(e)-b)+)",
        "WHERE last = 1",
        &["|--Bidirectional Breadth-First Search(All Shortest Paths"],
    ),
    ("ALL_PATHS(a(-(e)->b)+)", "", &["|--Depth-First Search(All Paths"]),
    ("ALL_PATHS(a(-(e)->b)+)", "WHERE first = last", &["|--Pruned Depth-First Search(All Paths"]),
];

#[test]
fn plans_name_their_searches() {
    let server = Server::start();
    let mut client = server.create_database("test");
    client.execute(
        "CREATE TABLE N (id int PRIMARY KEY, name varchar(9)) AS NODE; CREATE TABLE E (w int) AS EDGE",
    );
    client.execute("SET SHOWPLAN_TEXT ON");
    let mut check = |sql: String, shown: &[&str]| {
        let plan = client.lines(&sql).join("\n");
        shown.iter().for_each(|part| assert!(plan.contains(part), "no {part} in\n{plan}"));
    };
    for (pattern, rest, shown) in CASES {
        let columns = format!(
            "a.id AS first, LAST_VALUE(b.id) {PATH} AS last, LAST_VALUE(b.name) {PATH} AS name, COUNT(b.id) {PATH} AS hops"
        );
        check(
            format!(
                "SELECT hops FROM (SELECT {columns} FROM N a, E FOR PATH e, N FOR PATH b WHERE MATCH({pattern})) q {rest}"
            ),
            shown,
        );
    }
    // A filtered source, a group of two hops and a selective LAST_NODE join all keep the search from both ends.
    let sql = "SELECT a.id FROM N a, (SELECT * FROM E WHERE w > 0) FOR PATH e, N FOR PATH x, E FOR PATH f, N FOR PATH b, E g, N c
        WHERE MATCH(SHORTEST_PATH(a(-(e)->x<-(f)-b)+) AND LAST_NODE(b)-(g)->c) AND a.id = 1 AND c.id = 2";
    check(sql.to_owned(), &[TWO_ENDED, "Adjacency Seek(OBJECT:([E] AS [e]), WHERE:("]);
}
