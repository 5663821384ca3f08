//! Runs the examples of the graph guide. A `sql` block is a batch, and a `text` block after it is its result.

use hopsql_testkit::{Cell, Server, repository_path};

#[test]
fn examples_give_what_the_guide_shows() {
    let guide = std::fs::read_to_string(repository_path("docs/graph.md")).unwrap();
    let blocks: Vec<(&str, &str)> =
        guide.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect();
    let server = Server::start();
    let mut client = server.create_database("guide");
    let mut results = 0;
    for (index, (_, sql)) in blocks.iter().enumerate().filter(|(_, (language, _))| *language == "sql") {
        let mut lines = Vec::new();
        for batch in sql.split("\nGO\n") {
            for set in client.execute(batch).result_sets() {
                lines.push(
                    set.columns.iter().map(|column| column.name.as_str()).collect::<Vec<_>>().join(" | "),
                );
                lines.extend(set.rows.iter().map(|row| Cell::join(row)));
            }
        }
        let shown =
            blocks.get(index + 1).filter(|(language, _)| *language == "text").map_or("", |(_, text)| text);
        let unpadded = |line: &str| line.split(" | ").map(str::trim).collect::<Vec<_>>().join(" | ");
        assert_eq!(lines, shown.lines().map(unpadded).collect::<Vec<_>>(), "{sql}");
        results += usize::from(!lines.is_empty());
    }
    assert!(results > 10, "the guide's examples were not found");
}
