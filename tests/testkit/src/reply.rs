//! A server's reply, token by token.

use std::fmt;

#[derive(Clone, Debug, Default)]
pub struct Reply {
    pub events: Vec<Event>,
}

#[derive(Clone, Debug)]
pub enum Event {
    ResultSet(ResultSet),
    Message(Message),
    Done(Done),
    /// The type of an ENVCHANGE token.
    EnvChange(u8),
    ReturnStatus(i32),
    ReturnValue(String, Cell),
    LoginAck,
}

#[derive(Clone, Debug)]
pub struct ResultSet {
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    /// As T-SQL declares it, such as `decimal(5,2)`.
    pub sql_type: String,
    /// COLMETADATA's flags; bit 0 is nullability.
    pub flags: u16,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Null,
    /// The integer types and bit.
    Int(i64),
    Real(f32),
    Float(f64),
    /// Decimal and money, with every digit of their scale.
    Decimal(String),
    /// Text, and dates, times and unique identifiers as SQL Server's tools print them.
    Text(String),
    Binary(Vec<u8>),
}

#[derive(Clone, Debug)]
pub struct Message {
    pub number: i32,
    pub severity: u8,
    pub state: u8,
    pub text: String,
    pub procedure: String,
    pub line: i32,
}

#[derive(Clone, Copy, Debug)]
pub struct Done {
    /// 0xFD for DONE, 0xFE for DONEPROC, 0xFF for DONEINPROC.
    pub token: u8,
    pub status: u16,
    pub command: u16,
    pub row_count: Option<u64>,
}

impl Done {
    pub fn acknowledges_attention(&self) -> bool {
        self.status & 0x20 != 0
    }
}

impl Reply {
    pub fn result_sets(&self) -> impl Iterator<Item = &ResultSet> {
        self.events
            .iter()
            .filter_map(|event| if let Event::ResultSet(set) = event { Some(set) } else { None })
    }

    pub fn messages(&self) -> impl Iterator<Item = &Message> {
        self.events
            .iter()
            .filter_map(|event| if let Event::Message(message) = event { Some(message) } else { None })
    }

    pub fn dones(&self) -> impl Iterator<Item = &Done> {
        self.events.iter().filter_map(|event| if let Event::Done(done) = event { Some(done) } else { None })
    }

    pub fn errors(&self) -> Vec<&Message> {
        self.messages().filter(|message| message.severity > 10).collect()
    }

    pub fn error_numbers(&self) -> Vec<i32> {
        self.errors().iter().map(|error| error.number).collect()
    }

    /// The rows of every result set, in order.
    pub fn into_rows(self) -> Vec<Vec<Cell>> {
        let sets = self.events.into_iter().filter_map(|event| match event {
            Event::ResultSet(set) => Some(set.rows),
            _ => None,
        });
        sets.flatten().collect()
    }
}

impl Cell {
    /// Panics unless the cell holds an integer.
    #[track_caller]
    pub fn int(&self) -> i64 {
        match self {
            Cell::Int(value) => *value,
            other => panic!("{other:?} is not an integer"),
        }
    }

    /// The cells of a row, separated by ` | `.
    pub fn join(row: &[Cell]) -> String {
        row.iter().map(Cell::to_string).collect::<Vec<_>>().join(" | ")
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Null => out.write_str("NULL"),
            Cell::Int(value) => write!(out, "{value}"),
            Cell::Real(value) => write!(out, "{value:?}"),
            Cell::Float(value) => write!(out, "{value:?}"),
            Cell::Decimal(text) | Cell::Text(text) => out.write_str(text),
            Cell::Binary(bytes) => {
                out.write_str("0x")?;
                bytes.iter().try_for_each(|byte| write!(out, "{byte:02X}"))
            }
        }
    }
}
