//! Reads and writes the text of a script.

use std::fmt;

const DIRECTIVES: [&str; 10] = [
    "connection",
    "counts",
    "lines",
    "nullable",
    "numbers",
    "restart",
    "server",
    "tokens",
    "types",
    "unordered",
];

pub struct Script {
    pub steps: Vec<Step>,
}

/// One batch and the output expected of it.
#[derive(Default)]
pub struct Step {
    /// Where the batch starts in the file.
    pub line: usize,
    /// The blank lines and comments above the batch. They are not sent, so its first line is line 1.
    preamble: Vec<String>,
    pub sql: String,
    pub expected: Vec<String>,
}

impl Step {
    fn directives(&self) -> impl Iterator<Item = (&str, &str)> {
        let directives = self.preamble.iter().filter_map(|line| line.strip_prefix("-- @"));
        directives.map(|directive| directive.split_once(' ').unwrap_or((directive, "")))
    }

    /// What follows each `-- @name` above the batch.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.directives().filter(move |(found, _)| *found == name).map(|(_, value)| value)
    }

    pub fn has(&self, name: &str) -> bool {
        self.values(name).next().is_some()
    }
}

impl Script {
    pub fn parse(text: &str) -> Result<Script, String> {
        let mut steps = Vec::new();
        let mut step = Step::default();
        let mut lines = text.lines().zip(1..);
        while let Some((line, number)) = lines.next() {
            if line == "GO" || line == "----" {
                if line == "----" {
                    let expected = lines.by_ref().map(|(line, _)| line).take_while(|line| !line.is_empty());
                    step.expected = expected.map(str::to_owned).collect();
                }
                if let Some((name, _)) = step.directives().find(|(name, _)| !DIRECTIVES.contains(name)) {
                    return Err(format!("line {}: unknown directive @{name}", step.line));
                }
                steps.push(std::mem::take(&mut step));
            } else if !step.sql.is_empty() {
                step.sql.push('\n');
                step.sql.push_str(line);
            } else if line.is_empty() || line.starts_with("--") {
                step.preamble.push(line.to_owned());
            } else {
                (step.line, step.sql) = (number, line.to_owned());
            }
        }
        if steps.is_empty() || !step.sql.is_empty() {
            return Err("the script must end with a batch that is closed by GO or ----".to_owned());
        }
        Ok(Script { steps })
    }
}

impl fmt::Display for Script {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, step) in self.steps.iter().enumerate() {
            if position > 0 {
                writeln!(out)?;
            }
            for line in step.preamble.iter().skip_while(|line| line.is_empty()) {
                writeln!(out, "{line}")?;
            }
            writeln!(out, "{}\n{}", step.sql, if step.expected.is_empty() { "GO" } else { "----" })?;
            step.expected.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        }
        Ok(())
    }
}
