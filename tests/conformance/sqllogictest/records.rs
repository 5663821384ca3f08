//! Reads a sqllogictest file, as the engine `mssql`.

const ENGINE: &str = "mssql";

pub struct Record {
    pub line: usize,
    pub sql: String,
    pub expected: Expected,
}

pub enum Expected {
    Success,
    Failure,
    /// `types` has a letter for each column. `values` has a line for each value, or one with their hash.
    Rows {
        types: String,
        order: Order,
        values: Vec<String>,
    },
}

#[derive(Clone, Copy)]
pub enum Order {
    AsReturned,
    ByRow,
    ByValue,
}

/// The records that apply to us, up to a `halt` that does.
pub fn parse(text: &str) -> Vec<Record> {
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).collect();
    let mut records = Vec::new();
    for paragraph in lines.split(|(_, line)| line.trim().is_empty()) {
        let mut lines = paragraph.iter().copied().skip_while(|(_, line)| line.starts_with('#'));
        let mut applies = true;
        while let Some((line, header)) = lines.next() {
            match header.split_whitespace().collect::<Vec<_>>()[..] {
                ["skipif", engine, ..] => applies &= engine != ENGINE,
                ["onlyif", engine, ..] => applies &= engine == ENGINE,
                _ if header.starts_with('#') => {}
                _ if !applies => break,
                ["halt"] => return records,
                ["hash-threshold", _] => {}
                ref words => records.push(record(line, words, &mut lines.by_ref().map(|(_, text)| text))),
            }
        }
    }
    records
}

fn record<'a>(line: usize, header: &[&str], body: &mut impl Iterator<Item = &'a str>) -> Record {
    let sql = body
        .take_while(|line| *line != "----")
        .filter(|line| !line.starts_with('#'))
        .collect::<Vec<_>>()
        .join("\n");
    let expected = match header {
        ["statement", "ok", ..] => Expected::Success,
        ["statement", "error", ..] => Expected::Failure,
        ["query", types, rest @ ..] => {
            let order = match rest.first() {
                Some(&"rowsort") => Order::ByRow,
                Some(&"valuesort") => Order::ByValue,
                _ => Order::AsReturned,
            };
            Expected::Rows { types: types.to_string(), order, values: body.map(str::to_owned).collect() }
        }
        _ => panic!("line {line}: unknown record {header:?}"),
    };
    Record { line, sql, expected }
}
