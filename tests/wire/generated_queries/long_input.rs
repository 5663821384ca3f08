//! Queries that are long but flat, which no limit on nesting may refuse.

use hopsql_testkit::{Client, Server};

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn numbers(server: &Server) -> Client {
    let mut client = server.create_database("numbers");
    client.execute("CREATE TABLE t (id int PRIMARY KEY, x int); INSERT t SELECT value, value FROM GENERATE_SERIES(1, 100)");
    client
}

#[test]
fn long_conditions_work_with_and_without_an_index() {
    let server = Server::start();
    let mut client = numbers(&server);
    for column in ["id", "x"] {
        let mut count = |condition: String| client.int(&format!("SELECT COUNT(*) FROM t WHERE {condition}"));
        let evens = joined(10_000, ", ", |index| (index * 2).to_string());
        assert_eq!(count(format!("{column} IN ({evens})")), 50);
        assert_eq!(count(format!("{column} NOT IN ({evens})")), 50);
        assert_eq!(count(joined(3000, " OR ", |index| format!("{column} = {}", index * 4))), 25);
        assert_eq!(
            count(joined(3000, " OR ", |index| format!("({column} > {index}0 AND {column} < {index}3)"))),
            20
        );
        assert_eq!(count(joined(3000, " AND ", |index| format!("{column} <> {}", index * 4))), 75);
    }
}

#[test]
fn a_thousand_branches_rows_or_subqueries_work() {
    let server = Server::start();
    let mut client = numbers(&server);
    let branches =
        joined(1000, " UNION ALL ", |index| format!("SELECT x FROM t WHERE id = {}", index % 100 + 1));
    assert_eq!(client.int(&format!("SELECT SUM(x) FROM ({branches}) u WHERE x <= 10")), 550);
    let branches = joined(1000, " UNION ", |index| format!("SELECT {} AS x", index % 7));
    assert_eq!(client.int(&format!("SELECT COUNT(*) FROM ({branches}) u")), 7);
    let rows =
        joined(1000, ", ", |index| format!("({}, (SELECT x FROM t WHERE id = {index}))", 1000 + index));
    client.execute(&format!("INSERT t VALUES {rows}"));
    assert_eq!(client.int("SELECT COUNT(x) FROM t"), 200);
    let tests =
        joined(300, " AND ", |index| format!("EXISTS (SELECT * FROM t s WHERE s.id = t.id + {})", index % 3));
    assert_eq!(client.int(&format!("SELECT COUNT(*) FROM t WHERE id <= 100 AND {tests}")), 98);
}

#[test]
fn more_tables_than_are_ordered_at_once_still_join() {
    let server = Server::start();
    let mut client = numbers(&server);
    let joins = joined(199, " ", |index| format!("JOIN t t{} ON t{0}.id = t{index}.x", index + 1));
    assert_eq!(client.int(&format!("SELECT SUM(t199.x) FROM t t0 {joins} WHERE t0.id <= 3")), 6);
}
