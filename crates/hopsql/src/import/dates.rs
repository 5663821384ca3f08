//! Dates as people write them: `2024-01-31`, `31.01.2024`, `1/31/2024`, `31 Jan 2024`, `Jan 31, 2024`.

use hopsql_types::Date;

use super::numbers::is_digits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum DateOrder {
    /// Day first
    Dmy,
    /// Month first
    Mdy,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// A date with a four-digit year, and whatever time follows it.
#[derive(Debug, PartialEq)]
pub(super) struct WrittenDate<'a> {
    year: i32,
    /// Day and month, in written order if that is open to doubt.
    first: u32,
    second: u32,
    is_day_first: bool,
    pub(super) time: &'a str,
}

impl<'a> WrittenDate<'a> {
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        let time_start = text.find(':').map_or(Some(text.len()), |colon| text[..colon].rfind([' ', 'T']))?;
        let (date, time) = (&text[..time_start], text[time_start..].trim_start_matches([' ', 'T']));
        let mut parts = date.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty());
        let (a, b, c) = (parts.next()?, parts.next()?, parts.next()?);
        if parts.next().is_some() {
            return None;
        }
        let (year, first, second, is_day_first) = match (month(a), month(b)) {
            (None, named) if a.len() == 4 => (a, small(c)?, named.or_else(|| small(b))?, true),
            (None, Some(month)) => (c, small(a)?, month, true),
            (Some(month), _) => (c, small(b)?, month, true),
            // No country that writes dots puts the month first.
            (None, None) => (c, small(a)?, small(b)?, date.contains('.')),
        };
        let year = (year.len() == 4 && is_digits(year)).then(|| year.parse().ok())??;
        Some(Self { year, first, second, is_day_first, time })
    }

    /// `None` if there is no such day when read in that order.
    pub(super) fn date(&self, order: DateOrder) -> Option<Date> {
        match self.is_day_first || order == DateOrder::Dmy {
            true => Date::from_ymd(self.year, self.second, self.first),
            false => Date::from_ymd(self.year, self.first, self.second),
        }
    }
}

fn small(text: &str) -> Option<u32> {
    (text.len() <= 2 && is_digits(text)).then(|| text.parse().ok())?
}

fn month(text: &str) -> Option<u32> {
    let is_start_of = |name: &&str| {
        text.len() >= 3 && name.get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text))
    };
    MONTHS.iter().position(is_start_of).map(|index| index as u32 + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_give_one_date() {
        for text in [
            "2024-02-01",
            "2024/2/1",
            "01.02.2024",
            "2/1/2024",
            "1 Feb 2024",
            "01-FEB-2024",
            "February 1, 2024",
        ] {
            assert_eq!(
                WrittenDate::parse(text).unwrap().date(DateOrder::Mdy),
                Date::from_ymd(2024, 2, 1),
                "{text}"
            );
        }
        assert_eq!(WrittenDate::parse("2/1/2024").unwrap().date(DateOrder::Dmy), Date::from_ymd(2024, 1, 2));
        assert_eq!(WrittenDate::parse("2024-02-01T10:30:00Z").unwrap().time, "10:30:00Z");
    }

    #[test]
    fn other_text_is_no_date() {
        for text in ["45322", "1/2/24", "1.2.3", "10:30", "2024-02", "1 Fob 2024", "1 2 3 2024"] {
            assert_eq!(WrittenDate::parse(text), None, "{text}");
        }
    }
}
