//! The bytes of a value (MS-TDS 2.2.5.5) as a [`Cell`].

use crate::Cell;

/// A column's or parameter's TYPE_INFO.
#[derive(Clone, Copy, Default)]
pub(crate) struct TypeInfo {
    pub(crate) id: u8,
    pub(crate) length: u32,
    pub(crate) precision: u8,
    pub(crate) scale: u8,
    pub(crate) is_utf8: bool,
}

const DAYS_BEFORE_1900: i64 = 693_595;

impl TypeInfo {
    pub(crate) fn name(&self) -> String {
        let sized = |name: &str, unit: u32| match self.length {
            0xFFFF => format!("{name}(max)"),
            length => format!("{name}({})", length / unit),
        };
        let plain = match (self.id, self.length) {
            (0x30, _) | (0x26, 1) => "tinyint",
            (0x34, _) | (0x26, 2) => "smallint",
            (0x38, _) | (0x26, 4) => "int",
            (0x7F | 0x26, _) => "bigint",
            (0x32 | 0x68, _) => "bit",
            (0x3B, _) | (0x6D, 4) => "real",
            (0x3E | 0x6D, _) => "float",
            (0x7A, _) | (0x6E, 4) => "smallmoney",
            (0x3C | 0x6E, _) => "money",
            (0x3A, _) | (0x6F, 4) => "smalldatetime",
            (0x3D | 0x6F, _) => "datetime",
            (0x24, _) => "uniqueidentifier",
            (0x28, _) => "date",
            (0x22, _) => "image",
            (0x23, _) => "text",
            (0x63, _) => "ntext",
            (0x62, _) => "sql_variant",
            (0xF1, _) => "xml",
            (0x6A, _) => return format!("decimal({},{})", self.precision, self.scale),
            (0x6C, _) => return format!("numeric({},{})", self.precision, self.scale),
            (0x29, _) => return format!("time({})", self.scale),
            (0x2A, _) => return format!("datetime2({})", self.scale),
            (0x2B, _) => return format!("datetimeoffset({})", self.scale),
            (0xA5, _) => return sized("varbinary", 1),
            (0xAD, _) => return sized("binary", 1),
            (0xA7, _) => return sized("varchar", 1),
            (0xAF, _) => return sized("char", 1),
            (0xE7, _) => return sized("nvarchar", 2),
            (0xEF, _) => return sized("nchar", 2),
            (id, _) => panic!("unknown type {id:#x}"),
        };
        plain.to_owned()
    }

    pub(crate) fn cell(&self, bytes: &[u8]) -> Cell {
        match (self.id, bytes.len()) {
            (0x30 | 0x32 | 0x68 | 0x26, 1) => Cell::Int(i64::from(bytes[0])),
            (0x34 | 0x38 | 0x7F | 0x26, _) => Cell::Int(signed(bytes)),
            (0x3B | 0x6D, 4) => Cell::Real(f32::from_bits(unsigned(bytes) as u32)),
            (0x3E | 0x6D, _) => Cell::Float(f64::from_bits(unsigned(bytes) as u64)),
            (0x7A | 0x6E, 4) => money(signed(bytes)),
            (0x3C | 0x6E, _) => money(signed(&bytes[..4]) << 32 | unsigned(&bytes[4..]) as i64),
            (0x6A | 0x6C, _) => decimal(bytes[0] == 0, unsigned(&bytes[1..]), self.scale),
            (0x3A | 0x3D | 0x6F | 0x28..=0x2B, _) => Cell::Text(self.moment(bytes)),
            (0x24, _) => Cell::Text(guid(bytes)),
            (0xA5 | 0xAD | 0x22, _) => Cell::Binary(bytes.to_vec()),
            (0xA7 | 0xAF | 0x23, _) if self.is_utf8 => {
                Cell::Text(String::from_utf8_lossy(bytes).into_owned())
            }
            (0xA7 | 0xAF | 0x23, _) => {
                Cell::Text(encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
            }
            (0xE7 | 0xEF | 0x63 | 0xF1, _) => Cell::Text(utf16(bytes)),
            (0x62, _) => variant(bytes),
            (id, length) => panic!("a value of {length} bytes for type {id:#x}"),
        }
    }

    fn moment(&self, bytes: &[u8]) -> String {
        let ticks_a_day = 86_400 * 10_i64.pow(self.scale.into());
        let ticks = |date_bytes: usize| {
            let (time, date) = bytes.split_at(bytes.len() - date_bytes);
            unsigned(&date[..3]) as i64 * ticks_a_day + unsigned(time) as i64
        };
        let both =
            |ticks: i64| format!("{} {}", date(ticks / ticks_a_day), time(ticks % ticks_a_day, self.scale));
        match (self.id, bytes.len()) {
            (0x28, _) => date(unsigned(bytes) as i64),
            (0x29, _) => time(unsigned(bytes) as i64, self.scale),
            (0x2A, _) => both(ticks(3)),
            (0x2B, length) => {
                let minutes = signed(&bytes[length - 2..]);
                let sign = if minutes < 0 { '-' } else { '+' };
                let local = both(ticks(5) + minutes * (ticks_a_day / 1440));
                format!("{local} {sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
            }
            (_, 4) => {
                let day = date(unsigned(&bytes[..2]) as i64 + DAYS_BEFORE_1900);
                format!("{day} {}", time(unsigned(&bytes[2..]) as i64 * 60, 0))
            }
            _ => {
                let milliseconds = (unsigned(&bytes[4..]) as i64 * 10 + 1) / 3;
                format!("{} {}", date(signed(&bytes[..4]) + DAYS_BEFORE_1900), time(milliseconds, 3))
            }
        }
    }
}

pub(crate) fn unsigned(bytes: &[u8]) -> u128 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u128::from(byte))
}

fn signed(bytes: &[u8]) -> i64 {
    let unused = 64 - 8 * bytes.len();
    (unsigned(bytes) as i64) << unused >> unused
}

pub(crate) fn utf16(bytes: &[u8]) -> String {
    let units: Vec<u16> = bytes.chunks(2).map(|pair| unsigned(pair) as u16).collect();
    String::from_utf16_lossy(&units)
}

pub(crate) fn is_utf8_collation(collation: &[u8]) -> bool {
    collation[3] & 0x04 != 0
}

fn money(units: i64) -> Cell {
    decimal(units < 0, units.unsigned_abs().into(), 4)
}

fn decimal(is_negative: bool, digits: u128, scale: u8) -> Cell {
    let scale = usize::from(scale);
    let mut text = format!("{digits:0width$}", width = scale + 1);
    if scale > 0 {
        text.insert(text.len() - scale, '.');
    }
    Cell::Decimal(if is_negative { format!("-{text}") } else { text })
}

fn guid(bytes: &[u8]) -> String {
    let hex = |part: &[u8]| part.iter().map(|byte| format!("{byte:02X}")).collect::<String>();
    let (first, second, third) = (unsigned(&bytes[..4]), unsigned(&bytes[4..6]), unsigned(&bytes[6..8]));
    format!("{first:08X}-{second:04X}-{third:04X}-{}-{}", hex(&bytes[8..10]), hex(&bytes[10..]))
}

fn variant(bytes: &[u8]) -> Cell {
    let (properties, value) = bytes[2..].split_at(bytes[1].into());
    let mut base = TypeInfo { id: bytes[0], ..TypeInfo::default() };
    match base.id {
        0x29..=0x2B => base.scale = properties[0],
        0x6A | 0x6C => base.scale = properties[1],
        0xA7 | 0xAF => base.is_utf8 = is_utf8_collation(properties),
        _ => {}
    }
    base.cell(value)
}

/// Days since 0001-01-01, by way of 400-year eras that begin in March.
fn date(days: i64) -> String {
    let (era, day_of_era) = ((days + 306) / 146_097, (days + 306) % 146_097);
    let year_of_era = (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
    let day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
    let months_since_march = (5 * day_of_year + 2) / 153;
    let day = day_of_year - (153 * months_since_march + 2) / 5 + 1;
    let month = (months_since_march + 2) % 12 + 1;
    format!("{:04}-{month:02}-{day:02}", era * 400 + year_of_era + i64::from(month <= 2))
}

fn time(ticks: i64, scale: u8) -> String {
    let unit = 10_i64.pow(scale.into());
    let seconds = ticks / unit;
    let clock = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if scale == 0 { clock } else { format!("{clock}.{:0width$}", ticks % unit, width = scale.into()) }
}
