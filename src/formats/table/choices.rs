//! The guesses made about a table, shown beside its first rows, and the user's corrections to them.

use super::super::Source;
use super::super::encoding::TextFile;
use super::{find_layout, has_row_for_each_channel};
use crate::problem::Result;
use crate::text;
use serde::{Deserialize, Serialize};
use std::ops::ControlFlow;

const SHOWN_ROWS: usize = 4;
const SHOWN_COLUMNS: usize = 40;

/// What is absent is guessed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Choices {
    /// A space stands for any run of white space.
    pub separator: Option<char>,
    pub decimal_comma: Option<bool>,
    pub rows_are_channels: Option<bool>,
    /// In place of whatever the table states.
    pub rate: Option<f64>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Preview {
    /// As the table is read. A table that cannot be read has none.
    pub read_as: Choices,
    /// The line above the samples, if there is one, and the first lines of them.
    pub rows: Vec<Vec<String>>,
}

pub fn preview(source: Source, choices: &Choices) -> Result<Preview> {
    let file = TextFile::open(source)?;
    let found = find_layout(&file, choices).ok();
    let (mut rows, mut to_skip) =
        (Vec::new(), found.as_ref().map_or(0, |(layout, _)| layout.lines_above.saturating_sub(1)));
    file.lines(file.start, |_, line| {
        match (line.trim().is_empty(), to_skip) {
            (true, _) => {}
            (_, 1..) => to_skip -= 1,
            _ => {
                let cells = found.as_ref().map_or(vec![line.into()], |(layout, _)| layout.dialect.split(line));
                rows.push(cells.iter().take(SHOWN_COLUMNS).map(|cell| text::shortened(cell, 120)).collect());
            }
        }
        Ok(if rows.len() > SHOWN_ROWS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    let read_as = found.map_or_else(Choices::default, |(layout, rows_seen)| Choices {
        separator: Some(layout.dialect.separator.into()),
        decimal_comma: Some(layout.dialect.decimal_comma),
        rows_are_channels: Some(has_row_for_each_channel(&layout, rows_seen, choices)),
        rate: None,
    });
    Ok(Preview { read_as, rows })
}
