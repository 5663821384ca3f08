//! The token stream of a reply (MS-TDS 2.2.7). A malformed stream is a panic, and so a failed test.

use crate::render::{TypeInfo, is_utf8_collation, unsigned, utf16};
use crate::{Cell, Column, Done, Event, Message, Reply, ResultSet};

pub(crate) struct Decoder<'a> {
    rest: &'a [u8],
    types: Vec<TypeInfo>,
    events: Vec<Event>,
    /// The descriptor that the last transaction ENVCHANGE left in force.
    transaction: &'a mut [u8; 8],
}

impl<'a> Decoder<'a> {
    pub(crate) fn decode(message: &'a [u8], transaction: &'a mut [u8; 8]) -> Reply {
        let mut decoder = Decoder { rest: message, types: Vec::new(), events: Vec::new(), transaction };
        while !decoder.rest.is_empty() {
            decoder.token();
        }
        Reply { events: decoder.events }
    }

    fn token(&mut self) {
        let event = match self.byte() {
            0x81 => self.column_metadata(),
            0xD1 => return self.row(&[]),
            0xD2 => {
                let nulls = self.take(self.types.len().div_ceil(8));
                return self.row(nulls);
            }
            0xAA | 0xAB => self.message(),
            token @ 0xFD..=0xFF => {
                let (status, command, count) =
                    (self.number(2) as u16, self.number(2) as u16, self.number(8) as u64);
                Event::Done(Done { token, status, command, row_count: (status & 0x10 != 0).then_some(count) })
            }
            0xE3 => self.env_change(),
            0x79 => Event::ReturnStatus(self.number(4) as i32),
            0xAC => {
                self.take(2);
                let name = self.text(1);
                self.take(7);
                let info = self.type_info(false);
                Event::ReturnValue(name, self.value(&info))
            }
            0xAD => {
                self.prefixed(2);
                Event::LoginAck
            }
            0xA4 | 0xA5 | 0xA9 => {
                self.prefixed(2);
                return;
            }
            token => panic!("unknown token {token:#x}"),
        };
        self.events.push(event);
    }

    fn column_metadata(&mut self) -> Event {
        self.types.clear();
        let mut columns = Vec::new();
        for _ in 0..self.number(2) {
            self.take(4);
            let flags = self.number(2) as u16;
            let info = self.type_info(true);
            columns.push(Column { name: self.text(1), sql_type: info.name(), flags });
            self.types.push(info);
        }
        Event::ResultSet(ResultSet { columns, rows: Vec::new() })
    }

    fn row(&mut self, nulls: &[u8]) {
        let mut row = Vec::with_capacity(self.types.len());
        for position in 0..self.types.len() {
            let is_null = nulls.get(position / 8).is_some_and(|bits| bits >> (position % 8) & 1 == 1);
            let info = self.types[position];
            row.push(if is_null { Cell::Null } else { self.value(&info) });
        }
        let mut sets = self.events.iter_mut().rev().filter_map(|event| match event {
            Event::ResultSet(set) => Some(set),
            _ => None,
        });
        sets.next().expect("a row before any column metadata").rows.push(row);
    }

    fn message(&mut self) -> Event {
        self.take(2);
        let (number, state, severity, text) = (self.number(4) as i32, self.byte(), self.byte(), self.text(2));
        let _server = self.text(1);
        Event::Message(Message {
            number,
            severity,
            state,
            text,
            procedure: self.text(1),
            line: self.number(4) as i32,
        })
    }

    fn env_change(&mut self) -> Event {
        let body = self.prefixed(2);
        match body[0] {
            8 => self.transaction.copy_from_slice(&body[2..10]),
            9 | 10 | 17 => *self.transaction = [0; 8],
            _ => {}
        }
        Event::EnvChange(body[0])
    }

    fn type_info(&mut self, is_column: bool) -> TypeInfo {
        let mut info = TypeInfo { id: self.byte(), ..TypeInfo::default() };
        match info.id {
            0x24 | 0x26 | 0x68 | 0x6D | 0x6E | 0x6F => info.length = self.byte().into(),
            0x6A | 0x6C => {
                (info.length, info.precision, info.scale) = (self.byte().into(), self.byte(), self.byte())
            }
            0x29..=0x2B => info.scale = self.byte(),
            0xA5 | 0xAD | 0xA7 | 0xAF | 0xE7 | 0xEF => info.length = self.number(2) as u32,
            0x22 | 0x23 | 0x63 | 0x62 => info.length = self.number(4) as u32,
            0xF1 => assert_eq!(self.byte(), 0, "xml with a schema"),
            _ => {}
        }
        if matches!(info.id, 0xA7 | 0xAF | 0xE7 | 0xEF | 0x23 | 0x63) {
            info.is_utf8 = is_utf8_collation(self.take(5));
        }
        if is_column && matches!(info.id, 0x22 | 0x23 | 0x63) {
            for _ in 0..self.byte() {
                self.text(2);
            }
        }
        info
    }

    fn value(&mut self, info: &TypeInfo) -> Cell {
        let length = match info.id {
            0x30 | 0x32 => 1,
            0x34 => 2,
            0x38 | 0x3A | 0x3B | 0x7A => 4,
            0x3C | 0x3D | 0x3E | 0x7F => 8,
            0xF1 => return self.partial_length_value(info),
            0xA5 | 0xA7 | 0xE7 if info.length == 0xFFFF => return self.partial_length_value(info),
            0xA5 | 0xAD | 0xA7 | 0xAF | 0xE7 | 0xEF => match self.number(2) {
                0xFFFF => return Cell::Null,
                length => length,
            },
            0x22 | 0x23 | 0x63 => {
                if self.prefixed(1).is_empty() {
                    return Cell::Null;
                }
                self.take(8);
                self.number(4)
            }
            id => match self.number(if id == 0x62 { 4 } else { 1 }) {
                0 => return Cell::Null,
                length => length,
            },
        };
        info.cell(self.take(length))
    }

    fn partial_length_value(&mut self, info: &TypeInfo) -> Cell {
        if self.take(8) == [0xFF; 8] {
            return Cell::Null;
        }
        let mut bytes = Vec::new();
        loop {
            match self.prefixed(4) {
                [] => return info.cell(&bytes),
                chunk => bytes.extend_from_slice(chunk),
            }
        }
    }

    fn take(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn byte(&mut self) -> u8 {
        self.take(1)[0]
    }

    fn number(&mut self, width: usize) -> usize {
        unsigned(self.take(width)) as usize
    }

    fn prefixed(&mut self, width: usize) -> &'a [u8] {
        let length = self.number(width);
        self.take(length)
    }

    fn text(&mut self, width: usize) -> String {
        let units = self.number(width);
        utf16(self.take(2 * units))
    }
}
