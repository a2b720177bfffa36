//! What a table's first lines say: where the samples start, and what each column is.

use super::super::{not_a_recording, sheet};
use super::dialect::{Cell, Dialect};
use crate::problem::{Problem, Result};
use crate::recording::Unit;

const TIME_NAMES: [&str; 11] =
    ["time", "times", "timestamp", "timestamps", "time_stamp", "t", "seconds", "sec", "time_s", "time_sec", "time_ms"];

/// Muse's and Emotiv's columns of band power, contact quality, motion and scores.
const DERIVED: [&str; 15] = [
    "delta_",
    "theta_",
    "alpha_",
    "beta_",
    "gamma_",
    "hsi_",
    "headbandon",
    "pow_",
    "eq_",
    "mot_",
    "pm_",
    "eeg_rawcq",
    "eeg_marker",
    "eeg_battery",
    "originaltimestamp",
];

pub struct Layout {
    pub dialect: Dialect,
    /// How many of the non-blank lines come before the samples.
    pub lines_above: usize,
    pub columns: Vec<Column>,
    pub has_names: bool,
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
    /// A counter, or what a headset saves beside its electrodes.
    Auxiliary,
    /// With the seconds in one of its units, where the table says.
    Time(Option<f64>),
    /// Words, or nothing at all.
    Skipped,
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
        let (names, units) = headings(&lines[..lines_above], dialect, body, width)?;

        let preamble = lines[..lines_above].join("\n").to_lowercase();
        let electrodes = stated(&preamble, &["number of channels"]).filter(|_| preamble.contains("openbci"));
        let mut columns: Vec<Column> = Vec::new();
        for index in 0..width {
            let cells: Vec<Cell> = body.iter().filter_map(|row| row.get(index).copied()).collect();
            let heading =
                |row: &Option<Vec<String>>| row.as_ref().and_then(|row| row.get(index)).cloned().unwrap_or_default();
            let (mut name, mut unit) = name_and_unit(&heading(&names), &heading(&units));
            let mut role =
                role(&name, &unit, &cells, index, columns.iter().any(|column| matches!(column.role, Role::Time(_))));
            match electrodes {
                Some(count) if (1..=count as usize).contains(&index) => {
                    (name, unit) = (format!("Ch{index}"), "uV".into())
                }
                Some(_) if role == Role::Signal => role = Role::Auxiliary,
                _ => {}
            }
            columns.push(Column { name, unit, role });
        }
        let rate = stated(
            &preamble,
            &["sample rate", "sampling rate", "sampling_rate", "sampling frequency", "srate", "sfreq"],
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
            has_names: names.is_some() && electrodes.is_none(),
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

fn role(name: &str, unit: &str, cells: &[Cell], index: usize, has_time: bool) -> Role {
    let values: Vec<f64> = cells.iter().filter_map(|cell| cell.value()).collect();
    let words = cells.iter().filter(|cell| **cell == Cell::Text).count();
    if words > values.len() || (values.is_empty() && name.is_empty()) {
        return Role::Skipped;
    }
    let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let is_like = |wanted: f64, slack: f64| {
        steps.len() >= 4 && steps.iter().filter(|step| (*step - wanted).abs() <= slack).count() * 10 >= steps.len() * 9
    };
    let key = sheet::key(name);
    let is_clock = cells.iter().any(|cell| matches!(cell, Cell::Clock(_)));
    let step = crate::numeric::median(&steps);
    let is_ramp = step > 0.0 && is_like(step, 0.3 * step);
    let is_counter = is_like(1.0, 0.0) && values.iter().all(|value| value.fract() == 0.0);
    let is_time =
        TIME_NAMES.contains(&key.as_str()) || is_clock || (index == 0 && name.is_empty() && is_ramp && !is_counter);
    let latest = values.last().copied().unwrap_or(0.0);
    match () {
        _ if is_time && has_time => Role::Skipped,
        // Milliseconds since 1970 have thirteen digits.
        _ if is_time && (unit == "ms" || key == "time_ms" || (1e12..1e13).contains(&latest)) => Role::Time(Some(1e-3)),
        _ if is_time => Role::Time((is_clock || unit == "s" || key.contains("sec") || key == "time_s").then_some(1.0)),
        _ if is_counter && (name.is_empty() || key.starts_with("unnamed")) => Role::Skipped,
        _ if is_counter || DERIVED.iter().any(|start| key.starts_with(start)) => Role::Auxiliary,
        _ => Role::Signal,
    }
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
