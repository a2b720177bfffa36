//! What a table's first lines say: where the samples start, and what each column is.

use super::super::{not_a_recording, sheet};
use super::dialect::{Cell, Dialect};
use super::roles;
use crate::problem::{Problem, Result};
use crate::recording::Unit;
use std::borrow::Cow;

pub struct Layout {
    pub dialect: Dialect,
    /// How many of the non-blank lines come before the samples.
    pub lines_above: usize,
    pub columns: Vec<Column>,
    pub has_names: bool,
    /// Some nameless columns were judged by their values to be no electrodes.
    pub is_told_by_content: bool,
    /// Why it cannot be read with a column for each channel.
    pub refusal: Option<Problem>,
    /// The first row of numbers rises evenly, as times do.
    pub has_times_across: bool,
    /// From a line such as `%Sample Rate = 250 Hz`.
    pub rate: Option<f64>,
}

pub struct Column {
    pub name: String,
    pub unit: String,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Signal,
    /// A named counter, or what a headset saves beside its electrodes.
    Auxiliary,
    /// Codes of events. A cell of words is an event too.
    Marker,
    /// Events in words, which make no channel.
    Words,
    /// A counter with no name, which makes no channel.
    Counter,
    /// With the seconds in one of its units, where the table says.
    Time(Option<f64>),
    /// Words, or nothing at all.
    Skipped,
}

impl Role {
    pub fn is_channel(self) -> bool {
        matches!(self, Self::Signal | Self::Auxiliary | Self::Marker)
    }
}

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    // A spreadsheet's errors are cells.
    let is_error = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"]
        .iter()
        .any(|error| line.starts_with(error));
    line.starts_with(['%', '#']) && !is_error || line.starts_with("//")
}

impl Layout {
    /// `lines` are the first that are not blank.
    pub fn find(lines: &[&str], choices: &super::Choices) -> Result<Self> {
        let dialect =
            Dialect::sniff(&lines.iter().copied().filter(|line| !is_comment(line)).collect::<Vec<_>>(), choices);
        let parse = |line: &&str| match is_comment(line) {
            true => Vec::new(),
            false => dialect.split(line).iter().map(|cell| dialect.parse(cell)).collect(),
        };
        let rows: Vec<Vec<Cell>> = lines.iter().map(parse).collect();
        let lines_above =
            first_sample_row(&rows).ok_or_else(|| not_a_recording("the text holds no table of numbers"))?;
        let body = &rows[lines_above..];
        let width = most_common(body.iter().map(|row| row.len()).filter(|&width| width > 0));
        let above = &lines[..lines_above];
        let (names, units) = match emotiv_labels(above, width) {
            Some(names) => (Some(names), None),
            None => headings(above, dialect, body, width)?,
        };

        let cells: Vec<Vec<Cell>> =
            (0..width).map(|index| body.iter().filter_map(|row| row.get(index).copied()).collect()).collect();
        let mut columns: Vec<Column> = Vec::new();
        let mut has_time = false;
        for (index, cells) in cells.iter().enumerate() {
            let heading =
                |row: &Option<Vec<String>>| row.as_ref().and_then(|row| row.get(index)).cloned().unwrap_or_default();
            let (name, unit) = name_and_unit(&heading(&names), &heading(&units));
            let role = roles::role(&name, &unit, cells, index, has_time);
            has_time |= matches!(role, Role::Time(_));
            columns.push(Column { name, unit, role });
        }
        let samples = lines[lines_above..].iter().filter(|line| !is_comment(line));
        let written: Vec<Vec<Cow<str>>> = samples.map(|line| dialect.split(line)).collect();
        let refusal = roles::refuse_long_format(&columns, &cells, &written).err();

        let preamble = above.join("\n").to_lowercase();
        let is_openbci = preamble.contains("openbci") && (names.is_none() || preamble.contains("number of channels"));
        if is_openbci {
            roles::tell_openbci(&mut columns, stated(&preamble, &["number of channels"]));
        } else if names.is_none() {
            roles::tell_by_content(&mut columns, &cells);
        }
        let is_told_by_content =
            names.is_none() && !is_openbci && columns.iter().any(|column| column.role == Role::Auxiliary);
        let rate = stated(
            &preamble,
            &["sample rate", "sampling rate", "sampling_rate", "sampling frequency", "sampling:", "srate", "sfreq"],
        );
        let first: Vec<f64> = body[0].iter().filter_map(|cell| cell.value()).collect();
        let is_even = |pair: &[f64]| {
            (pair[1] - pair[0]) / (first[1] - first[0]) > 0.7 && pair[1] - pair[0] < 1.3 * (first[1] - first[0])
        };
        let has_times_across = first.len() > 16 && first.windows(2).all(is_even);
        Ok(Self {
            has_times_across,
            dialect,
            lines_above,
            columns,
            has_names: names.is_some() && !is_openbci,
            is_told_by_content,
            refusal,
            rate,
        })
    }
}

fn most_common(values: impl Iterator<Item = usize>) -> usize {
    let values: Vec<usize> = values.collect();
    values
        .iter()
        .copied()
        .max_by_key(|&value| (values.iter().filter(|&&other| other == value).count(), value))
        .unwrap_or(0)
}

fn numbers_in(row: &[Cell]) -> usize {
    row.iter().filter(|cell| cell.value().is_some()).count()
}

/// The first row that has numbers, and no words, where the rows below have numbers.
fn first_sample_row(rows: &[Vec<Cell>]) -> Option<usize> {
    let usual = most_common(rows.iter().map(|row| numbers_in(row)).filter(|&count| count > 0));
    let model = rows.iter().rfind(|row| usual > 0 && numbers_in(row) == usual)?;
    let is_samples = |row: &Vec<Cell>| {
        let has_words = row.iter().zip(model).any(|(cell, model)| *cell == Cell::Text && model.value().is_some());
        // Names are never fractions, so such a row is samples with a faulty cell, and no header.
        let fractions = row.iter().filter_map(|cell| cell.value()).filter(|value| value.fract() != 0.0).count();
        let has_words = has_words && (row.len() != model.len() || fractions * 3 < usual);
        !has_words
            && (numbers_in(row) * 2 > usual
                || (row.len() == model.len() && !row.contains(&Cell::Text) && numbers_in(row) > 1))
    };
    // pandas numbers the columns of a nameless table.
    let is_numbering = |row: &Vec<Cell>| {
        let values: Vec<f64> = row.iter().filter_map(|cell| cell.value()).collect();
        values.len() > 2 && [0.0, 1.0].contains(&values[0]) && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    };
    let first = rows.iter().position(is_samples)?;
    let is_names = |row: &Vec<Cell>| row.len() == model.len() && row.iter().all(|cell| *cell == Cell::Text);
    // Nor is a row of mostly numbers a header, if a header stands above it.
    let is_faulty = first > 1 && is_names(&rows[first - 2]) && numbers_in(&rows[first - 1]) * 2 > usual;
    let first = if is_faulty { first - 1 } else { first + usize::from(is_numbering(&rows[first])) };
    let count = rows[first..].iter().filter(|row| is_samples(row)).count();
    let is_prose = count == 1 && numbers_in(&rows[first]) * 2 < rows[first].len();
    (count > 0 && count * 2 > rows.len() - first && !is_prose).then_some(first)
}

type Heading = Option<Vec<String>>;

/// The row of names and the row of units, from the lines just above the samples.
fn headings(above: &[&str], dialect: Dialect, body: &[Vec<Cell>], width: usize) -> Result<(Heading, Heading)> {
    let filled = (0..width)
        .filter(|&column| body.iter().any(|row| row.get(column).is_some_and(|cell| *cell != Cell::Missing)))
        .count();
    let (mut names, mut units) = (None, None);
    for line in above.iter().rev() {
        let uncommented = line.trim_start_matches(['#', '%', '/']);
        let mut cells: Vec<String> = dialect.split(uncommented).into_iter().map(|cell| cell.into_owned()).collect();
        let written: Vec<&String> = cells.iter().filter(|cell| !cell.is_empty()).collect();
        let count = written.len();
        let is_unit = |cell: &&&String| Unit::parse(cell.trim_matches(['(', ')', '[', ']'])).0 != Unit::Unknown;
        let is_rule = written.iter().all(|cell| cell.chars().all(|c| "-=:".contains(c)));
        if is_rule || (is_comment(line) && (cells.len() != width || line.contains(['=', ':']))) {
            continue;
        }
        if units.is_none() && written.iter().filter(is_unit).count() * 2 > count {
            units = Some(cells);
            continue;
        }
        // R leaves out the heading of its row names.
        if cells.len() + 1 == width && filled == width && width > 2 {
            cells.insert(0, String::new());
        }
        if cells.len() >= filled && count * 2 >= filled {
            names = Some(cells);
        } else if count > 2 && dialect.separator != b' ' && !line.contains(['=', ':']) {
            return Err(Problem::new(
                format!("the header has {count} names but the rows have {filled} values"),
                "If the numbers have decimal commas, save the table with semicolons or tabs between its columns.",
            ));
        }
        break;
    }
    Ok((names, units))
}

/// Splits `Fp1 (uV)` and `time [ms]`.
fn name_and_unit(heading: &str, unit_below: &str) -> (String, String) {
    let bracketed = heading.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    match bracketed.filter(|(_, unit)| Unit::parse(unit).0 != Unit::Unknown) {
        Some((name, unit)) => (name.trim().into(), unit.into()),
        None => (heading.into(), unit_below.trim_matches(['(', ')', '[', ']']).into()),
    }
}

/// Emotiv's programs list the names within a line of facts: `sampling:128, labels:COUNTER AF3 T7, chan:3`.
fn emotiv_labels(above: &[&str], width: usize) -> Heading {
    let (_, rest) = above.last()?.split_once("labels:")?;
    let names: Vec<String> = rest.split([',', ';']).next()?.split_whitespace().map(str::to_owned).collect();
    // A row may end in a separator.
    (names.len() == width || names.len() + 1 == width).then_some(names)
}

/// The number after one of the `phrases` in the text above the table.
fn stated(preamble: &str, phrases: &[&str]) -> Option<f64> {
    let after = phrases.iter().find_map(|phrase| preamble.split_once(phrase))?.1.lines().next()?;
    let from_digits = &after[after.find(|c: char| c.is_ascii_digit()).filter(|&start| start < 12)?..];
    let end = from_digits.find(|c: char| !c.is_ascii_digit() && !".,".contains(c)).unwrap_or(from_digits.len());
    let factor = if from_digits[end..].trim_start().starts_with("khz") { 1e3 } else { 1.0 };
    let digits = from_digits[..end].trim_end_matches([',', '.']);
    sheet::number(&digits.replace(",000", "000")).map(|number| number * factor).filter(|&number| number > 0.0)
}
