//! The bulk load message (MS-TDS 2.2.6.1): COLMETADATA, then rows, decoded as they arrive.

use hopsql_types::{Batch, ResultColumn};

use crate::decode::read_value;
use crate::error::{ProtocolError, Result};
use crate::reader::Reader;
use crate::token::{COLMETADATA, DONE, ROW};
use crate::type_info::{Framing, TypeInfo};

const MAX_COLUMNS: usize = 4096;

/// Both functions take what they use from the front of `input`. `Truncated` means that more is needed,
/// and is an error only at the end of the message.
#[derive(Debug)]
pub struct BulkDecoder {
    columns: Vec<ResultColumn>,
    types: Vec<TypeInfo>,
    saw_done: bool,
}

impl BulkDecoder {
    /// Reads the COLMETADATA that opens the message.
    pub fn new(input: &mut &[u8]) -> Result<Self> {
        let mut reader = Reader::new(input);
        let count = match reader.u8()? {
            COLMETADATA => usize::from(reader.u16()?),
            other => return Err(ProtocolError::invalid("bulk load token", other)),
        };
        if !(1..=MAX_COLUMNS).contains(&count) {
            return Err(ProtocolError::invalid("column count", count as u64));
        }
        let (types, columns) = (0..count).map(|_| read_column(&mut reader)).collect::<Result<_>>()?;
        *input = reader.rest();
        Ok(Self { columns, types, saw_done: false })
    }

    pub fn columns(&self) -> &[ResultColumn] {
        &self.columns
    }

    /// Appends rows until `rows` is full or `input` is empty. On an error, `rows` has the rows before it.
    ///
    /// Clients end the message with a DONE of 13 or 9 bytes or with none, so all that follows its token
    /// is dropped.
    pub fn read_rows(&mut self, input: &mut &[u8], rows: &mut Batch) -> Result<()> {
        while !rows.is_full() {
            match input.split_first() {
                None => break,
                Some((&token, _)) if token == DONE || self.saw_done => {
                    self.saw_done = true;
                    *input = &[];
                }
                Some((&ROW, values)) => {
                    *input = self.read_row(values, rows).inspect_err(|_| rows.truncate(rows.len()))?;
                }
                Some((&other, _)) => return Err(ProtocolError::invalid("bulk load token", other)),
            }
        }
        Ok(())
    }

    fn read_row<'a>(&self, values: &'a [u8], rows: &mut Batch) -> Result<&'a [u8]> {
        let mut reader = Reader::new(values);
        for (index, info) in self.types.iter().enumerate() {
            rows.push(read_value(&mut reader, info).map_err(|fault| match fault {
                ProtocolError::Truncated => fault,
                _ => ProtocolError::Column { position: index + 1, fault: Box::new(fault) },
            })?);
        }
        rows.end_row();
        Ok(reader.rest())
    }
}

fn read_column(reader: &mut Reader) -> Result<(TypeInfo, ResultColumn)> {
    let _user_type = reader.u32()?;
    let nullable = reader.u16()? & 1 != 0;
    let mut info = TypeInfo::read(reader)?;
    if info.ty.kind.is_legacy_lob() {
        info.framing = Framing::TextPointer;
        let _table_name = reader.us_varchar()?;
    }
    Ok((info, ResultColumn::new(reader.b_varchar()?, info.ty, nullable)))
}

#[cfg(test)]
mod tests {
    use hopsql_types::{SqlType, Value};

    use super::*;
    use crate::testing::hex;

    const COLUMNS: &str = "81 02 00 00 00 00 00 05 00 26 04 02 'c1' 00 00 00 00 00 00 A5 02 00 02 'c2'";
    const ROWS: &str = "D1 00 01 00 AB D1 04 07 00 00 00 FF FF";

    fn expected_rows() -> Batch {
        Batch::from_rows(2, [[Value::Null, vec![0xAB].into()], [Value::Int(7), Value::Null]])
    }

    #[test]
    fn all_three_endings_are_accepted() {
        for ending in ["FD 00 00 00 00 00 00 00 00 00 00 00 00", "FD 00 00 00 00 00 00 00 00", ""] {
            let message = hex(&format!("{COLUMNS} {ROWS} {ending}"));
            let mut input = &message[..];
            let mut decoder = BulkDecoder::new(&mut input).unwrap();
            let columns = [
                ResultColumn::new("c1", SqlType::INT, true),
                ResultColumn::new("c2", SqlType::varbinary(2), false),
            ];
            assert_eq!(decoder.columns(), columns);
            let mut rows = Batch::new(2);
            decoder.read_rows(&mut input, &mut rows).unwrap();
            assert_eq!((rows, input.len()), (expected_rows(), 0));
        }
    }

    #[test]
    fn rows_may_be_cut_anywhere() {
        let bytes = hex(ROWS);
        for cut in 0..bytes.len() {
            let mut decoder = BulkDecoder::new(&mut &hex(COLUMNS)[..]).unwrap();
            let mut rows = Batch::new(2);
            let mut first = &bytes[..cut];
            let result = decoder.read_rows(&mut first, &mut rows);
            assert_eq!(result, if first.is_empty() { Ok(()) } else { Err(ProtocolError::Truncated) });
            decoder.read_rows(&mut &bytes[cut - first.len()..], &mut rows).unwrap();
            assert_eq!(rows, expected_rows());
        }
    }

    #[test]
    fn a_value_longer_than_its_column_names_the_column() {
        let mut decoder = BulkDecoder::new(&mut &hex(COLUMNS)[..]).unwrap();
        let error = decoder.read_rows(&mut &hex("D1 00 03 00 01 02 03")[..], &mut Batch::new(2));
        assert_eq!(
            error,
            Err(ProtocolError::Column { position: 2, fault: ProtocolError::InvalidLength(0xA5).into() })
        );
    }

    #[test]
    fn text_has_a_table_name_and_a_pointer() {
        let pointer = format!("10 {}", "FF ".repeat(24));
        let message = hex(&format!(
            "81 01 00 00 00 00 00 01 00 23 FF FF FF 7F 09 04 D0 00 34 01 00 't' 01 'c' D1 {pointer} 01 00 00 00 41 D1 00"
        ));
        let mut input = &message[..];
        let mut rows = Batch::new(1);
        BulkDecoder::new(&mut input).unwrap().read_rows(&mut input, &mut rows).unwrap();
        assert_eq!(rows, Batch::from_rows(1, [["A".into()], [Value::Null]]));
    }
}
