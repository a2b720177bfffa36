//! The rows of samples under a table's header.

use super::super::encoding::TextFile;
use super::dialect::{Cell, Dialect};
use super::layout::{Layout, Role, is_comment};
use crate::formats::{MAX_ANNOTATIONS, Place};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::Samples;
use crate::text;
use std::ops::{ControlFlow, Range};

const ROWS_PER_MARK: u64 = 512;
const MOST_HELD_VALUES: usize = 4 << 20;

pub struct Rows {
    file: TextFile,
    dialect: Dialect,
    /// The column of each channel.
    columns: Vec<usize>,
    /// The offset of every [`ROWS_PER_MARK`]th row.
    marks: Vec<u64>,
    /// The offsets, in order, of the lines among the rows that hold no samples.
    skipped: Vec<u64>,
    count: u64,
    /// The words in the columns of events, each with the rows that it is repeated over.
    pub words: Vec<(Range<u64>, String)>,
    /// Every row's samples, unless they are too many.
    held: Option<Vec<f64>>,
}

impl Rows {
    /// Checks every row, and gives the time column's values too.
    pub fn scan(file: TextFile, layout: &Layout, place: &Place) -> Result<(Self, Vec<f64>, Vec<Warning>)> {
        let with_role = |wanted: fn(Role) -> bool| {
            (0..layout.columns.len()).filter(move |&index| wanted(layout.columns[index].role))
        };
        let signals: Vec<usize> = with_role(|role| role == Role::Signal).collect();
        let time = with_role(|role| matches!(role, Role::Time(_))).next();
        let columns = with_role(Role::is_channel).collect();
        let events: Vec<usize> = with_role(|role| matches!(role, Role::Marker | Role::Words)).collect();
        let mut rows = Self {
            file: file.clone(),
            dialect: layout.dialect,
            columns,
            marks: Vec::new(),
            skipped: Vec::new(),
            count: 0,
            words: Vec::new(),
            held: Some(Vec::new()),
        };
        let (mut times, mut notes, mut uneven) = (Vec::new(), Vec::new(), Vec::new());
        let (mut number, mut filled, mut last_is_short) = (0, 0, false);
        // A faulty line is an error if samples follow it, and else a footer such as a row of totals.
        let (mut fault, mut values) = (None, Vec::new());
        file.lines(file.start, |offset, line| {
            number += 1;
            filled += usize::from(!line.trim().is_empty());
            if filled <= layout.lines_above {
                return Ok(ControlFlow::Continue(()));
            }
            if fault.is_none()
                && layout.dialect.plain_numbers(line, &mut values)
                && values.len() == layout.columns.len()
            {
                rows.add(offset, |column| values[column]);
                times.extend(time.map(|column| values[column]));
                last_is_short = false;
                return Ok(ControlFlow::Continue(()));
            }
            let cells = if is_comment(line) { Vec::new() } else { layout.dialect.split(line) };
            let cell = |column: usize| cells.get(column).map_or(Cell::Missing, |cell| layout.dialect.parse(cell));
            let mut parsed = signals.iter().chain(&time).map(|&column| (column, cell(column)));
            let words: Vec<usize> = events.iter().copied().filter(|&column| cell(column) == Cell::Text).collect();
            let is_event_alone = !words.is_empty() && signals.iter().all(|&column| cell(column) == Cell::Missing);
            // A header that is repeated further down names no event.
            for &column in words.iter().filter(|&&column| cells[column] != layout.columns[column].name) {
                rows.add_word(&cells[column], events.len());
            }
            if is_event_alone || cells.iter().all(|cell| cell.is_empty()) {
                rows.skipped.push(offset);
            } else if let Some((column, _)) = parsed.find(|(_, cell)| *cell == Cell::Text) {
                rows.skipped.push(offset);
                notes.push(number.to_string());
                if signals.iter().any(|&column| cell(column).value().is_some()) {
                    fault.get_or_insert_with(|| not_a_number(place, number, column, &cells[column]));
                }
            } else {
                fault.take().map_or(Ok(()), Err)?;
                rows.add(offset, |column| cell(column).value().unwrap_or(f64::NAN));
                times.extend(time.map(|column| cell(column).value().unwrap_or(f64::NAN)));
                last_is_short = signals.last().is_some_and(|&last| cells.len() <= last);
                if last_is_short || cells.iter().skip(layout.columns.len()).any(|cell| !cell.is_empty()) {
                    uneven.push(number.to_string());
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;

        let mut warnings = Vec::new();
        if last_is_short || times.last().is_some_and(|time| time.is_nan()) && times[0].is_finite() {
            rows.count -= 1;
            times.pop();
            uneven.truncate(uneven.len() - usize::from(last_is_short));
            warnings.push(warning!(
                "the last row is incomplete and was left out. If the copy was interrupted, copy it again."
            ));
        }
        if rows.count < 2 {
            return Err(Problem::new("the table has fewer than two rows of samples", "Export the whole recording."));
        }
        if !notes.is_empty() {
            warnings.push(warning!("left out lines that hold words in place of samples: {}.", text::list(&notes)));
        }
        if !uneven.is_empty() {
            warnings.push(warning!(
                "some lines have more or fewer cells than the others: {}. Absent samples count as missing, and extra cells are ignored.",
                text::list(&uneven)
            ));
        }
        Ok((rows, times, warnings))
    }

    fn add(&mut self, offset: u64, value: impl Fn(usize) -> f64) {
        self.held.take_if(|held| held.len() + self.columns.len() > MOST_HELD_VALUES);
        if let Some(held) = &mut self.held {
            held.extend(self.columns.iter().map(|&column| value(column)));
        }
        if self.count.is_multiple_of(ROWS_PER_MARK) {
            self.marks.push(offset);
        }
        self.count += 1;
    }

    /// For the next row. `columns` is how many may have words.
    fn add_word(&mut self, word: &str, columns: usize) {
        let row = self.count;
        let mut latest = self.words.iter_mut().rev().take(columns);
        if let Some((rows, _)) = latest.find(|(rows, known)| rows.end == row && known == word) {
            rows.end += 1;
        } else if self.words.len() < MAX_ANNOTATIONS {
            self.words.push((row..row + 1, word.to_owned()));
        }
    }

    pub fn count(&self) -> u64 {
        self.count
    }
}

fn not_a_number(place: &Place, line: usize, column: usize, cell: &str) -> Problem {
    Problem::new(
        format!("line {line}, column {} holds {}, which is not a number", column + 1, place.quote(cell)),
        "Correct the cell, or empty it to mark the sample as missing.",
    )
}

impl Samples for Rows {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let length = (range.end - range.start) as usize;
        let mut signals: Vec<_> = channels.iter().map(|_| Vec::with_capacity(length)).collect();
        if length == 0 {
            return Ok(signals);
        }
        if let Some(held) = &self.held {
            let width = self.columns.len();
            for tile in held[range.start as usize * width..][..length * width].chunks(64 * width) {
                for (signal, &channel) in signals.iter_mut().zip(channels) {
                    signal.extend(tile.chunks_exact(width).map(|row| row[channel]));
                }
            }
            return Ok(signals);
        }
        let mark = range.start / ROWS_PER_MARK;
        let (mut row, mut values) = (mark * ROWS_PER_MARK, Vec::new());
        self.file.lines(self.marks[mark as usize], |offset, line| {
            if self.skipped.binary_search(&offset).is_err() {
                if row >= range.start {
                    if !self.dialect.plain_numbers(line, &mut values) {
                        let value = |cell: &std::borrow::Cow<str>| self.dialect.parse(cell).value().unwrap_or(f64::NAN);
                        values = self.dialect.split(line).iter().map(value).collect();
                    }
                    for (signal, &channel) in signals.iter_mut().zip(channels) {
                        signal.push(values.get(self.columns[channel]).copied().unwrap_or(f64::NAN));
                    }
                }
                row += 1;
            }
            Ok(if row == range.end { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        match row == range.end {
            true => Ok(signals),
            false => Err(Problem::new("the file changed while it was being read", "Choose it again.")),
        }
    }
}
