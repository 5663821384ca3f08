//! Public graphs, loaded over the wire, against figures from independent libraries.

use std::collections::BTreeMap;
use std::process::Command;

use hopsql_testkit::{Client, Server, data_set, repository_path};

const PATH: &str = "WITHIN GROUP (GRAPH PATH)";
const TABLES: &str = "N a, E FOR PATH e, N FOR PATH b";

type Record = BTreeMap<String, String>;

fn read_csv(file: &str) -> Vec<Record> {
    csv::Reader::from_path(data_set(file)).unwrap().deserialize().map(Result::unwrap).collect()
}

/// Creates `N (id, code)` and `E (miles)` from rows of SQL values: `(id, code)` and `(from, to, miles)`.
fn load(server: &Server, nodes: &[String], edges: &[String]) -> Client {
    let mut client = server.create_database("test");
    client.execute(
        "CREATE TABLE N (id int PRIMARY KEY, code varchar(10)) AS NODE; CREATE TABLE E (miles int) AS EDGE",
    );
    for rows in nodes.chunks(1000) {
        client.execute(&format!("INSERT N VALUES {}", rows.join(",")));
    }
    for rows in edges.chunks(1000) {
        client.execute(&format!(
            "INSERT E SELECT a.$node_id, b.$node_id, miles FROM (VALUES {}) v (x, y, miles)
            JOIN N a ON a.id = x JOIN N b ON b.id = y",
            rows.join(",")
        ));
    }
    client
}

fn air_routes(server: &Server) -> Client {
    let labelled = |file, label: &'static str| {
        read_csv(file).into_iter().filter(move |record| record["~label"] == label)
    };
    let airports = labelled("air-routes/air-routes-latest-nodes.csv", "airport");
    let routes = labelled("air-routes/air-routes-latest-edges.csv", "route");
    let airports: Vec<String> =
        airports.map(|row| format!("({}, '{}')", row["~id"], row["code:string"])).collect();
    let routes: Vec<String> =
        routes.map(|row| format!("({}, {}, {})", row["~from"], row["~to"], row["dist:int"])).collect();
    assert_eq!((airports.len(), routes.len()), (3504, 50_637));
    load(server, &airports, &routes)
}

/// Compares each figure of an `expected-bfs.csv`, whose sources are values of the `key` column.
fn check_hops(client: &mut Client, file: &str, key: &str, hint: &str) {
    let expected = read_csv(file);
    assert!(!expected.is_empty());
    for mut figures in expected {
        let source = figures.remove("source").unwrap();
        let aggregates = figures.keys().map(|name| match name.split_once('_') {
            Some(("max", _)) => "MAX(hops)".to_owned(),
            Some(("sum", _)) => "SUM(hops)".to_owned(),
            Some(("at", hops)) => format!("SUM(IIF(hops = {hops}, 1, 0))"),
            Some(("within", hops)) => format!("SUM(IIF(hops <= {hops}, 1, 0))"),
            _ => "COUNT(*)".to_owned(),
        });
        let found = client.lines(&format!(
            "SELECT {} FROM (SELECT COUNT(b.id) {PATH} AS hops, LAST_VALUE(b.{key}) {PATH} AS last
            FROM {TABLES} WHERE MATCH(SHORTEST_PATH(a(-(e)->b)+)) AND a.{key} = '{source}') q WHERE last <> '{source}' {hint}",
            aggregates.collect::<Vec<_>>().join(", ")
        ));
        assert_eq!(found, [figures.into_values().collect::<Vec<_>>().join(" | ")], "from {source} {hint}");
    }
}

#[test]
fn air_routes_hops() {
    for cache_size in ["1GiB", "100KiB"] {
        let server = Server::builder().env("HOPSQL_GRAPH_CACHE_SIZE", cache_size).start();
        let mut client = air_routes(&server);
        for hint in ["", "OPTION (HASH JOIN)"] {
            check_hops(&mut client, "air-routes/expected-bfs.csv", "code", hint);
        }
    }
}

#[test]
fn road_ny_hops() {
    let roads = [read_csv("road-ny/edges-1.csv"), read_csv("road-ny/edges-2.csv")].concat();
    let both_ways = |road: &Record| {
        [("a", "b"), ("b", "a")].map(|(from, to)| format!("({}, {}, 1)", road[from], road[to]))
    };
    let junctions: Vec<String> = (1..=264_346).map(|id| format!("({id}, NULL)")).collect();
    let server = Server::start();
    let mut client = load(&server, &junctions, &roads.iter().flat_map(both_ways).collect::<Vec<_>>());
    check_hops(&mut client, "road-ny/expected-bfs.csv", "id", "");
}

/// The lines that `routes.py` prints for a question.
fn networkx(question: &str) -> Vec<String> {
    let output = Command::new(repository_path("tests/conformance/graphs/routes.sh"))
        .arg(data_set("air-routes/air-routes-latest-edges.csv"))
        .arg(question)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines: Vec<String> = String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect();
    assert!(!lines.is_empty());
    lines
}

#[test]
fn cheapest_routes_equal_those_of_networkx() {
    let server = Server::start();
    let mut client = air_routes(&server);
    let mut routes = |pattern: &str, filter: &str| {
        client.lines(&format!(
            "SELECT * FROM (SELECT a.id AS source, LAST_VALUE(b.id) {PATH} AS last, SUM(e.miles) {PATH} AS miles
            FROM {TABLES} WHERE MATCH({pattern})) q WHERE source <> last AND {filter} ORDER BY 1, 2, 3"
        ))
    };
    let cheapest = "SHORTEST_PATH(a(-(e)->b)+ COST e.miles)";
    let to_all = networkx("cheapest");
    assert_eq!(routes(cheapest, "source % 500 = 3"), to_all);
    for line in to_all.iter().step_by(97) {
        let ends: Vec<&str> = line.split(" | ").collect();
        assert_eq!(
            routes(cheapest, &format!("source = {} AND last = {}", ends[0], ends[1])),
            std::slice::from_ref(line)
        );
    }
    let pairs = "source = 3 AND last % 500 = 49";
    assert_eq!(routes("SHORTEST_PATH(TOP (5) a(-(e)->b)+ COST e.miles)", pairs), networkx("five-cheapest"));
    assert_eq!(routes("ALL_SHORTEST_PATHS(a(-(e)->b)+)", pairs), networkx("all-shortest"));
}
