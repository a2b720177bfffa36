//! How a table separates its cells and spells its numbers.

use super::super::{sheet, thousands};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dialect {
    /// A space stands for any run of white space.
    pub separator: u8,
    pub decimal_comma: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Number(f64),
    /// A time of day, in seconds, with the days of any date before it.
    Clock(f64),
    Missing,
    Text,
}

impl Cell {
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Number(value) | Self::Clock(value) => Some(value),
            Self::Missing | Self::Text => None,
        }
    }
}

impl Dialect {
    /// The dialect under which the most of the lines' text reads as numbers, in rows as wide as the header.
    pub fn sniff(lines: &[&str], choices: &super::Choices) -> Self {
        let score = |dialect: &Self| {
            let rows: Vec<_> = lines.iter().map(|line| dialect.split(line)).collect();
            let unread = |cell: &&Cow<str>| dialect.parse(cell) == Cell::Text;
            let unread_digits: usize =
                rows.iter().flatten().filter(unread).map(|cell| cell.bytes().filter(u8::is_ascii_digit).count()).sum();
            let last_width = rows.last().map_or(0, Vec::len);
            (unread_digits, rows.iter().filter(|row| row.len() != last_width).count())
        };
        let dialects = b"\t;,| "
            .iter()
            .flat_map(|&separator| [false, true].map(|decimal_comma| Self { separator, decimal_comma }));
        let is_used = |dialect: &Self| {
            let occurs =
                || dialect.separator == b' ' || lines.iter().any(|line| line.contains(dialect.separator as char));
            choices.separator.map_or_else(occurs, |chosen| chosen == dialect.separator as char)
                && choices.decimal_comma.is_none_or(|chosen| chosen == dialect.decimal_comma)
        };
        dialects.filter(is_used).min_by_key(score).unwrap_or(Self { separator: b' ', decimal_comma: false })
    }

    /// The quick way through the usual line, which holds nothing but plain numbers; `false` for any other.
    pub fn plain_numbers(&self, line: &str, values: &mut Vec<f64>) -> bool {
        fn unpadded(mut bytes: &[u8]) -> &[u8] {
            while let [b' ', rest @ ..] = bytes {
                bytes = rest;
            }
            bytes
        }
        values.clear();
        let mut rest = unpadded(line.as_bytes());
        // A comma that is also the separator stands inside quotes.
        let is_ambiguous = self.decimal_comma && self.separator == b',';
        while let Some((value, length)) = self.leading_number(rest).filter(|_| !is_ambiguous) {
            values.push(value);
            rest = match &rest[length..] {
                [] => return true,
                [separator, after @ ..] if *separator == self.separator => unpadded(after),
                _ => return false,
            };
            if rest.is_empty() {
                return true;
            }
        }
        false
    }

    /// The number that starts `bytes`, and its length. Up to 15 digits and their power of ten are exact, so one division
    /// rounds correctly, in half the time of the general parser.
    fn leading_number(&self, bytes: &[u8]) -> Option<(f64, usize)> {
        const POWERS: [f64; 16] =
            [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
        let is_negative = *bytes.first()? == b'-';
        let (mut end, mut all) = (usize::from(is_negative), 0i64);
        let mut digits = |end: &mut usize| {
            let start = *end;
            while let Some(digit @ 0..=9) = bytes.get(*end).map(|byte| byte.wrapping_sub(b'0')) {
                (all, *end) = (all.wrapping_mul(10).wrapping_add(digit.into()), *end + 1);
            }
            *end - start
        };
        let whole = digits(&mut end);
        let has_point = bytes.get(end) == Some(if self.decimal_comma { &b',' } else { &b'.' });
        end += usize::from(has_point);
        let decimals = digits(&mut end);
        let is_plain = whole > 0 && has_point == (decimals > 0) && !matches!(bytes.get(end), Some(b'e' | b'E'));
        match is_plain && whole + decimals < POWERS.len() {
            true => {
                Some((f64::from_bits((all as f64 / POWERS[decimals]).to_bits() | u64::from(is_negative) << 63), end))
            }
            false if self.decimal_comma => None,
            false => fast_float2::parse_partial(bytes).ok(),
        }
    }

    pub fn split<'a>(&self, line: &'a str) -> Vec<Cow<'a, str>> {
        let line = line.trim_end_matches('\x1a');
        match self.separator {
            b' ' => line.split_whitespace().map(|cell| cell.trim_matches('"').into()).collect(),
            _ if line.contains('"') => {
                sheet::separated(line, self.separator).into_iter().flatten().map(Cow::Owned).collect()
            }
            _ => line.split(self.separator as char).map(|cell| cell.trim().into()).collect(),
        }
    }

    pub fn parse(&self, cell: &str) -> Cell {
        let plain = if self.decimal_comma { None } else { cell.parse::<f64>().ok() };
        match plain.or_else(|| self.spelt_number(cell)) {
            Some(value) if value.is_nan() => Cell::Missing,
            Some(value) => Cell::Number(value),
            None if sheet::is_missing(cell) => Cell::Missing,
            None => clock(cell).map_or(Cell::Text, Cell::Clock),
        }
    }

    /// A number with a decimal comma, a typographic minus or grouped thousands.
    fn spelt_number(&self, cell: &str) -> Option<f64> {
        let (point, grouping) = if self.decimal_comma { (',', '.') } else { ('.', ',') };
        let cell = cell.trim_start_matches('\'').replace('−', "-");
        let (whole, fraction) = cell.split_once(point).unwrap_or((&cell, ""));
        let mut groups = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']);
        let first = groups.next()?;
        let rest: Vec<&str> = groups.collect();
        let is_grouped = thousands::are_threes(first.trim_start_matches(['-', '+']), rest.iter().copied());
        match () {
            _ if cell.ends_with(point) || !(rest.is_empty() || is_grouped) => None,
            _ if fraction.is_empty() => format!("{first}{}", rest.concat()).parse().ok(),
            _ => format!("{first}{}.{fraction}", rest.concat()).parse().ok(),
        }
    }
}

/// `12:33:05.090`, alone or after a date. Only differences are used, and midnight is handled where they are taken.
fn clock(cell: &str) -> Option<f64> {
    let time = cell.trim_end_matches('Z').rsplit([' ', 'T']).next()?;
    let time = time.split_once(['+', '-']).map_or(time, |(time, _zone)| time);
    match time.split(':').map(sheet::number).collect::<Option<Vec<f64>>>()?[..] {
        [hours, minutes, seconds] => Some(hours * 3600.0 + minutes * 60.0 + seconds),
        _ => None,
    }
}
